/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_3WIRE_H
#define CCD_AFE_3WIRE_H

#include <linux/types.h>

struct ccd_afe;
struct regmap;
struct spi_device;

/**
 * struct ccd_afe_frame - the 16 clocks of a serial frame
 * @head_bits: the read flag, the three address bits, and any zeros before the data
 * @data_bits: the data
 * @msb_first: address and data start with their highest bit, not with A0 and D0
 * @read_timing_assumed: a failed read-back proves nothing
 */
struct ccd_afe_frame {
	u8 head_bits;
	u8 data_bits;
	bool msb_first;
	bool read_timing_assumed;
};

struct regmap *ccd_afe_3wire_regmap(struct spi_device *spi, const struct ccd_afe_frame *frame);
int ccd_afe_3wire_verify(struct ccd_afe *afe, const struct ccd_afe_frame *frame,
			 unsigned int reg, const char *name);

#endif
