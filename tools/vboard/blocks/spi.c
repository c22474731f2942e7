// SPDX-License-Identifier: GPL-2.0-only
/* Zynq's SPI controller, as a master that shifts each byte out at once */

#include "blocks/spi.h"

enum {
	CONFIG = 0x00, STATUS = 0x04, IRQ_ENABLE = 0x08, IRQ_DISABLE = 0x0c, IRQ_MASK = 0x10,
	ENABLE = 0x14, TX_DATA = 0x1c, TX_THRESHOLD = 0x28,
};

#define CONFIG_CPOL	BIT(1)
#define CONFIG_CPHA	BIT(2)
#define CONFIG_SS0	BIT(10)
#define TX_BELOW_MARK	BIT(2)
#define FIFO_DEPTH	128
#define MAX_SCK_HZ	10000000

static unsigned int sck_hz(const struct spi *spi)
{
	return SPI_REF_CLOCK_HZ / (2 << bits_of(spi->config, 5, 3));
}

static void drive(struct spi *spi, enum pin pin, bool level)
{
	struct pins *pins = &spi->pins;

	pins->driven |= BIT(pin);
	pins->level = (pins->level & ~BIT(pin)) | level << pin;
	/* In mode 0, data changes just after SCK falls and takes no time of its own. */
	spi->pins_changed(spi->context, pin == PIN_SDATA ? 1 : SECOND / 2 / sck_hz(spi));
}

static void shift(struct spi *spi, uint8_t byte)
{
	bool idle = spi->config & CONFIG_CPOL, late = spi->config & CONFIG_CPHA;

	if (sck_hz(spi) > MAX_SCK_HZ)
		chip_complain(spi->chip, "SCK runs at %u Hz", sck_hz(spi));

	for (int bit = 7; bit >= 0; bit--) {
		if (late)
			drive(spi, PIN_SCK, !idle);
		drive(spi, PIN_SDATA, byte & BIT(bit));
		drive(spi, PIN_SCK, late ? idle : !idle);
		if (!late)
			drive(spi, PIN_SCK, idle);
	}
}

uint32_t spi_read(struct spi *spi, unsigned int reg)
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

void spi_write(struct spi *spi, unsigned int reg, uint32_t value)
{
	switch (reg) {
	case CONFIG:
		/* A failed transfer is one whose interrupt never comes. */
		if (spi->config & ~value & CONFIG_SS0)
			spi->stalled = bus_fails(spi->faults);
		spi->config = value;
		drive(spi, PIN_SCK, value & CONFIG_CPOL);
		drive(spi, PIN_SL, value & CONFIG_SS0);
		break;
	case IRQ_ENABLE:
		spi->irq_mask |= value;
		if (spi->irq_mask & spi_read(spi, STATUS))
			wire_set(&spi->irq, true);
		break;
	case IRQ_DISABLE:
		spi->irq_mask &= ~value;
		break;
	case ENABLE:
		spi->enabled = value & 1;
		break;
	case TX_DATA:
		if (spi->enabled && (!spi->stalled || spi->faults->late))
			shift(spi, value);
		break;
	case TX_THRESHOLD:
		spi->threshold = value % FIFO_DEPTH;
		break;
	}
}
