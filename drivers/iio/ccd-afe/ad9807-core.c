// SPDX-License-Identifier: GPL-2.0-only
/* Analog Devices AD9807 and AD9805 three-channel CCD and CIS signal processors */

#include <linux/bitops.h>
#include <linux/clk.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/regmap.h>
#include <linux/regulator/consumer.h>
#include <linux/sysfs.h>

#include "ad9807.h"
#include "ccd-afe-backend.h"
#include "ccd-afe-gain.h"
#include "ccd-afe.h"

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

#define AD9807_SPAN_4V		BIT(0)
#define AD9807_SPAN_2V		BIT(1)
#define AD9807_SPAN_EXTERNAL	BIT(2)

/* 255 steps lead from -80 mV to 20 mV. */
#define AD9807_OFFSET_ZERO	204

#define AD9807_RATE		6000000
#define AD9807_RED_RATE		5000000	/* t_CP2 */
#define AD9807_PGA_STEPS	16

/* The datasheet gives no times; these are the AD9843A's. */
#define AD9807_POWER_ON_US	2000
#define AD9807_SETTLE_US	15000

enum { AD9807_MODE_CDS, AD9807_MODE_SHA, AD9807_MODE_BAYER };
enum { AD9807_CLAMP_LINE, AD9807_CLAMP_PIXEL, AD9807_CLAMP_NONE };

struct ad9807_chip_info {
	const char *name;
	const struct iio_chan_spec *channels;
};

struct ad9807_state {
	struct ccd_afe afe;
	struct ad9807_mpu *mpu;
	/* 2 x VREF, or 0 with the internal reference */
	unsigned int external_span_uv;
	/* The clamp mode that leaving SHA mode returns to */
	unsigned int clamp;
	int gains[2 * AD9807_PGA_STEPS];
};

/* 4 / (1 + 3 (15 - x) / 15) is 20 / (20 - x). */
static const struct ccd_afe_segment ad9807_pga_segments[] = {
	{ 0, AD9807_PGA_STEPS - 1, .num = { 20, 0 }, .den = { 20, 1 } },
};

static const struct ccd_afe_curve ad9807_pga_curve = CCD_AFE_CURVE(ad9807_pga_segments);

static const char * const ad9807_colour_names[] = { "red", "green", "blue" };

static int ad9807_set(struct ad9807_state *st, u32 field, unsigned int val)
{
	guard(mutex)(&st->afe.lock);

	return st->afe.capturing ? -EBUSY : ccd_afe_set(&st->afe, field, val);
}

static unsigned int ad9807_mode(struct ad9807_state *st)
{
	if (ccd_afe_get(&st->afe, AD9807_BAYER))
		return AD9807_MODE_BAYER;

	return ccd_afe_get(&st->afe, AD9807_CDS) ? AD9807_MODE_CDS : AD9807_MODE_SHA;
}

static unsigned int ad9807_clamp(struct ad9807_state *st)
{
	if (ad9807_mode(st) == AD9807_MODE_SHA)
		return st->clamp;

	return ccd_afe_get(&st->afe, AD9807_CLAMP);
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

	if (st->afe.capturing)
		return -EBUSY;

	ret = ccd_afe_set_all(&st->afe, settings, ARRAY_SIZE(settings));
	if (!ret)
		st->clamp = clamp;

	return ret;
}

static int ad9807_get_mode(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->afe.lock);

	return ad9807_mode(st);
}

static int ad9807_set_mode(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			   unsigned int mode)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->afe.lock);

	return ad9807_configure(st, mode, ad9807_clamp(st));
}

static int ad9807_get_clamp(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->afe.lock);

	return ad9807_clamp(st);
}

static int ad9807_set_clamp(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			    unsigned int clamp)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->afe.lock);

	return ad9807_configure(st, ad9807_mode(st), clamp);
}

static unsigned int ad9807_span_uv(struct ad9807_state *st)
{
	if (st->external_span_uv)
		return st->external_span_uv;

	return ccd_afe_get(&st->afe, AD9807_SPAN) == AD9807_SPAN_2V ? 2000000 : 4000000;
}

static ssize_t ad9807_read_span(struct iio_dev *indio_dev, uintptr_t available,
				const struct iio_chan_spec *chan, char *buf)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	if (available && !st->external_span_uv)
		return sysfs_emit(buf, "2000 4000\n");

	guard(mutex)(&st->afe.lock);

	return sysfs_emit(buf, "%u\n", ad9807_span_uv(st) / 1000);
}

