// SPDX-License-Identifier: GPL-2.0-only
/* Analog Devices AD9843A CCD signal processor */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "ccd-afe-serial.h"

#define AD9843A_REG_OPERATION	0
#define AD9843A_REG_VGA		1
#define AD9843A_REG_CLAMP	2
#define AD9843A_REG_CONTROL	3
#define AD9843A_REG_CDS		4

#define AD9843A_MODE		CCD_AFE_FIELD(AD9843A_REG_OPERATION, 1, 0)
#define AD9843A_POWER		CCD_AFE_FIELD(AD9843A_REG_OPERATION, 3, 2)
#define AD9843A_RESET		CCD_AFE_FIELD(AD9843A_REG_OPERATION, 4, 4)
#define AD9843A_CLAMP_OFF	CCD_AFE_FIELD(AD9843A_REG_OPERATION, 5, 5)
#define AD9843A_ALWAYS_ONE	CCD_AFE_FIELD(AD9843A_REG_OPERATION, 7, 7)
#define AD9843A_VGA_GAIN	CCD_AFE_FIELD(AD9843A_REG_VGA, 9, 0)
#define AD9843A_CLAMP_LEVEL	CCD_AFE_FIELD(AD9843A_REG_CLAMP, 7, 0)
#define AD9843A_CDS_GAIN_ON	CCD_AFE_FIELD(AD9843A_REG_CONTROL, 3, 3)
#define AD9843A_SAMPLE_HIGH	CCD_AFE_FIELD(AD9843A_REG_CONTROL, 4, 4)
#define AD9843A_CLAMP_HIGH	CCD_AFE_FIELD(AD9843A_REG_CONTROL, 5, 5)
#define AD9843A_DATACLK_FALLING	CCD_AFE_FIELD(AD9843A_REG_CONTROL, 6, 6)
#define AD9843A_THREE_STATE	CCD_AFE_FIELD(AD9843A_REG_CONTROL, 9, 9)
#define AD9843A_CDS_GAIN	CCD_AFE_FIELD(AD9843A_REG_CDS, 5, 0)

#define AD9843A_RATE		20000000
#define AD9843A_CLAMP_STEP	250000	/* millionths of an LSB */
#define AD9843A_CLAMP_MAX	255
#define AD9843A_CLAMP_32_LSB	128
#define AD9843A_CDS_4_DB	(-1)

enum { AD9843A_CCD, AD9843A_AUX1, AD9843A_AUX2 };

struct ad9843a_state {
	struct ccd_afe_serial serial;
	struct gpio_desc *three_state;
	bool three_state_asserted;
};

static const struct ccd_afe_segment ad9843a_cds_segments[] = {
	CCD_AFE_LINE(-32, -2000000, -1, 4000000),
	CCD_AFE_LINE(-1, 4000000, 31, 10000000),
};

static const struct ccd_afe_curve ad9843a_cds_curve = CCD_AFE_CURVE(ad9843a_cds_segments);

static int ad9843a_cds_udb(struct ccd_afe *afe)
{
	return ccd_afe_code_to_udb(&ad9843a_cds_curve,
				   sign_extend32(ccd_afe_get(afe, AD9843A_CDS_GAIN), 5));
}

static int ad9843a_front_gain_udb(struct ccd_afe *afe, unsigned int mode)
{
	return mode == AD9843A_CCD ? ad9843a_cds_udb(afe) : 0;
}

/* With the clamp loop off, the level is still added as an offset. */
static int ad9843a_black_level(struct ccd_afe *afe)
{
	return ccd_afe_get(afe, AD9843A_CLAMP_LEVEL) * AD9843A_CLAMP_STEP;
}

static ssize_t ad9843a_read_cds_gain(struct iio_dev *indio_dev, uintptr_t private,
				     const struct iio_chan_spec *chan, char *buf)
{
	struct ccd_afe *afe = iio_priv(indio_dev);
	int vals[2];

	guard(mutex)(&afe->lock);

	ccd_afe_split_micro(ad9843a_cds_udb(afe), &vals[0], &vals[1]);

	return iio_format_value(buf, IIO_VAL_INT_PLUS_MICRO_DB, ARRAY_SIZE(vals), vals);
}

