// SPDX-License-Identifier: GPL-2.0-only
/* --with axi-adc: as much of Analog Devices' AXI ADC core as gates the samples */

#include "blocks/axi-adc.h"

enum { VERSION = 0x000, RESET = 0x040, DRP_STATUS = 0x074, CHANNEL = 0x400, CHANNEL_SIZE = 0x40 };

#define OUT_OF_RESET	3
#define CHANNEL_ENABLE	BIT(0)
#define CHANNEL_FORMAT	BIT(4)

static uint32_t *reg_at(struct axi_adc *adc, unsigned int reg)
{
	unsigned int channel = (reg - CHANNEL) / CHANNEL_SIZE;

	if (reg == RESET)
		return &adc->reset;

	return channel < 3 && reg % CHANNEL_SIZE == 0 ? &adc->channels[channel] : NULL;
}

uint32_t axi_adc_read(struct axi_adc *adc, unsigned int reg)
{
	uint32_t *value = reg_at(adc, reg);

	if (reg == VERSION)
		return 10 << 16 | 'a';
	if (reg == DRP_STATUS)
		return BIT(17);

	return value ? *value : 0;
}

void axi_adc_write(struct axi_adc *adc, unsigned int reg, uint32_t value)
{
	struct path path;

	if (reg_at(adc, reg))
		*reg_at(adc, reg) = value;
	if (reg != RESET || value != OUT_OF_RESET)
		return;

	chip_path(adc->chip, &path);
	for (unsigned int i = 0; i < 3; i++) {
		bool used = path.scan == SCAN_RGB || i == path.order[0] ||
			    (path.scan == SCAN_TWO_COLOURS && i == path.order[1]);

		if ((adc->channels[i] & (CHANNEL_ENABLE | CHANNEL_FORMAT)) != used)
			complain("the AXI ADC's channel %u is not set as the chip converts", i);
	}
}

bool axi_adc_runs(const struct axi_adc *adc)
{
	return adc->reset == OUT_OF_RESET;
}