static ssize_t ad9807_write_span(struct iio_dev *indio_dev, uintptr_t private,
				 const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	struct ad9807_state *st = iio_priv(indio_dev);
	unsigned int mv, span;

	if (kstrtouint(buf, 10, &mv))
		return -EINVAL;

	/* The internal reference would drive VREF against an external one. */
	if (st->external_span_uv && mv == st->external_span_uv / 1000)
		span = AD9807_SPAN_EXTERNAL;
	else if (!st->external_span_uv && (mv == 2000 || mv == 4000))
		span = mv == 2000 ? AD9807_SPAN_2V : AD9807_SPAN_4V;
	else
		return -EINVAL;

	return ad9807_set(st, AD9807_SPAN, span) ?: len;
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

	return ad9807_set(iio_priv(indio_dev), AD9807_BYTE(chan->channel, reg), (u8)lsb) ?: len;
}

static int ad9807_read_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			   int *val, int *val2, long info)
{
	struct ad9807_state *st = iio_priv(indio_dev);
	struct ccd_afe *afe = &st->afe;
	int udb;

	guard(mutex)(&afe->lock);

	udb = ccd_afe_code_to_udb(&ad9807_pga_curve, ccd_afe_get(afe, AD9807_PGA(chan->channel)));

	switch (info) {
	case IIO_CHAN_INFO_HARDWAREGAIN:
		ccd_afe_split_micro(udb, val, val2);
		return IIO_VAL_INT_PLUS_MICRO_DB;
	case IIO_CHAN_INFO_SCALE:
		return ccd_afe_scale(ad9807_span_uv(st), chan->scan_type.realbits, udb, val, val2);
	case IIO_CHAN_INFO_CALIBBIAS:
		*val = ccd_afe_get(afe, AD9807_BYTE(chan->channel, AD9807_REG_OFFSET));
		*val -= AD9807_OFFSET_ZERO;
		return IIO_VAL_INT;
	case IIO_CHAN_INFO_SAMP_FREQ:
		*val = clk_get_rate(afe->clk);
		return IIO_VAL_INT;
	default:
		return -EINVAL;
	}
}

static const int ad9807_offset_range[] = { -AD9807_OFFSET_ZERO, 1, U8_MAX - AD9807_OFFSET_ZERO };

static int ad9807_write_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			    int val, int val2, long info)
{
	struct ad9807_state *st = iio_priv(indio_dev);
	int code, ret;

	switch (info) {
	case IIO_CHAN_INFO_HARDWAREGAIN:
		ret = ccd_afe_udb_to_code(&ad9807_pga_curve, ccd_afe_join_micro(val, val2), &code);
		if (ret)
			return ret;
		return ad9807_set(st, AD9807_PGA(chan->channel), code);
	case IIO_CHAN_INFO_CALIBBIAS:
		if (val < ad9807_offset_range[0] || val > ad9807_offset_range[2])
			return -EINVAL;
		return ad9807_set(st, AD9807_BYTE(chan->channel, AD9807_REG_OFFSET),
				  val + AD9807_OFFSET_ZERO);
	case IIO_CHAN_INFO_SAMP_FREQ: {
		guard(mutex)(&st->afe.lock);
		return ccd_afe_set_rate(&st->afe, val);
	}
	default:
		return -EINVAL;
	}
}

static int ad9807_read_avail(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			     const int **vals, int *type, int *length, long info)
{
	struct ad9807_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->afe.lock);

	switch (info) {
	case IIO_CHAN_INFO_HARDWAREGAIN:
		*vals = st->gains;
		*type = IIO_VAL_INT_PLUS_MICRO;
		*length = ARRAY_SIZE(st->gains);
		return IIO_AVAIL_LIST;
	case IIO_CHAN_INFO_CALIBBIAS:
		*vals = ad9807_offset_range;
		*type = IIO_VAL_INT;
		return IIO_AVAIL_RANGE;
	default:
		return ccd_afe_rates_avail(&st->afe, vals, type, length);
	}
}

static int ad9807_read_label(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			     char *label)
{
	return sysfs_emit(label, "%s\n", ad9807_colour_names[chan->channel]);
}

