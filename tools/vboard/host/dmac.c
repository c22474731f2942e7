// SPDX-License-Identifier: GPL-2.0-only
/* Analog Devices' AXI DMAC, from a stream to memory */

#include <string.h>

#include "board.h"

enum {
	VERSION = 0x000, INTERFACE = 0x010, COHERENCY = 0x014,
	IRQ_MASK = 0x080, IRQ_PENDING = 0x084, IRQ_SOURCE = 0x088,
	CONTROL = 0x400, TRANSFER_ID = 0x404, SUBMIT = 0x408, FLAGS = 0x40c, DEST_ADDRESS = 0x410,
	X_LENGTH = 0x418, TRANSFER_DONE = 0x428, SG_ADDRESS = 0x47c,
};

#define CONTROL_ENABLE	BIT(0)
#define CONTROL_SG	BIT(2)
#define IRQ_QUEUED	BIT(0)
#define IRQ_COMPLETED	BIT(1)
#define LENGTH_BITS	24

/* The most samples made between two looks at the guest */
#define SLICE		32768
#define FPGA_SLICE	256

struct descriptor {
	uint32_t flags, id;
	uint64_t dest, source, next;
	uint32_t y_length, x_length;
};

#define DESCRIPTOR_LAST	BIT(0)

static void interrupt(struct slot *slot, uint32_t source)
{
	slot->dmac.irq_source |= source;
	if (source & ~slot->dmac.irq_mask)
		raise_irq(dmac_irq(slot));
}

static void load_descriptor(struct transfer *transfer, uint64_t address)
{
	const struct descriptor *descriptor = guest_memory(address, sizeof(*descriptor));

	transfer->address = descriptor->dest;
	transfer->left = descriptor->x_length + 1;
	transfer->next = descriptor->flags & DESCRIPTOR_LAST ? 0 : descriptor->next;
}

static void submit(struct slot *slot)
{
	struct dmac *dmac = &slot->dmac;
	struct transfer *transfer;

	dmac->waiting = dmac->queued == DMAC_QUEUE - 1;
	if (dmac->waiting)
		return;

	transfer = &dmac->queue[dmac->queued++];
	*transfer = (struct transfer){ dmac->address, 0, dmac->length + 1, dmac->next_id };
	if (dmac->control & CONTROL_SG)
		load_descriptor(transfer, dmac->descriptor);

	dmac->done &= ~BIT(dmac->next_id);
	dmac->next_id = (dmac->next_id + 1) % DMAC_QUEUE;
	interrupt(slot, IRQ_QUEUED);

	if (!slot->chip.capturing) {
		pixels_begin(slot);
		dmac->clocked_at = now_ns();
		dmac->clocked_from = 0;
	}
}

/*
 * With scatter-gather the kernel's driver retires one transfer per interrupt,
 * so none may be merged: real hardware relies on the handler being quick.
 */
static void report_completions(struct slot *slot)
{
	struct dmac *dmac = &slot->dmac;

	if (dmac->unreported && !(dmac->irq_source & IRQ_COMPLETED)) {
		dmac->unreported = dmac->control & CONTROL_SG ? dmac->unreported - 1 : 0;
		interrupt(slot, IRQ_COMPLETED);
	}
}

/* Moves up to @count samples, and returns how many found no room. */
static uint64_t fill(struct slot *slot, uint64_t count)
{
	struct dmac *dmac = &slot->dmac;
	struct transfer *transfer = dmac->queue;

	while (count && dmac->queued) {
		uint64_t now = count < transfer->left / 2 ? count : transfer->left / 2;

		now = pixels_make(slot, guest_memory(transfer->address, 2 * now), now);
		count -= now;
		transfer->address += 2 * now;
		transfer->left -= 2 * now;
		if (transfer->left)
			break;

		if (transfer->next) {
			load_descriptor(transfer, transfer->next);
			continue;
		}

		dmac->done |= BIT(transfer->id);
		memmove(transfer, transfer + 1, --dmac->queued * sizeof(*transfer));
		dmac->unreported++;
		report_completions(slot);
		if (dmac->waiting)
			submit(slot);
	}

	return count;
}

static uint64_t samples_to_come(struct slot *slot)
{
	if (!slot->chip.capturing || !slot->clock_on || slot->faults.clock_stopped)
		return 0;
	if (board.fpga ? fpga_is_idle(slot) :
			 slot->chip.options & WITH_AXI_ADC && !axi_adc_runs(slot))
		return 0;

	return pixels_left(slot);
}

