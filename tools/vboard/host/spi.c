// SPDX-License-Identifier: GPL-2.0-only
/* Zynq's SPI controller, as a master that shifts each byte out at once */

#include "board.h"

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

static void drive(struct slot *slot, enum pin pin, bool level)
{
	struct pins *pins = &slot->spi.pins;

	pins->driven |= BIT(pin);
	pins->level = (pins->level & ~BIT(pin)) | level << pin;
	/* In mode 0, data changes just after SCK falls and takes no time of its own. */
	slot_update_pins(slot, pin == PIN_SDATA ? 1 : SECOND / 2 / sck_hz(&slot->spi));
}

static void shift(struct slot *slot, uint8_t byte)
{
	bool idle = slot->spi.config & CONFIG_CPOL, late = slot->spi.config & CONFIG_CPHA;

	if (sck_hz(&slot->spi) > MAX_SCK_HZ)
		chip_complain(&slot->chip, "SCK runs at %u Hz", sck_hz(&slot->spi));

	for (int bit = 7; bit >= 0; bit--) {
		if (late)
			drive(slot, PIN_SCK, !idle);
		drive(slot, PIN_SDATA, byte & BIT(bit));
		drive(slot, PIN_SCK, late ? idle : !idle);
		if (!late)
			drive(slot, PIN_SCK, idle);
	}
}

uint32_t spi_read(struct slot *slot, unsigned int reg)
{
	switch (reg) {
	case CONFIG:
		return slot->spi.config;
	case STATUS:
		return slot->spi.stalled ? 0 : TX_BELOW_MARK;
	case IRQ_MASK:
		return slot->spi.irq_mask;
	case ENABLE:
		return slot->spi.enabled;
	case TX_THRESHOLD:
		return slot->spi.threshold;
	default:
		return 0;
	}
}

void spi_write(struct slot *slot, unsigned int reg, uint32_t value)
{
	struct spi *spi = &slot->spi;

	switch (reg) {
	case CONFIG:
		/* A failed transfer is one whose interrupt never comes. */
		if (spi->config & ~value & CONFIG_SS0)
			spi->stalled = slot_bus_fails(slot);
		spi->config = value;
		drive(slot, PIN_SCK, value & CONFIG_CPOL);
		drive(slot, PIN_SL, value & CONFIG_SS0);
		break;
	case IRQ_ENABLE:
		spi->irq_mask |= value;
		if (spi->irq_mask & spi_read(slot, STATUS))
			raise_irq(spi_irq(slot));
		break;
	case IRQ_DISABLE:
		spi->irq_mask &= ~value;
		break;
	case ENABLE:
		spi->enabled = value & 1;
		break;
	case TX_DATA:
		if (spi->enabled && (!spi->stalled || slot->faults.bus_error_late))
			shift(slot, value);
		break;
	case TX_THRESHOLD:
		spi->threshold = value % FIFO_DEPTH;
		break;
	}
}
