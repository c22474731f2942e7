/* SPDX-License-Identifier: GPL-2.0-only */
/* Zynq's SPI controller */
#ifndef VBOARD_SPI_H
#define VBOARD_SPI_H

#include "blocks/bus-faults.h"
#include "blocks/wires.h"
#include "chips/chip.h"

#define SPI_REF_CLOCK_HZ	166666666

struct spi {
	const struct chip *chip;
	struct bus_faults *faults;
	struct wire irq;
	/* Called when @pins have changed, @step_ns after the last change */
	void (*pins_changed)(void *context, unsigned int step_ns);
	void *context;

	uint32_t config, enabled, irq_mask, threshold;
	bool stalled;
	struct pins pins;
};

uint32_t spi_read(struct spi *spi, unsigned int reg);
void spi_write(struct spi *spi, unsigned int reg, uint32_t value);

#endif