static ssize_t ad9843a_write_cds_gain(struct iio_dev *indio_dev, uintptr_t private,
				      const struct iio_chan_spec *chan, const char *buf,
				      size_t len)
{
	struct ccd_afe *afe = iio_priv(indio_dev);
	int code, ret;
	s64 udb;

	ret = ccd_afe_parse_micro(buf, "dB", &udb);
	if (ret)
		return ret;

	ret = ccd_afe_udb_to_code(&ad9843a_cds_curve, udb, &code);
	if (ret)
		return ret;

	guard(mutex)(&afe->lock);

	return ccd_afe_set(afe, AD9843A_CDS_GAIN, code) ?: len;
}

static ssize_t ad9843a_read_clamp_level(struct iio_dev *indio_dev, uintptr_t private,
					const struct iio_chan_spec *chan, char *buf)
{
	struct ccd_afe *afe = iio_priv(indio_dev);
	int vals[2];

	guard(mutex)(&afe->lock);

	ccd_afe_split_micro(ad9843a_black_level(afe), &vals[0], &vals[1]);

	return iio_format_value(buf, vals[1] ? IIO_VAL_INT_PLUS_MICRO : IIO_VAL_INT,
				ARRAY_SIZE(vals), vals);
}

static ssize_t ad9843a_write_clamp_level(struct iio_dev *indio_dev, uintptr_t private,
					 const struct iio_chan_spec *chan, const char *buf,
					 size_t len)
{
	struct ccd_afe *afe = iio_priv(indio_dev);
	s64 level;
	int ret;

	ret = ccd_afe_parse_micro(buf, "", &level);
	if (ret)
		return ret;

	if (level < 0 || level > AD9843A_CLAMP_MAX * AD9843A_CLAMP_STEP ||
	    (int)level % AD9843A_CLAMP_STEP)
		return -EINVAL;

	guard(mutex)(&afe->lock);

	return ccd_afe_set(afe, AD9843A_CLAMP_LEVEL, (int)level / AD9843A_CLAMP_STEP) ?: len;
}

static int ad9843a_get_output_en(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	struct ad9843a_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->serial.afe.lock);

	return !st->three_state_asserted && !ccd_afe_get(&st->serial.afe, AD9843A_THREE_STATE);
}

static int ad9843a_set_output_en(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				 unsigned int on)
{
	struct ad9843a_state *st = iio_priv(indio_dev);
	int ret;

	guard(mutex)(&st->serial.afe.lock);

	if (st->serial.afe.capturing)
		return -EBUSY;

	ret = ccd_afe_set(&st->serial.afe, AD9843A_THREE_STATE, !on && !st->three_state);
	if (ret)
		return ret;

	st->three_state_asserted = !on && st->three_state;
	gpiod_set_value_cansleep(st->three_state, !on);

	return 0;
}

static const char * const ad9843a_mode_names[] = {
	[AD9843A_CCD] = "ccd",
	[AD9843A_AUX1] = "aux1",
	[AD9843A_AUX2] = "aux2",
};

static const struct iio_enum ad9843a_mode_enum = {
	.items = ad9843a_mode_names,
	.num_items = ARRAY_SIZE(ad9843a_mode_names),
	.get = ccd_afe_serial_get_mode,
	.set = ccd_afe_serial_set_mode,
};

static const struct iio_enum ad9843a_idle_enum = {
	.items = ccd_afe_idle_names,
	.num_items = ARRAY_SIZE(ccd_afe_idle_names),
	.get = ccd_afe_serial_get_idle,
	.set = ccd_afe_serial_set_idle,
};

static const struct iio_enum ad9843a_output_enum = {
	.items = ccd_afe_bool_names,
	.num_items = ARRAY_SIZE(ccd_afe_bool_names),
	.get = ad9843a_get_output_en,
	.set = ad9843a_set_output_en,
};

static const struct ccd_afe_choice ad9843a_clamp_en = {
	.names = CCD_AFE_NAMES(ccd_afe_bool_names),
	.codes = ccd_afe_inverted,
	.field = AD9843A_CLAMP_OFF,
};

