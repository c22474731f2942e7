/* SPDX-License-Identifier: GPL-2.0-only */
/* Zynq's SPI controller */
#ifndef VBOARD_SPI_CADENCE_H
#define VBOARD_SPI_CADENCE_H

#include "blocks/bus-faults.h"
#include "blocks/spi.h"

struct cadence_spi {
	struct spi *port;
	struct bus_faults *faults;
	uint32_t config, enabled, irq_mask, threshold;
	bool stalled;
};

uint32_t cadence_spi_read(struct cadence_spi *spi, unsigned int reg);
void cadence_spi_write(struct cadence_spi *spi, unsigned int reg, uint32_t value);

#endif
