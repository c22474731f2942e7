// SPDX-License-Identifier: GPL-2.0-only
/* Analog Devices AD9807 and AD9805 three-channel CCD and CIS signal processors */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/regmap.h>
#include <linux/sysfs.h>

#include "ad9807.h"
#include "ccd-afe-backend.h"
#include "ccd-afe-colour.h"

#define AD9807_SHADING_GAIN	CCD_AFE_FIELD(AD9807_REG_CONFIG, 2, 0)
#define AD9807_SHADING_OFFSET	CCD_AFE_FIELD(AD9807_REG_CONFIG, 5, 3)
#define AD9807_POINTER		CCD_AFE_FIELD(AD9807_REG_CONFIG, 7, 6)
#define AD9807_CDS		CCD_AFE_FIELD(AD9807_REG_CONFIG2, 0, 0)
#define AD9807_SINGLE		CCD_AFE_FIELD(AD9807_REG_CONFIG2, 1, 1)
#define AD9807_SPAN		CCD_AFE_FIELD(AD9807_REG_CONFIG2, 4, 2)
#define AD9807_CLAMP		CCD_AFE_FIELD(AD9807_REG_CONFIG2, 7, 6)
#define AD9807_BAYER		CCD_AFE_FIELD(AD9807_REG_BAYER, 0, 0)
#define AD9807_PGA(colour)	CCD_AFE_FIELD(AD9807_BANKED(colour, AD9807_REG_PGA), 3, 0)
#define AD9807_BYTE(colour, reg) CCD_AFE_FIELD(AD9807_BANKED(colour, reg), 7, 0)

#define AD9807_RATE		6000000
#define AD9807_RED_RATE		5000000	/* t_CP2 */
#define AD9807_PGA_STEPS	16

enum { AD9807_MODE_CDS, AD9807_MODE_SHA, AD9807_MODE_BAYER };
enum { AD9807_CLAMP_LINE, AD9807_CLAMP_PIXEL, AD9807_CLAMP_NONE };

struct ad9807_chip_info {
	const char *name;
	const struct iio_chan_spec *channels;
};

struct ad9807_state {
	struct ccd_afe_colour colour;
	struct ad9807_mpu *mpu;
	/* The clamp mode that leaving SHA mode returns to */
	unsigned int clamp;
};

/* 4 / (1 + 3 (15 - x) / 15) is 20 / (20 - x). */
static const struct ccd_afe_segment ad9807_pga_segments[] = {
	{ 0, AD9807_PGA_STEPS - 1, .num = { 20, 0 }, .den = { 20, 1 } },
};

#define AD9807_OFFSET(colour)	AD9807_BYTE(colour, AD9807_REG_OFFSET)

static const struct ccd_afe_colour_map ad9807_map = {
	.gain = CCD_AFE_CURVE(ad9807_pga_segments),
	.gain_fields = { AD9807_PGA(0), AD9807_PGA(1), AD9807_PGA(2) },
	.offset_fields = { AD9807_OFFSET(0), AD9807_OFFSET(1), AD9807_OFFSET(2) },
	/* 255 steps lead from -80 mV to 20 mV. */
	.offset_range = { -204, 1, 51 },
	.offset_reach_mv = 100,
	.span_field = AD9807_SPAN,
	.span_codes = {
		[CCD_AFE_SPAN_4V] = BIT(0),
		[CCD_AFE_SPAN_2V] = BIT(1),
		[CCD_AFE_SPAN_EXTERNAL] = BIT(2),
	},
};

static struct ad9807_state *to_ad9807(struct ccd_afe *afe)
{
	return container_of(afe, struct ad9807_state, colour.afe);
}

static unsigned int ad9807_mode(struct ad9807_state *st)
{
	if (ccd_afe_get(&st->colour.afe, AD9807_BAYER))
		return AD9807_MODE_BAYER;

	return ccd_afe_get(&st->colour.afe, AD9807_CDS) ? AD9807_MODE_CDS : AD9807_MODE_SHA;
}

static unsigned int ad9807_clamp(struct ad9807_state *st)
{
	if (ad9807_mode(st) == AD9807_MODE_SHA)
		return st->clamp;

	return ccd_afe_get(&st->colour.afe, AD9807_CLAMP);
}

static int ad9807_configure(struct ad9807_state *st, unsigned int mode, unsigned int clamp)
{
	/* The clamp must be off in SHA mode. */
	const struct ccd_afe_setting settings[] = {
		{ AD9807_CDS, mode != AD9807_MODE_SHA },
		{ AD9807_CLAMP, mode == AD9807_MODE_SHA ? AD9807_CLAMP_NONE : clamp },
		{ AD9807_BAYER, mode == AD9807_MODE_BAYER },
	};
	int ret;

	if (st->colour.afe.capturing)
		return -EBUSY;

	ret = ccd_afe_set_all(&st->colour.afe, settings, ARRAY_SIZE(settings));
	if (!ret)
		st->clamp = clamp;

	return ret;
}

