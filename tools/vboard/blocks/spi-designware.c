// SPDX-License-Identifier: GPL-2.0-only
/*
 * The DesignWare SPI controller. It holds its own chip select only while its
 * FIFO has data, and here the FIFO runs empty after every word.
 */

#include "blocks/spi-designware.h"

enum {
	CTRLR0 = 0x00, SSIENR = 0x08, SER = 0x10, BAUDR = 0x14, TXFTLR = 0x18, RXFTLR = 0x1c,
	RXFLR = 0x24, IMR = 0x2c, ISR = 0x30, RISR = 0x34, DR = 0x60,
};

#define CTRLR0_CPHA	BIT(6)
#define CTRLR0_CPOL	BIT(7)
#define TX_EMPTY	BIT(0)
#define RX_FULL		BIT(4)
#define FIFO_DEPTH	256

static uint32_t raw_status(const struct designware_spi *spi)
{
	return spi->enabled ? TX_EMPTY | (spi->rx_level > spi->rx_threshold ? RX_FULL : 0) : 0;
}

static void send_word(struct designware_spi *spi, uint32_t word)
{
	if (!spi->enabled || !spi->select || !spi->port->sck_hz)
		return;

	spi_drive(spi->port, PIN_SCK, spi->control & CTRLR0_CPOL);
	spi_drive(spi->port, PIN_SL, false);
	spi_shift(spi->port, word, bits_of(spi->control, 3, 0) + 1, spi->control & CTRLR0_CPOL,
		  spi->control & CTRLR0_CPHA);
	spi_drive(spi->port, PIN_SL, true);
	spi->rx_level++;
}

uint32_t designware_spi_read(struct designware_spi *spi, unsigned int reg)
{
	switch (reg) {
	case CTRLR0:
		return spi->control;
	case SER:
		return spi->select;
	case TXFTLR:
		return spi->tx_threshold;
	case RXFLR:
		return spi->rx_level;
	case IMR:
		return spi->irq_mask;
	case ISR:
		return raw_status(spi) & spi->irq_mask;
	case RISR:
		return raw_status(spi);
	case DR:
		spi->rx_level -= !!spi->rx_level;
		return 0;
	default:
		return 0;
	}
}

void designware_spi_write(struct designware_spi *spi, unsigned int reg, uint32_t value)
{
	switch (reg) {
	case CTRLR0:
		spi->control = value & 0xffff;
		break;
	case SSIENR:
		spi->enabled = value & 1;
		spi->rx_level = 0;
		break;
	case SER:
		spi->select = value & 1;
		break;
	case BAUDR:
		spi->port->sck_hz = value > 1 ? SPI_REF_CLOCK_HZ / (value & ~1) : 0;
		break;
	case TXFTLR:
		spi->tx_threshold = value % FIFO_DEPTH;
		break;
	case RXFTLR:
		spi->rx_threshold = value % FIFO_DEPTH;
		break;
	case IMR:
		spi->irq_mask = value;
		break;
	case DR:
		send_word(spi, value);
		break;
	}
	wire_set(&spi->port->irq, raw_status(spi) & spi->irq_mask);
}
