/* SPDX-License-Identifier: GPL-2.0-only */
/* Analog Devices' AXI ADC core */
#ifndef VBOARD_AXI_ADC_H
#define VBOARD_AXI_ADC_H

#include "chips/chip.h"

struct axi_adc {
	struct chip *chip;
	uint32_t reset, channels[3];
};

uint32_t axi_adc_read(struct axi_adc *adc, unsigned int reg);
void axi_adc_write(struct axi_adc *adc, unsigned int reg, uint32_t value);
bool axi_adc_runs(const struct axi_adc *adc);

#endif