static int ad9807_get_mode(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->colour.afe.lock);

	return ad9807_mode(st);
}

static int ad9807_set_mode(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			   unsigned int mode)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->colour.afe.lock);

	return ad9807_configure(st, mode, ad9807_clamp(st));
}

static int ad9807_get_clamp(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->colour.afe.lock);

	return ad9807_clamp(st);
}

static int ad9807_set_clamp(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			    unsigned int clamp)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->colour.afe.lock);

	return ad9807_configure(st, ad9807_mode(st), clamp);
}

static ssize_t ad9807_read_balance(struct iio_dev *indio_dev, uintptr_t reg,
				   const struct iio_chan_spec *chan, char *buf)
{
	struct ccd_afe *afe = iio_priv(indio_dev);

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%d\n", (s8)ccd_afe_get(afe, AD9807_BYTE(chan->channel, reg)));
}

static ssize_t ad9807_write_balance(struct iio_dev *indio_dev, uintptr_t reg,
				    const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	s8 lsb;

	if (kstrtos8(buf, 10, &lsb))
		return -EINVAL;

	return ccd_afe_colour_set(iio_priv(indio_dev), AD9807_BYTE(chan->channel, reg),
				  (u8)lsb) ?: len;
}

static int ad9807_check_scan(struct ad9807_state *st, unsigned long scan_mask)
{
	struct device *dev = st->colour.afe.dev;

	if (ad9807_mode(st) == AD9807_MODE_BAYER && scan_mask != BIT(CCD_AFE_GREEN)) {
		dev_err(dev, "bayer mode streams through voltage1 alone\n");
		return -EINVAL;
	}
	if (hweight_long(scan_mask) == 2) {
		dev_err(dev, "the chip converts one channel or all three, not two\n");
		return -EINVAL;
	}
	if (scan_mask == BIT(CCD_AFE_RED))
		return ccd_afe_check_rate(&st->colour.afe, AD9807_RED_RATE, "red alone");

	return 0;
}

static int ad9807_start(struct ccd_afe *afe, unsigned long scan_mask)
{
	struct ad9807_state *st = to_ad9807(afe);
	const struct ccd_afe_setting settings[] = {
		{ AD9807_POINTER, __ffs(scan_mask) },
		{ AD9807_SINGLE, hweight_long(scan_mask) == 1 },
	};
	int ret;

	ret = ad9807_check_scan(st, scan_mask);
	if (ret)
		return ret;

	ret = ccd_afe_set_all(afe, settings, ARRAY_SIZE(settings));
	if (ret)
		return ret;

	/*
	 * Rewritten even if unchanged. The single channel is the pointer's colour
	 * "at the time of the last write", and a write to the Bayer register
	 * starts the mosaic on a GR line.
	 */
	ret = regmap_write_bits(afe->regmap, AD9807_REG_CONFIG2, 0, 0) ?:
	      regmap_write_bits(afe->regmap, AD9807_REG_BAYER, 0, 0) ?:
	      ad9807_mpu_set_output(st->mpu, true);
	if (ret)
		dev_err(afe->dev, "cannot start the converter: %pe\n", ERR_PTR(ret));

	return ret;
}

static int ad9807_stop(struct ccd_afe *afe)
{
	return ad9807_mpu_set_output(to_ad9807(afe)->mpu, false);
}

static int ad9807_drop_cds(struct ccd_afe *afe)
{
	return ad9807_configure(to_ad9807(afe), AD9807_MODE_SHA, ad9807_clamp(to_ad9807(afe)));
}

static unsigned long ad9807_max_rate(struct ccd_afe *afe)
{
	return AD9807_RATE;
}

#define AD9807_LIMITS(c2c1, stl) {					\
	.adcclk = 50, .pulse = 30, .to_reference_end = 35, .quiet = 20,	\
	.to_video_start = 20, .to_reference_start = (c2c1), .settle = (stl),	\
}

static void ad9807_clocking(struct ccd_afe *afe, unsigned long scan_mask,
			    struct ccd_afe_clocking *clocking)
{
	static const struct ccd_afe_limits limits[] = {
		AD9807_LIMITS(40, 30), AD9807_LIMITS(80, 60),
	};
	unsigned int mode = ad9807_mode(to_ad9807(afe));
	unsigned int offset = ccd_afe_get(afe, AD9807_SHADING_OFFSET);
	bool colour = hweight_long(scan_mask) > 1;