static const struct iio_chan_spec_ext_info ad9843a_ext_info[] = {
	IIO_ENUM("mode", IIO_SEPARATE, &ad9843a_mode_enum),
	IIO_ENUM_AVAILABLE("mode", IIO_SEPARATE, &ad9843a_mode_enum),
	{ .name = "cds_gain", .read = ad9843a_read_cds_gain, .write = ad9843a_write_cds_gain },
	CCD_AFE_TEXT("cds_gain_available", IIO_SEPARATE, "[-2 0.1875 10]"),
	{
		.name = "clamp_level",
		.read = ad9843a_read_clamp_level,
		.write = ad9843a_write_clamp_level,
	},
	CCD_AFE_TEXT("clamp_level_available", IIO_SEPARATE, "[0 0.25 63.75]"),
	CCD_AFE_CHOICE("clamp_en", IIO_SEPARATE, &ad9843a_clamp_en),
	IIO_ENUM_AVAILABLE("clamp_en", IIO_SEPARATE, &ad9843a_clamp_en.names),
	IIO_ENUM("idle_mode", IIO_SHARED_BY_ALL, &ad9843a_idle_enum),
	IIO_ENUM_AVAILABLE("idle_mode", IIO_SHARED_BY_ALL, &ad9843a_idle_enum),
	IIO_ENUM("output_en", IIO_SHARED_BY_ALL, &ad9843a_output_enum),
	IIO_ENUM_AVAILABLE("output_en", IIO_SHARED_BY_ALL, &ad9843a_output_enum),
	{ }
};

static const struct iio_chan_spec ad9843a_channels[] = {
	CCD_AFE_SERIAL_CHANNEL(ad9843a_ext_info, CCD_AFE_SERIAL_GAIN_INFO),
};

static const struct iio_info ad9843a_info = {
	.attrs = &ccd_afe_attrs,
	.read_raw = ccd_afe_serial_read_raw,
	.write_raw = ccd_afe_serial_write_raw,
	.write_raw_get_fmt = ccd_afe_write_raw_get_fmt,
	.read_avail = ccd_afe_serial_read_avail,
	.read_label = ccd_afe_serial_read_label,
	.debugfs_reg_access = ccd_afe_reg_access,
};

static int ad9843a_reset(struct ccd_afe *afe)
{
	int ret;

	ret = ccd_afe_write_uncached(afe, AD9843A_REG_OPERATION,
				     CCD_AFE_FIELD_MASK(AD9843A_RESET | AD9843A_ALWAYS_ONE));

	/* The datasheet times only the reset at power-on. */
	fsleep(CCD_AFE_POWER_ON_US);

	return ret;
}

static void ad9843a_clocking(struct ccd_afe *afe, unsigned long scan_mask,
			     struct ccd_afe_clocking *clocking)
{
	static const struct ccd_afe_limits limits[] = {
		{ .adcclk = 20, .pulse = 7, .to_video_end = 20, .inhibit = 10, .clpdm_pixels = 4,
		  .clpob_pixels = 2, .settle = 3 /* t_ID */ },
		{ .adcclk = 20 },
	};

	ccd_afe_serial_clocking(afe, limits, clocking);
	clocking->latency = 9;
	clocking->adcclk_falls = ccd_afe_get(afe, AD9843A_DATACLK_FALLING);
}

static const char * const ad9843a_supplies[] = { "avdd1", "avdd2", "dvdd1", "dvdd2", "drvdd" };

/* Without the reset bit, which would part the chip from the cache */
static const u16 ad9843a_reg_bits[] = {
	[AD9843A_REG_OPERATION] = BIT(7) | BIT(5) | GENMASK(3, 0),
	[AD9843A_REG_VGA] = GENMASK(9, 0),
	[AD9843A_REG_CLAMP] = GENMASK(7, 0),
	[AD9843A_REG_CONTROL] = BIT(9) | GENMASK(6, 3),
	[AD9843A_REG_CDS] = GENMASK(5, 0),
};

static const struct ccd_afe_family ad9843a_family = {
	CCD_AFE_SERIAL_FAMILY,
	.supplies = ad9843a_supplies,
	.num_supplies = ARRAY_SIZE(ad9843a_supplies),
	.reg_bits = ad9843a_reg_bits,
	.num_regs = ARRAY_SIZE(ad9843a_reg_bits),
	.reset = ad9843a_reset,
	.clocking = ad9843a_clocking,
};

static const struct ccd_afe_segment ad9843a_vga_gain[] = {
	CCD_AFE_VGA(0, -350000),
	CCD_AFE_LINE(512, 512 * 35400 - 350000, 1023, 1023 * 35400 - 350000),
};

