// SPDX-License-Identifier: GPL-2.0-only
/* The conversion clock of a CCD front end: sampling_frequency */

#include <linux/clk.h>
#include <linux/device.h>
#include <linux/errno.h>

#include "ccd-afe.h"

/* The AD9803's; the other datasheets give none. */
#define CCD_AFE_MIN_RATE	10000

/* -EINVAL, and a log line, if the clock is too fast for @what. */
int ccd_afe_check_rate(struct ccd_afe *afe, unsigned long max, const char *what)
{
	unsigned long rate = clk_get_rate(afe->clk);

	if (rate <= max)
		return 0;

	dev_err(afe->dev, "the clock runs at %lu Hz, but %s allows %lu at most\n",
		rate, what, max);

	return -EINVAL;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_check_rate);

/* Bisects for the request nearest @bad that the clock rounds into the mode's range. */
static long ccd_afe_rate_towards(struct ccd_afe *afe, long good, long bad, long max)
{
	for (long try = bad; try != good; try = good + (bad - good) / 2) {
		long rate = clk_round_rate(afe->clk, try);

		if (rate >= CCD_AFE_MIN_RATE && rate <= max)
			good = try;
		else
			bad = try;
	}

	return clk_round_rate(afe->clk, good);
}

/* What both the clock and the mode allow; false if there is no such rate. */
static bool ccd_afe_find_rates(struct ccd_afe *afe)
{
	long max = afe->family->max_rate(afe);
	long start;

	/* Dividers round either way; look for any request that lands inside. */
	for (start = max; start >= CCD_AFE_MIN_RATE; start /= 2) {
		long rate = clk_round_rate(afe->clk, start);

		if (rate < CCD_AFE_MIN_RATE || rate > max)
			continue;

		afe->rates[0] = ccd_afe_rate_towards(afe, start, CCD_AFE_MIN_RATE, max);
		afe->rates[1] = 1;
		afe->rates[2] = ccd_afe_rate_towards(afe, start, max, max);
		return true;
	}

	return false;
}

int ccd_afe_rates_avail(struct ccd_afe *afe, const int **vals, int *type, int *length)
{
	lockdep_assert_held(&afe->lock);

	*vals = afe->rates;
	*type = IIO_VAL_INT;
	*length = ccd_afe_find_rates(afe);

	return *length && afe->rates[0] < afe->rates[2] ? IIO_AVAIL_RANGE : IIO_AVAIL_LIST;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_rates_avail);

int ccd_afe_set_rate(struct ccd_afe *afe, int rate)
{
	unsigned long old = clk_get_rate(afe->clk);
	int ret;

	lockdep_assert_held(&afe->lock);

	if (afe->capturing)
		return -EBUSY;
	if (!ccd_afe_find_rates(afe) || rate < afe->rates[0] || rate > afe->rates[2])
		return -EINVAL;

	ret = clk_set_rate(afe->clk, rate);
	if (ret || !afe->family->rate_changed)
		return ret;

	ret = afe->family->rate_changed(afe);
	if (ret)
		clk_set_rate(afe->clk, old);

	return ret;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_set_rate);
