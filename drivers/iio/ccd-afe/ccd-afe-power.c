// SPDX-License-Identifier: GPL-2.0-only
/* The supplies and the clock of a CCD front end, and writing its registers after they come on */

#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/regmap.h>
#include <linux/regulator/consumer.h>

#include "ccd-afe.h"

/* Holds the next capture back for at least @us from now. */
void ccd_afe_ready_in(struct ccd_afe *afe, unsigned int us)
{
	afe->ready_at = max(afe->ready_at, ktime_add_us(ktime_get(), us));
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_ready_in);

static void ccd_afe_supplies_off(struct ccd_afe *afe, unsigned int num)
{
	while (num--)
		regulator_disable(afe->supplies[num].consumer);
}

/* No input may be driven above its supply: VREF and the clock come last. */
static int ccd_afe_power_on(struct ccd_afe *afe)
{
	unsigned int i;
	int ret;

	for (i = 0; i < afe->family->num_supplies; i++) {
		ret = regulator_enable(afe->supplies[i].consumer);
		if (ret) {
			dev_err(afe->dev, "cannot enable %s: %pe\n",
				afe->supplies[i].supply, ERR_PTR(ret));
			goto err_supplies;
		}
	}

	ret = clk_prepare_enable(afe->clk);
	if (ret) {
		dev_err(afe->dev, "cannot enable the clock: %pe\n", ERR_PTR(ret));
		goto err_supplies;
	}

	fsleep(afe->family->power_on_us);
	afe->powered = true;
	afe->stale = true;

	return 0;

err_supplies:
	ccd_afe_supplies_off(afe, i);
	return ret;
}

void ccd_afe_power_off(struct ccd_afe *afe)
{
	if (!afe->powered)
		return;

	/* The supplies may be shared, and stay on. */
	if (afe->family->shutdown)
		afe->family->shutdown(afe);

	clk_disable_unprepare(afe->clk);
	ccd_afe_supplies_off(afe, afe->family->num_supplies);
	afe->powered = false;
}

/*
 * Makes the chip equal to the cache, if it might not be: at probe, at resume,
 * and before the first use after one of those or a rollback failed. Logs a
 * failure.
 */
int ccd_afe_sync(struct ccd_afe *afe)
{
	int ret = 0;

	lockdep_assert_held(&afe->lock);

	if (!afe->powered) {
		ret = ccd_afe_power_on(afe);
		if (ret)
			return ret;

		if (afe->family->reset)
			ret = afe->family->reset(afe);
	}

	if (!afe->stale)
		return 0;

	regcache_mark_dirty(afe->regmap);
	if (!ret)
		ret = regcache_sync(afe->regmap);
	if (ret) {
		dev_err(afe->dev, "cannot write the registers: %pe\n", ERR_PTR(ret));
		return ret;
	}

	afe->stale = false;
	ccd_afe_ready_in(afe, afe->family->settle_us);

	return 0;
}