/* Assumed: the lower half of the VGA's curve, from 0 dB */
static const struct ccd_afe_segment ad9843a_aux2_gain[] = {
	CCD_AFE_VGA(512, 0),
};

static const struct ccd_afe_mode ad9843a_modes[] = {
	/* The gain is specified from 2 dB up. */
	[AD9843A_CCD] = { 0, CCD_AFE_CURVE(ad9843a_vga_gain), .default_udb = 2000000,
			  .max_rate = AD9843A_RATE },
	[AD9843A_AUX1] = { 1, CCD_AFE_CURVE(ad9843a_vga_gain), .max_rate = AD9843A_RATE,
			   .midscale = true },
	[AD9843A_AUX2] = { 2, CCD_AFE_CURVE(ad9843a_aux2_gain), .max_rate = AD9843A_RATE },
};

static const struct ccd_afe_serial_chip ad9843a_chip = {
	.name = "ad9843a",
	.family = &ad9843a_family,
	.frame = { .head_bits = 5, .data_bits = 11 },
	.modes = ad9843a_modes,
	.num_modes = ARRAY_SIZE(ad9843a_modes),
	.mode_field = AD9843A_MODE,
	.gain_field = AD9843A_VGA_GAIN,
	.power_field = AD9843A_POWER,
	.power_codes = {
		[CCD_AFE_FAST_RECOVERY] = 1,
		[CCD_AFE_STANDBY] = 2,
		[CCD_AFE_SHUTDOWN] = 3,
	},
	.full_scale_uv = 2000000,
	.black_level = ad9843a_black_level,
	.front_gain_udb = ad9843a_front_gain_udb,
};

static int ad9843a_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	const struct ccd_afe_setting defaults[] = {
		{ AD9843A_ALWAYS_ONE, 1 },
		{ AD9843A_CLAMP_LEVEL, AD9843A_CLAMP_32_LSB },
		/* Always on, so that a change of CDS gain is one frame */
		{ AD9843A_CDS_GAIN_ON, 1 },
		{ AD9843A_CDS_GAIN, AD9843A_CDS_4_DB },
		{ AD9843A_SAMPLE_HIGH, device_property_read_bool(dev, CCD_AFE_PROP_SAMPLE_HIGH) },
		{ AD9843A_CLAMP_HIGH, device_property_read_bool(dev, CCD_AFE_PROP_CLAMP_HIGH) },
		{ AD9843A_DATACLK_FALLING,
		  device_property_read_bool(dev, "adi,dataclk-falling-edge") },
	};
	struct iio_dev *indio_dev;
	struct ad9843a_state *st;

	indio_dev = devm_iio_device_alloc(dev, sizeof(*st));
	if (!indio_dev)
		return -ENOMEM;

	st = iio_priv(indio_dev);
	st->three_state = devm_gpiod_get_optional(dev, "three-state", GPIOD_OUT_LOW);
	if (IS_ERR(st->three_state))
		return dev_err_probe(dev, PTR_ERR(st->three_state),
				     "cannot get three-state-gpios\n");

	indio_dev->info = &ad9843a_info;
	indio_dev->channels = ad9843a_channels;
	indio_dev->num_channels = ARRAY_SIZE(ad9843a_channels);

	return ccd_afe_serial_probe(spi, indio_dev, &ad9843a_chip, defaults, ARRAY_SIZE(defaults));
}

static const struct of_device_id ad9843a_of_match[] = {
	{ .compatible = "adi,ad9843a" },
	{ }
};
MODULE_DEVICE_TABLE(of, ad9843a_of_match);

static const struct spi_device_id ad9843a_ids[] = {
	{ .name = "ad9843a" },
	{ }
};
MODULE_DEVICE_TABLE(spi, ad9843a_ids);

static struct spi_driver ad9843a_driver = {
	.driver = {
		.name = "ad9843a",
		.of_match_table = ad9843a_of_match,
		.pm = pm_sleep_ptr(&ccd_afe_pm_ops),
	},
	.probe = ad9843a_probe,
	.id_table = ad9843a_ids,
};
module_spi_driver(ad9843a_driver);

MODULE_AUTHOR("ccd-afe maintainers <maintainers@ccd-afe.invalid>");
MODULE_DESCRIPTION("Analog Devices AD9843A CCD signal processor");
MODULE_LICENSE("GPL");
CCD_AFE_IMPORT(IIO_CCD_AFE);