static const struct iio_info ad9807_info = {
	.attrs = &ccd_afe_attrs,
	.read_raw = ad9807_read_raw,
	.write_raw = ad9807_write_raw,
	.write_raw_get_fmt = ccd_afe_write_raw_get_fmt,
	.read_avail = ad9807_read_avail,
	.read_label = ad9807_read_label,
	.debugfs_reg_access = ccd_afe_reg_access,
};

static int ad9807_check_scan(struct ad9807_state *st, unsigned long scan_mask)
{
	struct device *dev = st->afe.dev;

	if (ad9807_mode(st) == AD9807_MODE_BAYER && scan_mask != BIT(AD9807_GREEN)) {
		dev_err(dev, "bayer mode streams through voltage1 alone\n");
		return -EINVAL;
	}
	if (hweight_long(scan_mask) == 2) {
		dev_err(dev, "the chip converts one channel or all three, not two\n");
		return -EINVAL;
	}
	if (scan_mask == BIT(AD9807_RED))
		return ccd_afe_check_rate(&st->afe, AD9807_RED_RATE, "red alone");

	return 0;
}

static int ad9807_start(struct ccd_afe *afe, unsigned long scan_mask)
{
	struct ad9807_state *st = container_of(afe, struct ad9807_state, afe);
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
	return ad9807_mpu_set_output(container_of(afe, struct ad9807_state, afe)->mpu, false);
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
	unsigned int mode = ad9807_mode(container_of(afe, struct ad9807_state, afe));
	unsigned int offset = ccd_afe_get(afe, AD9807_SHADING_OFFSET);
	bool colour = hweight_long(scan_mask) > 1;

	*clocking = (struct ccd_afe_clocking){
		.limits = &limits[colour],
		.eighths = { 0, 2, 3, 6 },
		.samplers = mode == AD9807_MODE_SHA ? 1 : 2,
		.latency = 6,
		.colours = colour ? AD9807_NUM_COLOURS : 1,
		/* "If using red, invert ADCCLK" */
		.adcclk_late = scan_mask == BIT(AD9807_RED),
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
	{
		.name = "input_span",
		.shared = IIO_SHARED_BY_TYPE,
		.read = ad9807_read_span,
		.write = ad9807_write_span,
	}, {
		.name = "input_span_available",
		.shared = IIO_SHARED_BY_TYPE,
		.read = ad9807_read_span,
		.private = true,
	},
	CCD_AFE_CHOICE("shading_gain_max", IIO_SHARED_BY_TYPE, &ad9807_shading_gain),
	IIO_ENUM_AVAILABLE("shading_gain_max", IIO_SHARED_BY_TYPE, &ad9807_shading_gain.names),
	CCD_AFE_CHOICE("shading_offset_bits", IIO_SHARED_BY_TYPE, &ad9807_shading_offset),
	IIO_ENUM_AVAILABLE("shading_offset_bits", IIO_SHARED_BY_TYPE, &ad9807_shading_offset.names),
	{ }
};

#define AD9807_CHANNEL(colour, bits) {								\
	.type = IIO_VOLTAGE,									\
	.indexed = 1,										\
	.channel = (colour),									\
	.scan_index = (colour),									\
	.scan_type = CCD_AFE_SCAN_TYPE(bits),							\
	.info_mask_separate = BIT(IIO_CHAN_INFO_HARDWAREGAIN) | BIT(IIO_CHAN_INFO_CALIBBIAS) |	\
			      BIT(IIO_CHAN_INFO_SCALE),						\
	.info_mask_separate_available = BIT(IIO_CHAN_INFO_HARDWAREGAIN) |			\
					BIT(IIO_CHAN_INFO_CALIBBIAS),				\
	.info_mask_shared_by_type = BIT(IIO_CHAN_INFO_SAMP_FREQ),				\
	.info_mask_shared_by_type_available = BIT(IIO_CHAN_INFO_SAMP_FREQ),			\
	.ext_info = ad9807_ext_info,								\
}

static const struct iio_chan_spec ad9807_channels[] = {
	AD9807_CHANNEL(AD9807_RED, 12),
	AD9807_CHANNEL(AD9807_GREEN, 12),
	AD9807_CHANNEL(AD9807_BLUE, 12),
};

static const struct iio_chan_spec ad9805_channels[] = {
	AD9807_CHANNEL(AD9807_RED, 10),
	AD9807_CHANNEL(AD9807_GREEN, 10),
	AD9807_CHANNEL(AD9807_BLUE, 10),
};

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
	AD9807_COLOUR_BITS(AD9807_RED),
	AD9807_COLOUR_BITS(AD9807_GREEN),
	AD9807_COLOUR_BITS(AD9807_BLUE),
};

