// SPDX-License-Identifier: GPL-2.0-only

#include "blocks/spi.h"

#define MAX_SCK_HZ	10000000

void spi_drive(struct spi *spi, enum pin pin, bool level)
{
	struct pins *pins = &spi->pins;

	pins->driven |= BIT(pin);
	pins->level = (pins->level & ~BIT(pin)) | level << pin;
	/* In mode 0, data changes just after SCK falls and takes no time of its own. */
	spi->pins_changed(spi->context, pin == PIN_SDATA ? 1 : SECOND / 2 / spi->sck_hz);
}

void spi_shift(struct spi *spi, uint32_t word, unsigned int bits, bool cpol, bool cpha)
{
	if (spi->sck_hz > MAX_SCK_HZ)
		chip_complain(spi->chip, "SCK runs at %u Hz", spi->sck_hz);

	while (bits--) {
		if (cpha)
			spi_drive(spi, PIN_SCK, !cpol);
		spi_drive(spi, PIN_SDATA, word & BIT(bits));
		spi_drive(spi, PIN_SCK, cpha ? cpol : !cpol);
		if (!cpha)
			spi_drive(spi, PIN_SCK, cpol);
	}
}