	*clocking = (struct ccd_afe_clocking){
		.limits = &limits[colour],
		.eighths = { 0, 2, 3, 6 },
		.samplers = mode == AD9807_MODE_SHA ? 1 : 2,
		.latency = 6,
		.colours = colour ? CCD_AFE_NUM_COLOURS : 1,
		/* "If using red, invert ADCCLK" */
		.adcclk_late = scan_mask == BIT(CCD_AFE_RED),
		.mosaic = scan_mask && mode == AD9807_MODE_BAYER,
		.gain_bits = afe->indio_dev->channels->scan_type.realbits,
		.uses_gain = ccd_afe_get(afe, AD9807_SHADING_GAIN),
		.offset_bits = offset ? 10 - __ffs(offset) : 0,
	};
}

static const char * const ad9807_mode_names[] = {
	[AD9807_MODE_CDS] = "cds",
	[AD9807_MODE_SHA] = "sha",
	[AD9807_MODE_BAYER] = "bayer",
};

static const struct iio_enum ad9807_mode_enum = {
	.items = ad9807_mode_names,
	.num_items = ARRAY_SIZE(ad9807_mode_names),
	.get = ad9807_get_mode,
	.set = ad9807_set_mode,
};

static const char * const ad9807_clamp_names[] = {
	[AD9807_CLAMP_LINE] = "line",
	[AD9807_CLAMP_PIXEL] = "pixel",
	[AD9807_CLAMP_NONE] = "none",
};

static const struct iio_enum ad9807_clamp_enum = {
	.items = ad9807_clamp_names,
	.num_items = ARRAY_SIZE(ad9807_clamp_names),
	.get = ad9807_get_clamp,
	.set = ad9807_set_clamp,
};

/* Both shading fields have a bit for each choice, the largest in bit 0. */
static const u8 ad9807_shading_codes[] = { 0, BIT(2), BIT(1), BIT(0) };
static const char * const ad9807_shading_gain_names[] = { "1", "2", "4", "8" };
static const char * const ad9807_shading_offset_names[] = { "0", "8", "9", "10" };

static const struct ccd_afe_choice ad9807_shading_gain = {
	.names = CCD_AFE_NAMES(ad9807_shading_gain_names),
	.codes = ad9807_shading_codes,
	.field = AD9807_SHADING_GAIN,
	.spoils_capture = true,
};

static const struct ccd_afe_choice ad9807_shading_offset = {
	.names = CCD_AFE_NAMES(ad9807_shading_offset_names),
	.codes = ad9807_shading_codes,
	.field = AD9807_SHADING_OFFSET,
	.spoils_capture = true,
};

#define AD9807_BALANCE(_name, reg) {		\
	.name = (_name),			\
	.read = ad9807_read_balance,		\
	.write = ad9807_write_balance,		\
	.private = (reg),			\
}

static const struct iio_chan_spec_ext_info ad9807_ext_info[] = {
	AD9807_BALANCE("calibbias_even", AD9807_REG_EVEN),
	CCD_AFE_TEXT("calibbias_even_available", IIO_SEPARATE, "[-128 1 127]"),
	AD9807_BALANCE("calibbias_odd", AD9807_REG_ODD),
	CCD_AFE_TEXT("calibbias_odd_available", IIO_SEPARATE, "[-128 1 127]"),
	IIO_ENUM("mode", IIO_SHARED_BY_TYPE, &ad9807_mode_enum),
	IIO_ENUM_AVAILABLE("mode", IIO_SHARED_BY_TYPE, &ad9807_mode_enum),
	IIO_ENUM("clamp_mode", IIO_SHARED_BY_TYPE, &ad9807_clamp_enum),
	IIO_ENUM_AVAILABLE("clamp_mode", IIO_SHARED_BY_TYPE, &ad9807_clamp_enum),
	CCD_AFE_COLOUR_SPAN,
	CCD_AFE_COLOUR_SPAN_AVAILABLE,
	CCD_AFE_COLOUR_CALIBBIAS_SCALE,
	CCD_AFE_CHOICE("shading_gain_max", IIO_SHARED_BY_TYPE, &ad9807_shading_gain),
	IIO_ENUM_AVAILABLE("shading_gain_max", IIO_SHARED_BY_TYPE, &ad9807_shading_gain.names),
	CCD_AFE_CHOICE("shading_offset_bits", IIO_SHARED_BY_TYPE, &ad9807_shading_offset),
	IIO_ENUM_AVAILABLE("shading_offset_bits", IIO_SHARED_BY_TYPE, &ad9807_shading_offset.names),
	{ }
};

static const struct iio_chan_spec ad9807_channels[] = CCD_AFE_COLOUR_CHANNELS(12, ad9807_ext_info);
static const struct iio_chan_spec ad9805_channels[] = CCD_AFE_COLOUR_CHANNELS(10, ad9807_ext_info);

