// SPDX-License-Identifier: GPL-2.0-only

#include <endian.h>
#include <math.h>

#include "clipping.h"

/* A few hot pixels or highlights are no reason to warn. */
#define WORTH_A_WORD	0.001
#define GAIN_STEP_DB	3

void count_codes(struct clipping *clipping, const uint16_t *codes, size_t count, unsigned int bits)
{
	unsigned int low = 0, high = 0;
	uint16_t mask = BIT(bits) - 1;

	for (size_t i = 0; i < count; i++) {
		low += !(le16toh(codes[i]) & mask);
		high += (le16toh(codes[i]) & mask) == mask;
	}
	clipping->samples += count;
	clipping->at_zero += low;
	clipping->at_full_scale += high;
}

void count_values(struct clipping *clipping, const float *values, size_t count)
{
	unsigned int low = 0, high = 0;

	for (size_t i = 0; i < count; i++) {
		low += values[i] < -0.5F;
		high += values[i] >= UINT16_MAX + 0.5F;
	}
	for (size_t i = 0; low && i < count; i++)
		clipping->lowest = values[i] < clipping->lowest ? values[i] : clipping->lowest;
	clipping->below_zero += low;
	clipping->above_range += high;
}

static const char *cure_for_full_scale(const struct device *dev, unsigned int input)
{
	double gain = get_number(dev, in(dev, input, "hardwaregain"), 0), range[3];

	if (!get_range(dev, in(dev, input, "hardwaregain"), range) || gain < range[0] + 0.01)
		return "use less light";

	return fmt("use less light, or less gain, as with --set hardwaregain=%.2f",
		   fmax(gain - GAIN_STEP_DB, ceil(100 * range[0]) / 100));
}

static const char *cure_for_zero(const struct device *dev, unsigned int input)
{
	const char *attr = has(dev, in(dev, input, "clamp_level")) ? "clamp_level" : "calibbias";
	double range[3];

	if (!get_range(dev, in(dev, input, attr), range) ||
	    get_number(dev, in(dev, input, attr), 0) >= range[2])
		return "the chip's offset is at its highest, so use less gain";

	return fmt("raise black, as with --set %s=%g", attr, range[2]);
}

void warn_of_clipping(const struct clipping *clipping, const struct device *dev,
		      const struct layout *layout, unsigned int pedestal)
{
	double percent = 100.0 / clipping->samples, least = WORTH_A_WORD * clipping->samples;

	if (clipping->at_full_scale > least)
		note("%.1f%% of the samples are clipped at the chip's full scale; %s",
		     percent * clipping->at_full_scale, cure_for_full_scale(dev, layout->input));
	if (clipping->at_zero > least)
		note("%.1f%% of the samples are clipped at the chip's 0; %s",
		     percent * clipping->at_zero, cure_for_zero(dev, layout->input));
	if (clipping->below_zero > least)
		note("%.1f%% of the samples are clipped at 0; use --float, or --pedestal %.0f",
		     percent * clipping->below_zero, pedestal + ceil(-clipping->lowest));
	if (clipping->above_range > least)
		note("%.1f%% of the samples are clipped at 65535; use less light, or --float",
		     percent * clipping->above_range);
}