/* --realtime: makes the samples that the clock has called for by now. */
void dmac_catch_up(struct slot *slot)
{
	struct dmac *dmac = &slot->dmac;
	uint64_t left, due;

	if (!board.realtime || board.fpga)
		return;

	left = samples_to_come(slot);
	if (!left) {
		dmac->clocked_at = now_ns();
		dmac->clocked_from = slot->position;
		return;
	}

	due = dmac->clocked_from + (now_ns() - dmac->clocked_at) / 1e9 * slot->chip.clock_hz;
	if (due > slot->position)
		pixels_drop(slot, fill(slot, due - slot->position < left ? due - slot->position :
									    left));
}

/* With --realtime the core does not wait, but runs no faster than it can be simulated. */
static int64_t run_fpga(struct slot *slot)
{
	uint64_t count = samples_to_come(slot);
	int64_t began = now_ns();

	if (!count || (!slot->dmac.queued && !board.realtime))
		return NEVER;
	if (board.realtime && began < slot->dmac.clocked_at)
		return slot->dmac.clocked_at;

	count = count < FPGA_SLICE ? count : FPGA_SLICE;
	if (slot->dmac.queued)
		fill(slot, count);
	else
		fpga_run(slot, NULL, count);
	slot->dmac.clocked_at = began + count * SECOND / slot->chip.clock_hz;

	return 0;
}

int64_t dmac_run(struct slot *slot)
{
	uint64_t count;

	if (board.fpga)
		return run_fpga(slot);

	dmac_catch_up(slot);
	count = samples_to_come(slot);
	if (!count || !slot->dmac.queued)
		return NEVER;

	if (count > SLICE)
		count = SLICE;
	if (!board.realtime) {
		fill(slot, count);
		return 0;
	}

	if (count > slot->dmac.queue[0].left / 2)
		count = slot->dmac.queue[0].left / 2;

	return now_ns() + count * SECOND / slot->chip.clock_hz;
}

uint32_t dmac_read(struct slot *slot, unsigned int reg)
{
	struct dmac *dmac = &slot->dmac;
	unsigned int log_width = __builtin_ctz(board.dma_width);

	switch (reg) {
	case VERSION:
		return 4 << 16 | 5 << 8 | 'a';
	case INTERFACE:
		return 1 << 12 | log_width << 8 | log_width;
	case COHERENCY:
		return 1;
	case IRQ_MASK:
		return dmac->irq_mask;
	case IRQ_PENDING:
		return dmac->irq_source & ~dmac->irq_mask;
	case IRQ_SOURCE:
		return dmac->irq_source;
	case CONTROL:
		return dmac->control;
	case TRANSFER_ID:
		return dmac->next_id;
	case SUBMIT:
		return dmac->waiting;
	case FLAGS:
		return dmac->flags;
	case DEST_ADDRESS:
		return dmac->address;
	case X_LENGTH:
		return dmac->length;
	case TRANSFER_DONE:
		return dmac->done;
	case SG_ADDRESS:
		return dmac->descriptor;
	default:
		return 0;
	}
}

static void stop(struct slot *slot)
{
	struct dmac *dmac = &slot->dmac;

	pixels_end(slot);
	dmac->queued = 0;
	dmac->unreported = 0;
	dmac->next_id = 0;
	dmac->done = 0;
	dmac->waiting = false;
}

void dmac_write(struct slot *slot, unsigned int reg, uint32_t value)
{
	struct dmac *dmac = &slot->dmac;

	switch (reg) {
	case IRQ_MASK:
		dmac->irq_mask = value;
		break;
	case IRQ_PENDING:
		dmac->irq_source &= ~value;
		report_completions(slot);
		break;
	case CONTROL:
		dmac->control = value;
		if (!(value & CONTROL_ENABLE))
			stop(slot);
		break;
	case SUBMIT:
		if (value & 1 && dmac->control & CONTROL_ENABLE)
			submit(slot);
		break;
	case FLAGS:
		/* No cyclic transfers */
		dmac->flags = value & ~1;
		break;
	case DEST_ADDRESS:
		dmac->address = value & -board.dma_width;
		break;
	case X_LENGTH:
		dmac->length = bits_of(value, LENGTH_BITS - 1, 0) | (board.dma_width - 1);
		break;
	case SG_ADDRESS:
		dmac->descriptor = slot->chip.options & WITH_SG ? value & ~7 : 0;
		break;
	}
}
