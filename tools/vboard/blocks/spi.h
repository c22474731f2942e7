/* SPDX-License-Identifier: GPL-2.0-only */
/* The wires of an SPI master, whichever controller drives them */
#ifndef VBOARD_SPI_H
#define VBOARD_SPI_H

#include "blocks/wires.h"
#include "chips/chip.h"

#define SPI_REF_CLOCK_HZ	166666666

struct spi {
	const struct chip *chip;
	struct wire irq;
	/* Called when @pins have changed, @step_ns after the last change */
	void (*pins_changed)(void *context, unsigned int step_ns);
	void *context;

	unsigned int sck_hz;
	struct pins pins;
};

void spi_drive(struct spi *spi, enum pin pin, bool level);
/* Shifts @word out at once, its top bit first. */
void spi_shift(struct spi *spi, uint32_t word, unsigned int bits, bool cpol, bool cpha);

#endif
