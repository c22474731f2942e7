// SPDX-License-Identifier: GPL-2.0-only
/* Probe and system sleep of a CCD front end */

#include <linux/clk.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/module.h>
#include <linux/pm.h>
#include <linux/regmap.h>
#include <linux/regulator/consumer.h>

#include "ccd-afe-backend.h"
#include "ccd-afe.h"

/**
 * ccd_afe_init() - get what a chip needs from the board, without touching it
 * @indio_dev: the IIO device, whose private data starts with a &struct ccd_afe
 * @family: the chip's kind
 * @regmap: its registers, with a cache
 *
 * Return: 0, or a negative error that has been logged
 */
int ccd_afe_init(struct iio_dev *indio_dev, const struct ccd_afe_family *family,
		 struct regmap *regmap)
{
	struct ccd_afe *afe = iio_priv(indio_dev);
	struct device *dev = regmap_get_device(regmap);
	int ret;

	afe->dev = dev;
	afe->indio_dev = indio_dev;
	afe->family = family;
	afe->regmap = regmap;
	dev_set_drvdata(dev, afe);
	indio_dev->modes = INDIO_DIRECT_MODE;

	ret = devm_mutex_init(dev, &afe->lock);
	if (ret)
		return ret;

	afe->supplies = devm_kcalloc(dev, family->num_supplies,
				     sizeof(*afe->supplies), GFP_KERNEL);
	if (!afe->supplies)
		return -ENOMEM;

	regulator_bulk_set_supply_names(afe->supplies, family->supplies,
					family->num_supplies);
	/* This names the missing supply by itself. */
	ret = devm_regulator_bulk_get(dev, family->num_supplies, afe->supplies);
	if (ret)
		return ret;

	afe->clk = devm_clk_get(dev, NULL);
	if (IS_ERR(afe->clk))
		return dev_err_probe(dev, PTR_ERR(afe->clk), "cannot get the clock\n");

	return ccd_afe_capture_init(afe);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_init);

static void ccd_afe_power_down(void *data)
{
	struct ccd_afe *afe = data;

	guard(mutex)(&afe->lock);
	ccd_afe_power_off(afe);
}

/**
 * ccd_afe_power_up() - switch the chip on and write every register
 * @afe: the chip
 * @defaults: the fields that are not 0
 * @num: their number
 *
 * Nothing is left to the chip's power-on values, which a warm reboot does not
 * bring back.
 *
 * Return: 0 or a negative error
 */
int ccd_afe_power_up(struct ccd_afe *afe, const struct ccd_afe_setting *defaults,
		     unsigned int num)
{
	int ret;

	ret = ccd_afe_preset(afe, defaults, num);
	if (ret)
		return ret;

	ret = devm_add_action(afe->dev, ccd_afe_power_down, afe);
	if (ret)
		return ret;

	guard(mutex)(&afe->lock);

	return ccd_afe_sync(afe);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_power_up);

int ccd_afe_register(struct ccd_afe *afe)
{
	int ret;

	ret = ccd_afe_backend_attach(afe);
	if (ret)
		return ret;

	ret = devm_iio_device_register(afe->dev, afe->indio_dev);
	if (ret)
		return dev_err_probe(afe->dev, ret, "cannot register the IIO device\n");

	return ccd_afe_capture_registered(afe);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_register);

static int ccd_afe_suspend(struct device *dev)
{
	struct ccd_afe *afe = dev_get_drvdata(dev);

	guard(mutex)(&afe->lock);

	if (afe->capturing)
		ccd_afe_capture_suspend(afe);
	ccd_afe_power_off(afe);

	return 0;
}

static int ccd_afe_resume(struct device *dev)
{
	struct ccd_afe *afe = dev_get_drvdata(dev);

	guard(mutex)(&afe->lock);

	return afe->capturing ? ccd_afe_capture_resume(afe) : ccd_afe_sync(afe);
}

const struct dev_pm_ops ccd_afe_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(ccd_afe_suspend, ccd_afe_resume)
};
EXPORT_SYMBOL_CCD_AFE(ccd_afe_pm_ops);

MODULE_AUTHOR("ccd-afe maintainers <maintainers@ccd-afe.invalid>");
MODULE_DESCRIPTION("Common code of the Analog Devices CCD front end drivers");
MODULE_LICENSE("GPL");
