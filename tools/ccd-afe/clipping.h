/* SPDX-License-Identifier: GPL-2.0-only */
/* Samples that have met the end of a range, in the chip or in the file */
#ifndef CCD_AFE_CLIPPING_H
#define CCD_AFE_CLIPPING_H

#include "device.h"
#include "layout.h"

struct clipping {
	uint64_t samples, at_zero, at_full_scale, below_zero, above_range;
	/* The lowest value that the file could not hold */
	float lowest;
};

void count_codes(struct clipping *clipping, const uint16_t *codes, size_t count, unsigned int bits);
void count_values(struct clipping *clipping, const float *values, size_t count);
/* Warns of each kind that is common enough, with its cure. @pedestal is the one in use. */
void warn_of_clipping(const struct clipping *clipping, const struct device *dev,
		      const struct layout *layout, unsigned int pedestal);

#endif
