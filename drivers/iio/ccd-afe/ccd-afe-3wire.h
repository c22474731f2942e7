/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_3WIRE_H
#define CCD_AFE_3WIRE_H

#include <linux/types.h>

struct regmap;
struct spi_device;

/**
 * struct ccd_afe_frame - the 16 clocks of a serial frame
 * @head_bits: RNW, A0 to A2 and any zeros before D0
 * @data_bits: D0 and up
 */
struct ccd_afe_frame {
	u8 head_bits;
	u8 data_bits;
};

struct regmap *ccd_afe_3wire_regmap(struct spi_device *spi, const struct ccd_afe_frame *frame);
bool ccd_afe_3wire_can_read(struct spi_device *spi, const struct ccd_afe_frame *frame);

#endif