enum { AD9807_AVDD, AD9807_DVDD, AD9807_DRVDD, AD9807_VREF };

static const char * const ad9807_supplies[] = { "avdd", "dvdd", "drvdd", "vref" };

#define AD9807_FAMILY(last_supply) {			\
	.supplies = ad9807_supplies,			\
	.num_supplies = (last_supply) + 1,		\
	.reg_bits = ad9807_reg_bits,			\
	.num_regs = ARRAY_SIZE(ad9807_reg_bits),	\
	.power_on_us = AD9807_POWER_ON_US,		\
	.settle_us = AD9807_SETTLE_US,			\
	.port_on_pixel_bus = true,			\
	.max_rate = ad9807_max_rate,			\
	.start = ad9807_start,				\
	.stop = ad9807_stop,				\
	.clocking = ad9807_clocking,			\
}

static const struct ccd_afe_family ad9807_family = AD9807_FAMILY(AD9807_DRVDD);
static const struct ccd_afe_family ad9807_vref_family = AD9807_FAMILY(AD9807_VREF);

static int ad9807_read_vref(struct ad9807_state *st)
{
	int uv;

	uv = regulator_get_voltage(st->afe.supplies[AD9807_VREF].consumer);
	if (uv < 0)
		return dev_err_probe(st->afe.dev, uv, "cannot read the voltage of vref\n");

	/* A span of 4 V is specified; 2.048 V references are allowed for. */
	if (uv < 1000 || uv > 2048000)
		return dev_err_probe(st->afe.dev, -EINVAL,
				     "vref is %d uV, outside the chip's 2 V\n", uv);

	st->external_span_uv = 2 * uv;

	return 0;
}

static int ad9807_power_up(struct ad9807_state *st)
{
	const struct ccd_afe_setting defaults[] = {
		{ AD9807_CDS, 1 },
		{ AD9807_SPAN, st->external_span_uv ? AD9807_SPAN_EXTERNAL : AD9807_SPAN_4V },
		{ AD9807_BYTE(AD9807_RED, AD9807_REG_OFFSET), AD9807_OFFSET_ZERO },
		{ AD9807_BYTE(AD9807_GREEN, AD9807_REG_OFFSET), AD9807_OFFSET_ZERO },
		{ AD9807_BYTE(AD9807_BLUE, AD9807_REG_OFFSET), AD9807_OFFSET_ZERO },
	};
	int ret;

	ret = ccd_afe_power_up(&st->afe, defaults, ARRAY_SIZE(defaults));
	if (ret || !ad9807_mpu_can_read(st->mpu))
		return ret;

	/* It has ones and zeros, and is not the last byte that the bus carried. */
	ret = ccd_afe_verify(&st->afe, AD9807_REG_CONFIG2);
	if (ret)
		return dev_err_probe(st->afe.dev, ret,
				     "no chip: configuration register 2 does not read back\n");

	return 0;
}

static int ad9807_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	const struct ad9807_chip_info *info = device_get_match_data(dev);
	bool vref = device_property_present(dev, "vref-supply");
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
	indio_dev->info = &ad9807_info;
	indio_dev->channels = info->channels;
	indio_dev->num_channels = AD9807_NUM_COLOURS;

	st = iio_priv(indio_dev);
	for (int code = 0; code < AD9807_PGA_STEPS; code++)
		ccd_afe_split_micro(ccd_afe_code_to_udb(&ad9807_pga_curve, code),
				    &st->gains[2 * code], &st->gains[2 * code + 1]);

	st->mpu = ad9807_mpu_get(dev);
	if (IS_ERR(st->mpu))
		return PTR_ERR(st->mpu);

	regmap = ad9807_mpu_regmap(st->mpu);
	if (IS_ERR(regmap))
		return PTR_ERR(regmap);

	ret = ccd_afe_init(indio_dev, vref ? &ad9807_vref_family : &ad9807_family, regmap);
	if (ret)
		return ret;

	if (vref) {
		ret = ad9807_read_vref(st);
		if (ret)
			return ret;
	}

	ret = ad9807_power_up(st);
	if (ret)
		return ret;

	return ccd_afe_register(&st->afe);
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
