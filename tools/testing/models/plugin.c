// SPDX-License-Identifier: GPL-2.0-only
/*
 * A small library for "vboard --dma-library": as much of an AXI DMAC as the kernel's driver
 * needs. It rests between transfers and interrupts late, so it works only if it is clocked.
 */

#include <stdlib.h>

#include "blocks/dma-plugin.h"

enum {
	VERSION = 0x000, INTERFACE = 0x010, COHERENCY = 0x014, IRQ_PENDING = 0x084,
	CONTROL = 0x400, TRANSFER_ID = 0x404, SUBMIT = 0x408, DEST_ADDRESS = 0x410,
	X_LENGTH = 0x418, TRANSFER_DONE = 0x428,
};

enum { IRQ_QUEUED = 1, IRQ_COMPLETED = 2 };

#define REST_CYCLES	100

struct dmac {
	const struct vboard_dma_memory *memory;
	uint32_t dest, length, pending, done, id, address, left, rest;
	bool submitted;
};

static void *create(const struct vboard_dma_memory *memory)
{
	struct dmac *dmac = calloc(1, sizeof(*dmac));

	if (dmac)
		dmac->memory = memory;

	return dmac;
}

static uint32_t read_register(void *dma, unsigned int reg)
{
	struct dmac *dmac = dma;

	switch (reg) {
	case VERSION:
		return 0x40561;
	case INTERFACE:
		return 0x1101;
	case COHERENCY:
		return 1;
	case IRQ_PENDING:
		return dmac->pending;
	case TRANSFER_ID:
		return dmac->id;
	case SUBMIT:
		return dmac->submitted;
	case DEST_ADDRESS:
		return dmac->dest;
	case X_LENGTH:
		return dmac->length;
	case TRANSFER_DONE:
		return dmac->done;
	default:
		return 0;
	}
}

static void write_register(void *dma, unsigned int reg, uint32_t value)
{
	struct dmac *dmac = dma;

	if (reg == IRQ_PENDING)
		dmac->pending &= ~value;
	else if (reg == CONTROL && !value)
		*dmac = (struct dmac){ .memory = dmac->memory };
	else if (reg == SUBMIT)
		dmac->submitted = true;
	else if (reg == DEST_ADDRESS)
		dmac->dest = value;
	else if (reg == X_LENGTH)
		dmac->length = (value & 0xffffff) | 1;
}

static bool ready(void *dma)
{
	return ((struct dmac *)dma)->left;
}

static void tick(void *dma, const uint16_t *word)
{
	struct dmac *dmac = dma;

	if (word) {
		dmac->memory->write(dmac->memory->context, dmac->address, word, sizeof(*word));
		dmac->address += sizeof(*word);
		dmac->left -= sizeof(*word);
		dmac->rest = dmac->left ? 0 : REST_CYCLES;
	} else if (dmac->rest && !--dmac->rest) {
		dmac->done |= 1 << (dmac->id + 3) % 4;
		dmac->pending |= IRQ_COMPLETED;
	} else if (!dmac->rest && !dmac->left && dmac->submitted) {
		dmac->submitted = false;
		dmac->address = dmac->dest;
		dmac->left = dmac->length + 1;
		dmac->done &= ~(1 << dmac->id);
		dmac->id = (dmac->id + 1) % 4;
		dmac->pending |= IRQ_QUEUED;
	}
}

static bool irq(void *dma)
{
	return ((struct dmac *)dma)->pending;
}

const struct vboard_dma_plugin vboard_dma_plugin = {
	.version = VBOARD_DMA_PLUGIN_VERSION,
	.create = create,
	.read = read_register,
	.write = write_register,
	.ready = ready,
	.tick = tick,
	.irq = irq,
};
