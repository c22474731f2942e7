// SPDX-License-Identifier: GPL-2.0-only
/* Zynq's SPI controller, as a master that shifts each byte out at once */

#include "blocks/spi-cadence.h"

enum {
	CONFIG = 0x00, STATUS = 0x04, IRQ_ENABLE = 0x08, IRQ_DISABLE = 0x0c, IRQ_MASK = 0x10,
	ENABLE = 0x14, TX_DATA = 0x1c, TX_THRESHOLD = 0x28,
};

#define CONFIG_CPOL	BIT(1)
#define CONFIG_CPHA	BIT(2)
#define CONFIG_SS0	BIT(10)
#define TX_BELOW_MARK	BIT(2)
#define FIFO_DEPTH	128

static unsigned int sck_hz(const struct cadence_spi *spi)
{
	return SPI_REF_CLOCK_HZ / (2 << bits_of(spi->config, 5, 3));
}

uint32_t cadence_spi_read(struct cadence_spi *spi, unsigned int reg)
{
	switch (reg) {
	case CONFIG:
		return spi->config;
	case STATUS:
		return spi->stalled ? 0 : TX_BELOW_MARK;
	case IRQ_MASK:
		return spi->irq_mask;
	case ENABLE:
		return spi->enabled;
	case TX_THRESHOLD:
		return spi->threshold;
	default:
		return 0;
	}
}

void cadence_spi_write(struct cadence_spi *spi, unsigned int reg, uint32_t value)
{
	switch (reg) {
	case CONFIG:
		/* A failed transfer is one whose interrupt never comes. */
		if (spi->config & ~value & CONFIG_SS0)
			spi->stalled = bus_fails(spi->faults);
		spi->config = value;
		spi->port->sck_hz = sck_hz(spi);
		spi_drive(spi->port, PIN_SCK, value & CONFIG_CPOL);
		spi_drive(spi->port, PIN_SL, value & CONFIG_SS0);
		break;
	case IRQ_ENABLE:
		spi->irq_mask |= value;
		if (spi->irq_mask & cadence_spi_read(spi, STATUS))
			wire_set(&spi->port->irq, true);
		break;
	case IRQ_DISABLE:
		spi->irq_mask &= ~value;
		break;
	case ENABLE:
		spi->enabled = value & 1;
		break;
	case TX_DATA:
		if (spi->enabled && (!spi->stalled || spi->faults->late))
			spi_shift(spi->port, value, 8, spi->config & CONFIG_CPOL,
				  spi->config & CONFIG_CPHA);
		break;
	case TX_THRESHOLD:
		spi->threshold = value % FIFO_DEPTH;
		break;
	}
}
