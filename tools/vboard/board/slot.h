/* SPDX-License-Identifier: GPL-2.0-only */
/* A slot is a chip and all that serves it. */
#ifndef VBOARD_SLOT_H
#define VBOARD_SLOT_H

#include "blocks/spi-cadence.h"
#include "blocks/spi-designware.h"
#include "board/datapath.h"
#include "protocol.h"

/* Where a slot's blocks lie */
enum {
	BLOCK_DMA = 0x0000, BLOCK_SPI = 0x1000, BLOCK_GPIO = 0x2000, BLOCK_CLOCK = 0x3000,
	BLOCK_BACKEND = 0x4000, BLOCK_BACKEND_END = 0x5000, BLOCK_BUS_CLOCK = 0x6000,
};

enum { GPIO_IN = 0x0, GPIO_OUT = 0x4, GPIO_DIRECTION = 0x8 };

/* The GPIO line of the logic's overflow flag. No pin of a chip has this number. */
#define GPIO_OVERFLOW	21

struct slot {
	const struct board_config *config;
	unsigned int index;
	struct camera camera;
	struct datapath data;
	struct spi spi;
	struct cadence_spi cadence;
	struct designware_spi designware;
	struct bus_faults bus_faults;
	uint32_t gpio_out, gpio_direction;
	unsigned int clock_hz;
	uint32_t clock_dividers;
	bool clock_refuses, bus_clock_on;
};

static inline unsigned int slot_base(const struct slot *slot)
{
	return VBOARD_IO_BASE + slot->index * VBOARD_SLOT_SIZE;
}

static inline unsigned int slot_dma_irq(const struct slot *slot)
{
	return 2 * slot->index;
}

static inline unsigned int slot_spi_irq(const struct slot *slot)
{
	return 2 * slot->index + 1;
}

static inline bool slot_has(const struct slot *slot, unsigned int wiring)
{
	return slot->camera.chip.options & wiring;
}

void slot_init(struct slot *slot, const struct board_config *config, unsigned int index,
	       const struct chip_kind *kind);
uint32_t slot_read(struct slot *slot, unsigned int offset);
void slot_write(struct slot *slot, unsigned int offset, uint32_t value);
void slot_update_pins(struct slot *slot, unsigned int step_ns);
unsigned int slot_supplies(const struct slot *slot);

#endif
