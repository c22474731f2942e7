/* SPDX-License-Identifier: GPL-2.0-only */
/* The DesignWare SPI controller of Intel's FPGA SoCs */
#ifndef VBOARD_SPI_DESIGNWARE_H
#define VBOARD_SPI_DESIGNWARE_H

#include "blocks/spi.h"

struct designware_spi {
	struct spi *port;
	uint32_t control, enabled, select, irq_mask, tx_threshold, rx_threshold, rx_level;
};

uint32_t designware_spi_read(struct designware_spi *spi, unsigned int reg);
void designware_spi_write(struct designware_spi *spi, unsigned int reg, uint32_t value);

#endif
