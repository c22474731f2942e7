/* SPDX-License-Identifier: GPL-2.0-only */
/* Gain curves in fixed point. Gains are in microdecibels, "udb". */
#ifndef CCD_AFE_GAIN_H
#define CCD_AFE_GAIN_H

#include <linux/kernel.h>
#include <linux/types.h>
#include <linux/units.h>

/**
 * struct ccd_afe_segment - a rising piece of a gain curve
 * @first: first code; n below is code - first
 * @last: last code
 * @base_udb: added to the shape
 * @span_udb: if not 0, the shape is stretched to reach this at @last
 * @num: the shape is 20 log10((num[0] + num[1] n) / (den[0] - den[1] n)), or a
 *	straight line if this is left 0
 * @den: see @num
 */
struct ccd_afe_segment {
	int first;
	int last;
	int base_udb;
	int span_udb;
	u16 num[2];
	u16 den[2];
};

#define CCD_AFE_LINE(code0, udb0, code1, udb1) \
	{ .first = (code0), .last = (code1), .base_udb = (udb0), .span_udb = (udb1) - (udb0) }

/* The (658 + n) / (658 - n) amplifier of the AD9806 and the AD9843A */
#define CCD_AFE_VGA(code0, udb0) \
	{ (code0), (code0) + 511, (udb0), .num = { 658, 1 }, .den = { 658, 1 } }

struct ccd_afe_curve {
	const struct ccd_afe_segment *segments;
	unsigned int num_segments;
};

#define CCD_AFE_CURVE(array) { (array), ARRAY_SIZE(array) }

static inline int ccd_afe_curve_first(const struct ccd_afe_curve *curve)
{
	return curve->segments[0].first;
}

static inline int ccd_afe_curve_last(const struct ccd_afe_curve *curve)
{
	return curve->segments[curve->num_segments - 1].last;
}

int ccd_afe_code_to_udb(const struct ccd_afe_curve *curve, int code);
int ccd_afe_udb_to_code(const struct ccd_afe_curve *curve, s64 udb, int *code);
void ccd_afe_curve_range(const struct ccd_afe_curve *curve, int range[6]);
int ccd_afe_scale(unsigned int span_uv, unsigned int bits, int udb, int *val, int *val2);

s64 ccd_afe_join_micro(int val, int val2);
void ccd_afe_split_micro(int micro, int *val, int *val2);
int ccd_afe_parse_fixed(const char *str, const char *unit, int scale, s64 *value);

static inline int ccd_afe_parse_micro(const char *str, const char *unit, s64 *micro)
{
	return ccd_afe_parse_fixed(str, unit, MICRO, micro);
}

#endif
