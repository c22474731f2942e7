// SPDX-License-Identifier: GPL-2.0-only
/* Conversions between gain codes, decibels and IIO scales */

#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/iio/types.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/units.h>

#include "ccd-afe-gain.h"
#include "compat.h"

#define CCD_AFE_MICRO		((int)MICRO)
#define CCD_AFE_DECADE_UDB	(20 * CCD_AFE_MICRO)
#define CCD_AFE_NEPER_UDB	8685890	/* 20 / ln(10) */

static int ccd_afe_shape(const struct ccd_afe_segment *seg, int n)
{
	s64 log;

	if (!seg->num[0])
		return n;

	/* intlog10() gives 24 fractional bits, good to 0.0002 dB here. */
	log = (s64)intlog10(seg->num[0] + seg->num[1] * n) -
	      intlog10(seg->den[0] - seg->den[1] * n);

	return (log * CCD_AFE_DECADE_UDB) >> 24;
}

/* A code off the curve counts as the nearer end. */
int ccd_afe_code_to_udb(const struct ccd_afe_curve *curve, int code)
{
	const struct ccd_afe_segment *seg = curve->segments;
	int shape;

	code = clamp(code, ccd_afe_curve_first(curve), ccd_afe_curve_last(curve));
	while (code > seg->last)
		seg++;

	shape = ccd_afe_shape(seg, code - seg->first);
	if (seg->span_udb)
		shape = div_s64((s64)shape * seg->span_udb,
				ccd_afe_shape(seg, seg->last - seg->first));

	return seg->base_udb + shape;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_code_to_udb);

static int ccd_afe_step_above(const struct ccd_afe_curve *curve, int code)
{
	return ccd_afe_code_to_udb(curve, code + 1) - ccd_afe_code_to_udb(curve, code);
}

/* Finds the nearest code. More than half a step beyond an end is -EINVAL. */
int ccd_afe_udb_to_code(const struct ccd_afe_curve *curve, s64 udb, int *code)
{
	int lo = ccd_afe_curve_first(curve);
	int hi = ccd_afe_curve_last(curve);

	if (udb < ccd_afe_code_to_udb(curve, lo) - ccd_afe_step_above(curve, lo) / 2 ||
	    udb > ccd_afe_code_to_udb(curve, hi) + ccd_afe_step_above(curve, hi - 1) / 2)
		return -EINVAL;

	while (lo < hi) {
		int mid = lo + (hi - lo) / 2;

		if (udb > ccd_afe_code_to_udb(curve, mid) + ccd_afe_step_above(curve, mid) / 2)
			lo = mid + 1;
		else
			hi = mid;
	}
	*code = lo;

	return 0;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_udb_to_code);

/* The step is the curve's smallest, so that walking the range meets every code. */
void ccd_afe_curve_range(const struct ccd_afe_curve *curve, int range[6])
{
	int first = ccd_afe_curve_first(curve);
	int last = ccd_afe_curve_last(curve);
	int step = ccd_afe_step_above(curve, first);

	for (int code = first + 1; code < last; code++)
		step = min(step, ccd_afe_step_above(curve, code));

	ccd_afe_split_micro(ccd_afe_code_to_udb(curve, first), &range[0], &range[1]);
	ccd_afe_split_micro(step, &range[2], &range[3]);
	ccd_afe_split_micro(ccd_afe_code_to_udb(curve, last), &range[4], &range[5]);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_curve_range);

/**
 * ccd_afe_scale() - millivolts at the input per LSB
 * @span_uv: full scale of the converter, 10 V at most
 * @bits: its resolution
 * @udb: gain ahead of it, from -20 dB up
 * @val: whole millivolts
 * @val2: and billionths
 *
 * Return: IIO_VAL_INT_PLUS_NANO
 */
int ccd_afe_scale(unsigned int span_uv, unsigned int bits, int udb, int *val, int *val2)
{
	u64 pico = (u64)span_uv * MICRO >> bits;
	unsigned int decades = 0;
	u64 term;
	u32 rem;

	/* Multiply by e^x, x >= 0 so that the series has no cancellation. */
	for (; udb > 0; udb -= CCD_AFE_DECADE_UDB)
		decades++;

	term = pico;
	for (unsigned int i = 1; term; i++) {
		term = mul_u64_u32_div(term, -udb, CCD_AFE_NEPER_UDB * i);
		pico += term;
	}

	pico = DIV_ROUND_CLOSEST_ULL(pico, (u32)int_pow(10, decades));
	*val = div_u64_rem(pico, NANO, &rem);
	*val2 = rem;

	return IIO_VAL_INT_PLUS_NANO;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_scale);

/* IIO keeps the sign in @val, unless that is 0. */
s64 ccd_afe_join_micro(int val, int val2)
{
	return (s64)val * CCD_AFE_MICRO + (val < 0 ? -val2 : val2);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_join_micro);

void ccd_afe_split_micro(int micro, int *val, int *val2)
{
	*val = micro / CCD_AFE_MICRO;
	*val2 = *val ? abs(micro % CCD_AFE_MICRO) : micro;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_split_micro);

/*
 * Reads a decimal number that @unit may follow, times @scale. iio_str_to_fixpoint()
 * takes no unit, wraps on overflow and reads an empty line as 0.
 */
int ccd_afe_parse_fixed(const char *str, const char *unit, int scale, s64 *value)
{
	int whole = 0, fract = 0, place = scale;
	bool negative = *str == '-', digits = false;

	if (negative || *str == '+')
		str++;

	for (; isdigit(*str); str++, digits = true) {
		whole = whole * 10 + *str - '0';
		if (whole > CCD_AFE_MICRO)
			return -EINVAL;
	}
	if (*str == '.') {
		for (str++; isdigit(*str); str++, digits = true) {
			place /= 10;
			fract += place * (*str - '0');
		}
	}

	if (!digits || !(sysfs_streq(str, "") || sysfs_streq(str + (*str == ' '), unit)))
		return -EINVAL;

	*value = ((s64)whole * scale + fract) * (negative ? -1 : 1);

	return 0;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_parse_fixed);