static const struct ad9807_chip_info ad9807_chip_info = { "ad9807", ad9807_channels };
static const struct ad9807_chip_info ad9805_chip_info = { "ad9805", ad9805_channels };

#define AD9807_COLOUR_BITS(colour)					\
	[AD9807_BANKED(colour, AD9807_REG_PGA)] = GENMASK(3, 0),	\
	[AD9807_BANKED(colour, AD9807_REG_ODD)] = GENMASK(7, 0),	\
	[AD9807_BANKED(colour, AD9807_REG_EVEN)] = GENMASK(7, 0),	\
	[AD9807_BANKED(colour, AD9807_REG_OFFSET)] = GENMASK(7, 0)

static const u16 ad9807_reg_bits[] = {
	[AD9807_REG_CONFIG] = GENMASK(7, 0),
	[AD9807_REG_CONFIG2] = GENMASK(7, 6) | GENMASK(4, 0),
	[AD9807_REG_BAYER] = BIT(0),
	AD9807_COLOUR_BITS(CCD_AFE_RED),
	AD9807_COLOUR_BITS(CCD_AFE_GREEN),
	AD9807_COLOUR_BITS(CCD_AFE_BLUE),
};

static const char * const ad9807_supplies[] = { "avdd", "dvdd", "drvdd", "vref" };

static const struct ccd_afe_family ad9807_family = {
	.supplies = ad9807_supplies,
	.num_supplies = ARRAY_SIZE(ad9807_supplies),
	.reg_bits = ad9807_reg_bits,
	.num_regs = ARRAY_SIZE(ad9807_reg_bits),
	.power_on_us = CCD_AFE_POWER_ON_US,
	.settle_us = CCD_AFE_SETTLE_US,
	.port_on_pixel_bus = true,
	.max_rate = ad9807_max_rate,
	.start = ad9807_start,
	.stop = ad9807_stop,
	.drop_cds = ad9807_drop_cds,
	.clocking = ad9807_clocking,
};

static int ad9807_power_up(struct ad9807_state *st)
{
	static const struct ccd_afe_setting defaults[] = { { AD9807_CDS, 1 } };
	int ret;

	ret = ccd_afe_colour_power_up(&st->colour, defaults, ARRAY_SIZE(defaults));
	if (ret || !ad9807_mpu_can_read(st->mpu))
		return ret;

	/* It has ones and zeros, and is not the last byte that the bus carried. */
	ret = ccd_afe_verify(&st->colour.afe, AD9807_REG_CONFIG2);
	if (ret)
		return dev_err_probe(st->colour.afe.dev, ret,
				     "no chip: configuration register 2 does not read back\n");

	return 0;
}

static int ad9807_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	const struct ad9807_chip_info *info = device_get_match_data(dev);
	struct iio_dev *indio_dev;
	struct ad9807_state *st;
	struct regmap *regmap;
	int ret;

	if (!info)
		return -ENODEV;

	indio_dev = devm_iio_device_alloc(dev, sizeof(*st));
	if (!indio_dev)
		return -ENOMEM;

	indio_dev->name = info->name;
	indio_dev->channels = info->channels;

	st = iio_priv(indio_dev);
	st->mpu = ad9807_mpu_get(dev);
	if (IS_ERR(st->mpu))
		return PTR_ERR(st->mpu);

	regmap = ad9807_mpu_regmap(st->mpu);
	if (IS_ERR(regmap))
		return PTR_ERR(regmap);

	ret = ccd_afe_colour_init(indio_dev, &ad9807_family, &ad9807_map, regmap);
	if (ret)
		return ret;

	ret = ad9807_power_up(st);
	if (ret)
		return ret;

	return ccd_afe_register(&st->colour.afe);
}

static const struct of_device_id ad9807_of_match[] = {
	{ .compatible = "adi,ad9805", .data = &ad9805_chip_info },
	{ .compatible = "adi,ad9807", .data = &ad9807_chip_info },
	{ }
};
MODULE_DEVICE_TABLE(of, ad9807_of_match);

static struct platform_driver ad9807_driver = {
	.driver = {
		.name = "ad9807",
		.of_match_table = ad9807_of_match,
		.pm = pm_sleep_ptr(&ccd_afe_pm_ops),
	},
	.probe = ad9807_probe,
};
module_platform_driver(ad9807_driver);

MODULE_AUTHOR("ccd-afe maintainers <maintainers@ccd-afe.invalid>");
MODULE_DESCRIPTION("Analog Devices AD9807 and AD9805 CCD and CIS signal processors");
MODULE_LICENSE("GPL");
CCD_AFE_IMPORT(IIO_CCD_AFE);
