// SPDX-License-Identifier: GPL-2.0-only
/* Analog Devices AD9803 and AD9806 CCD signal processors */

#include <linux/device.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/spi/spi.h>
#include <linux/units.h>

#include "ccd-afe-serial.h"

#define AD9803_REG_MODES	1
#define AD9803_REG_PGA		2
#define AD9803_REG_DAC(n)	(3 + (n))
#define AD9803_REG_MODES2	7

/* The datasheets call these the E, D, C, B, A, F, G and H, M, K and J registers. */
#define AD9803_CLAMP_LEVEL	CCD_AFE_FIELD(AD9803_REG_MODES, 1, 0)
#define AD9803_POWER		CCD_AFE_FIELD(AD9803_REG_MODES, 3, 2)
#define AD9803_CLAMP_HIGH	CCD_AFE_FIELD(AD9803_REG_MODES, 4, 4)
#define AD9803_SAMPLE_HIGH	CCD_AFE_FIELD(AD9803_REG_MODES, 5, 5)
#define AD9803_OUTPUT		CCD_AFE_FIELD(AD9803_REG_MODES, 7, 6)
#define AD9803_MODE		CCD_AFE_FIELD(AD9803_REG_MODES, 9, 8)
#define AD9803_GAIN		CCD_AFE_FIELD(AD9803_REG_PGA, 9, 0)
#define AD9803_DAC(n)		CCD_AFE_FIELD(AD9803_REG_DAC(n), 7, 0)
#define AD9803_DACS_ON		CCD_AFE_FIELD(AD9803_REG_MODES2, 0, 0)
#define AD9803_INTERNAL_GAIN	CCD_AFE_FIELD(AD9803_REG_MODES2, 2, 2)
#define AD9803_EVEN_ODD_OFF	CCD_AFE_FIELD(AD9803_REG_MODES2, 3, 3)

#define AD9803_OUTPUT_HIGH_Z	3

#define AD9803_RATE		18000000
#define AD9803_HIGH_SPEED_RATE	28600000

#define AD9803_DAC_MAX		255
#define AD9803_DAC_MARGIN_MV	100	/* from either rail */

struct ad9803_chip_info {
	struct ccd_afe_serial_chip serial;
	const struct iio_chan_spec *channels;
	/* With the gain set by the analog pins; NULL if there are none */
	const struct iio_chan_spec *external_gain_channels;
	/* How far black typically lies above the nominal clamp level */
	int black_excess_lsb;
	/* The pipeline: in CCD mode with and without even-odd correction, and in the others */
	u8 latency[3];
};

struct ad9803_state {
	struct ccd_afe_serial serial;
	/* The output field that output_en returns to */
	unsigned int pattern;
};

static const char * const ad9803_clamp_names[] = { "16", "32", "48", "64" };
static const u8 ad9803_clamp_codes[] = { 3, 0, 1, 2 };

static const struct ad9803_chip_info *ad9803_chip_info_of(struct ccd_afe *afe)
{
	struct ccd_afe_serial *serial = iio_priv(afe->indio_dev);

	return container_of(serial->chip, struct ad9803_chip_info, serial);
}

static int ad9803_black_level(struct ccd_afe *afe)
{
	static const int lsb[] = { 32, 48, 64, 16 };
	const struct ad9803_chip_info *info = ad9803_chip_info_of(afe);

	return (lsb[ccd_afe_get(afe, AD9803_CLAMP_LEVEL)] + info->black_excess_lsb) * MICRO;
}

/* test_pattern and output_en share one field. */
static bool ad9803_output_on(struct ad9803_state *st)
{
	return ccd_afe_get(&st->serial.afe, AD9803_OUTPUT) != AD9803_OUTPUT_HIGH_Z;
}

static unsigned int ad9803_pattern(struct ad9803_state *st)
{
	return ad9803_output_on(st) ? ccd_afe_get(&st->serial.afe, AD9803_OUTPUT) : st->pattern;
}

static int ad9803_get_pattern(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	struct ad9803_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->serial.afe.lock);

	return ad9803_pattern(st);
}

static int ad9803_set_pattern(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			      unsigned int pattern)
{
	struct ad9803_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->serial.afe.lock);

	if (ad9803_output_on(st))
		return ccd_afe_set(&st->serial.afe, AD9803_OUTPUT, pattern);

	st->pattern = pattern;

	return 0;
}

static int ad9803_get_output_en(struct iio_dev *indio_dev, const struct iio_chan_spec *chan)
{
	struct ad9803_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->serial.afe.lock);

	return ad9803_output_on(st);
}

static int ad9803_set_output_en(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				unsigned int on)
{
	struct ad9803_state *st = iio_priv(indio_dev);

	guard(mutex)(&st->serial.afe.lock);

	if (st->serial.afe.capturing)
		return -EBUSY;

	st->pattern = ad9803_pattern(st);

	return ccd_afe_set(&st->serial.afe, AD9803_OUTPUT,
			   on ? st->pattern : AD9803_OUTPUT_HIGH_Z);
}

static int ad9803_read_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			   int *val, int *val2, long info)
{
	struct ccd_afe *afe = iio_priv(indio_dev);
	int vdd_uv, span_mv;

	if (!chan->output)
		return ccd_afe_serial_read_raw(indio_dev, chan, val, val2, info);

	if (info == IIO_CHAN_INFO_RAW) {
		guard(mutex)(&afe->lock);
		*val = ccd_afe_get(afe, AD9803_DAC(chan->channel));
		return IIO_VAL_INT;
	}

	/* The DACs are assumed to run from ACVDD. */
	vdd_uv = regulator_get_voltage(afe->supplies[0].consumer);
	if (vdd_uv < 0)
		return vdd_uv;

	span_mv = vdd_uv / 1000 - 2 * AD9803_DAC_MARGIN_MV;
	if (span_mv <= 0)
		return -ERANGE;

	if (info == IIO_CHAN_INFO_SCALE) {
		*val = span_mv;
		*val2 = AD9803_DAC_MAX;
	} else {
		*val = AD9803_DAC_MARGIN_MV * AD9803_DAC_MAX;
		*val2 = span_mv;
	}

	return IIO_VAL_FRACTIONAL;
}

static int ad9803_write_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			    int val, int val2, long info)
{
	struct ccd_afe *afe = iio_priv(indio_dev);

	if (!chan->output)
		return ccd_afe_serial_write_raw(indio_dev, chan, val, val2, info);

	if (info != IIO_CHAN_INFO_RAW || val < 0 || val > AD9803_DAC_MAX)
		return -EINVAL;

	guard(mutex)(&afe->lock);

	return ccd_afe_set(afe, AD9803_DAC(chan->channel), val);
}

static int ad9803_read_avail(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			     const int **vals, int *type, int *length, long info)
{
	static const int dac_range[] = { 0, 1, AD9803_DAC_MAX };

	if (!chan->output)
		return ccd_afe_serial_read_avail(indio_dev, chan, vals, type, length, info);

	*vals = dac_range;
	*type = IIO_VAL_INT;

	return IIO_AVAIL_RANGE;
}

static const struct iio_info ad9803_info = {
	.attrs = &ccd_afe_attrs,
	.read_raw = ad9803_read_raw,
	.write_raw = ad9803_write_raw,
	.write_raw_get_fmt = ccd_afe_write_raw_get_fmt,
	.read_avail = ad9803_read_avail,
	.read_label = ccd_afe_serial_read_label,
	.debugfs_reg_access = ccd_afe_reg_access,
};

static const char * const ad9803_mode_names[] = { "ccd", "aux", "adc", "auxmid" };

static const struct iio_enum ad9803_mode_enum = {
	.items = ad9803_mode_names,
	.num_items = 3,
	.get = ccd_afe_serial_get_mode,
	.set = ccd_afe_serial_set_mode,
};

static const struct iio_enum ad9806_mode_enum = {
	.items = ad9803_mode_names,
	.num_items = ARRAY_SIZE(ad9803_mode_names),
	.get = ccd_afe_serial_get_mode,
	.set = ccd_afe_serial_set_mode,
};

static const struct iio_enum ad9803_idle_enum = {
	.items = ccd_afe_idle_names,
	.num_items = CCD_AFE_SHUTDOWN + 1,
	.get = ccd_afe_serial_get_idle,
	.set = ccd_afe_serial_set_idle,
};

static const char * const ad9803_pattern_names[] = { "off", "0x155", "0x2aa" };

static const struct iio_enum ad9803_pattern_enum = {
	.items = ad9803_pattern_names,
	.num_items = ARRAY_SIZE(ad9803_pattern_names),
	.get = ad9803_get_pattern,
	.set = ad9803_set_pattern,
};

static const struct iio_enum ad9803_output_enum = {
	.items = ccd_afe_bool_names,
	.num_items = ARRAY_SIZE(ccd_afe_bool_names),
	.get = ad9803_get_output_en,
	.set = ad9803_set_output_en,
};

static const struct ccd_afe_choice ad9803_clamp_level = {
	.names = CCD_AFE_NAMES(ad9803_clamp_names),
	.codes = ad9803_clamp_codes,
	.field = AD9803_CLAMP_LEVEL,
};

static const struct ccd_afe_choice ad9803_even_odd = {
	.names = CCD_AFE_NAMES(ccd_afe_bool_names),
	.codes = ccd_afe_inverted,
	.field = AD9803_EVEN_ODD_OFF,
	/* It moves the AD9803's pipeline by two pixels. */
	.spoils_capture = true,
};

static const struct ccd_afe_choice ad9803_dac_powerdown = {
	.names = CCD_AFE_NAMES(ccd_afe_bool_names),
	.codes = ccd_afe_inverted,
	.field = AD9803_DACS_ON,
};

#define AD9803_EXT_INFO(mode_enum) {								\
	IIO_ENUM("mode", IIO_SEPARATE, mode_enum),						\
	IIO_ENUM_AVAILABLE("mode", IIO_SEPARATE, mode_enum),					\
	CCD_AFE_CHOICE("clamp_level", IIO_SEPARATE, &ad9803_clamp_level),			\
	IIO_ENUM_AVAILABLE("clamp_level", IIO_SEPARATE, &ad9803_clamp_level.names),		\
	CCD_AFE_CHOICE("even_odd_correction_en", IIO_SEPARATE, &ad9803_even_odd),		\
	IIO_ENUM_AVAILABLE("even_odd_correction_en", IIO_SEPARATE, &ad9803_even_odd.names),	\
	IIO_ENUM("test_pattern", IIO_SEPARATE, &ad9803_pattern_enum),				\
	IIO_ENUM_AVAILABLE("test_pattern", IIO_SEPARATE, &ad9803_pattern_enum),			\
	IIO_ENUM("idle_mode", IIO_SHARED_BY_ALL, &ad9803_idle_enum),				\
	IIO_ENUM_AVAILABLE("idle_mode", IIO_SHARED_BY_ALL, &ad9803_idle_enum),			\
	IIO_ENUM("output_en", IIO_SHARED_BY_ALL, &ad9803_output_enum),				\
	IIO_ENUM_AVAILABLE("output_en", IIO_SHARED_BY_ALL, &ad9803_output_enum),		\
	{ }											\
}

static const struct iio_chan_spec_ext_info ad9803_ext_info[] = AD9803_EXT_INFO(&ad9803_mode_enum);
static const struct iio_chan_spec_ext_info ad9806_ext_info[] = AD9803_EXT_INFO(&ad9806_mode_enum);

static const struct iio_chan_spec_ext_info ad9803_dac_ext_info[] = {
	CCD_AFE_CHOICE("powerdown", IIO_SHARED_BY_TYPE, &ad9803_dac_powerdown),
	IIO_ENUM_AVAILABLE("powerdown", IIO_SHARED_BY_TYPE, &ad9803_dac_powerdown.names),
	{ }
};

#define AD9803_DAC_CHANNEL(n) {									\
	.type = IIO_VOLTAGE,									\
	.indexed = 1,										\
	.output = 1,										\
	.channel = (n),										\
	.scan_index = -1,									\
	.info_mask_separate = BIT(IIO_CHAN_INFO_RAW),						\
	.info_mask_separate_available = BIT(IIO_CHAN_INFO_RAW),					\
	.info_mask_shared_by_type = BIT(IIO_CHAN_INFO_SCALE) | BIT(IIO_CHAN_INFO_OFFSET),	\
	.ext_info = ad9803_dac_ext_info,							\
}

#define AD9803_CHANNELS(ext, gain_info) \
	{ CCD_AFE_SERIAL_CHANNEL(ext, gain_info), AD9803_DAC_CHANNEL(0), AD9803_DAC_CHANNEL(1) }

static const struct iio_chan_spec ad9803_channels[] =
	AD9803_CHANNELS(ad9803_ext_info, CCD_AFE_SERIAL_GAIN_INFO);
static const struct iio_chan_spec ad9803_external_gain_channels[] =
	AD9803_CHANNELS(ad9803_ext_info, 0);
static const struct iio_chan_spec ad9806_channels[] =
	AD9803_CHANNELS(ad9806_ext_info, CCD_AFE_SERIAL_GAIN_INFO);

/* Assumed: straight between the figures of the specification table */
static const struct ccd_afe_segment ad9803_ccd_gain[] = {
	CCD_AFE_LINE(0, -1500000, 207, 4000000),
	CCD_AFE_LINE(207, 4000000, 437, 15000000),
	CCD_AFE_LINE(437, 15000000, 688, 26000000),
	CCD_AFE_LINE(688, 26000000, 1023, 32000000),
};

static const struct ccd_afe_segment ad9803_aux_gain[] = {
	CCD_AFE_LINE(0, -3500000, 255, 10500000),
};

/* ADC mode bypasses the PGA. */
static const struct ccd_afe_segment ad9803_adc_gain[] = { { } };

static const struct ccd_afe_segment ad9806_ccd_gain[] = {
	CCD_AFE_VGA(0, -2400000),
	CCD_AFE_LINE(512, 512 * 35400 - 2400000, 1023, 1023 * 35400 - 2400000),
};

static const struct ccd_afe_segment ad9806_auxmid_gain[] = {
	CCD_AFE_VGA(512, -4000000),
};

/* Assumed: the AUXMID shape, stretched over the specified -2 dB to 15 dB */
static const struct ccd_afe_segment ad9806_aux_gain[] = {
	{ 128, 255, -2000000, 17000000, .num = { 658, 4 }, .den = { 658, 4 } },
};

static const struct ccd_afe_mode ad9803_modes[] = {
	{ 3, CCD_AFE_CURVE(ad9803_ccd_gain), .max_rate = AD9803_RATE },
	{ 1, CCD_AFE_CURVE(ad9803_aux_gain), .gain_shift = 2, .max_rate = AD9803_HIGH_SPEED_RATE },
	{ 0, CCD_AFE_CURVE(ad9803_adc_gain), .max_rate = AD9803_RATE },
};

static const struct ccd_afe_mode ad9806_modes[] = {
	{ 3, CCD_AFE_CURVE(ad9806_ccd_gain), .max_rate = AD9803_RATE },
	{ 1, CCD_AFE_CURVE(ad9806_aux_gain), .gain_shift = 2, .max_rate = AD9803_HIGH_SPEED_RATE },
	{ 0, CCD_AFE_CURVE(ad9803_adc_gain), .max_rate = AD9803_HIGH_SPEED_RATE },
	{ 2, CCD_AFE_CURVE(ad9806_auxmid_gain), .max_rate = AD9803_RATE, .midscale = true },
};

static void ad9803_clocking(struct ccd_afe *afe, unsigned long scan_mask,
			    struct ccd_afe_clocking *clocking)
{
	static const struct ccd_afe_limits limits[] = {
		{ .adcclk = 20, .pulse = 10, .to_video_end = 20, .inhibit = 15, .clpdm = 1000,
		  .clpob_pixels = 10, .settle = 3 /* t_ID */ },
		/* Assumed: no width is given for 28.6 MHz, where half a period is 17 ns. */
		{ .adcclk = 15 },
	};
	const u8 *latency = ad9803_chip_info_of(afe)->latency;

	if (ccd_afe_serial_clocking(afe, limits, clocking))
		clocking->latency = latency[ccd_afe_get(afe, AD9803_EVEN_ODD_OFF)];
	else
		clocking->latency = latency[2];
}

static const char * const ad9803_supplies[] = { "acvdd", "advdd", "dvdd", "drvdd" };

static const u16 ad9803_reg_bits[] = {
	[AD9803_REG_MODES] = GENMASK(9, 0),
	[AD9803_REG_PGA] = GENMASK(9, 0),
	[AD9803_REG_DAC(0)] = GENMASK(7, 0),
	[AD9803_REG_DAC(1)] = GENMASK(7, 0),
	[AD9803_REG_MODES2] = GENMASK(3, 2) | BIT(0),
};

static const struct ccd_afe_family ad9803_family = {
	CCD_AFE_SERIAL_FAMILY,
	.supplies = ad9803_supplies,
	.num_supplies = ARRAY_SIZE(ad9803_supplies),
	.reg_bits = ad9803_reg_bits,
	.num_regs = ARRAY_SIZE(ad9803_reg_bits),
	.clocking = ad9803_clocking,
};

#define AD9803_SERIAL_CHIP(_name, _modes) {			\
	.name = (_name),					\
	.family = &ad9803_family,				\
	.frame = { .head_bits = 4, .data_bits = 10,		\
		   .read_timing_assumed = true },		\
	.modes = (_modes),					\
	.num_modes = ARRAY_SIZE(_modes),			\
	.mode_field = AD9803_MODE,				\
	.gain_field = AD9803_GAIN,				\
	.power_field = AD9803_POWER,				\
	.power_codes = { [CCD_AFE_STANDBY] = 2, [CCD_AFE_SHUTDOWN] = 3 }, \
	.high_speed_code = 1,					\
	.high_speed_above = AD9803_RATE,			\
	.full_scale_uv = 1000000,				\
	.black_level = ad9803_black_level,			\
}

static const struct ad9803_chip_info ad9803_chip_info = {
	.serial = AD9803_SERIAL_CHIP("ad9803", ad9803_modes),
	.channels = ad9803_channels,
	.external_gain_channels = ad9803_external_gain_channels,
	.black_excess_lsb = 2,
	.latency = { 7, 5, 4 },
};

static const struct ad9803_chip_info ad9806_chip_info = {
	.serial = AD9803_SERIAL_CHIP("ad9806", ad9806_modes),
	.channels = ad9806_channels,
	.latency = { 9, 9, 9 },
};

static int ad9803_probe(struct spi_device *spi)
{
	const struct ad9803_chip_info *info = spi_get_device_match_data(spi);
	struct device *dev = &spi->dev;
	bool external = device_property_read_bool(dev, "adi,external-gain-control");
	const struct ccd_afe_setting defaults[] = {
		{ AD9803_CLAMP_HIGH, device_property_read_bool(dev, CCD_AFE_PROP_CLAMP_HIGH) },
		{ AD9803_SAMPLE_HIGH, device_property_read_bool(dev, CCD_AFE_PROP_SAMPLE_HIGH) },
		{ AD9803_INTERNAL_GAIN, info && info->external_gain_channels && !external },
	};
	struct iio_dev *indio_dev;

	if (!info)
		return -ENODEV;
	if (external && !info->external_gain_channels)
		return dev_err_probe(dev, -EINVAL, "the %s has no external gain control\n",
				     info->serial.name);

	indio_dev = devm_iio_device_alloc(dev, sizeof(struct ad9803_state));
	if (!indio_dev)
		return -ENOMEM;

	indio_dev->info = &ad9803_info;
	indio_dev->channels = external ? info->external_gain_channels : info->channels;
	indio_dev->num_channels = ARRAY_SIZE(ad9803_channels);

	return ccd_afe_serial_probe(spi, indio_dev, &info->serial, defaults, ARRAY_SIZE(defaults));
}

static const struct of_device_id ad9803_of_match[] = {
	{ .compatible = "adi,ad9803", .data = &ad9803_chip_info },
	{ .compatible = "adi,ad9806", .data = &ad9806_chip_info },
	{ }
};
MODULE_DEVICE_TABLE(of, ad9803_of_match);

static const struct spi_device_id ad9803_ids[] = {
	{ .name = "ad9803", .driver_data = (kernel_ulong_t)&ad9803_chip_info },
	{ .name = "ad9806", .driver_data = (kernel_ulong_t)&ad9806_chip_info },
	{ }
};
MODULE_DEVICE_TABLE(spi, ad9803_ids);

static struct spi_driver ad9803_driver = {
	.driver = {
		.name = "ad9803",
		.of_match_table = ad9803_of_match,
		.pm = pm_sleep_ptr(&ccd_afe_pm_ops),
	},
	.probe = ad9803_probe,
	.id_table = ad9803_ids,
};
module_spi_driver(ad9803_driver);

MODULE_AUTHOR("ccd-afe maintainers <maintainers@ccd-afe.invalid>");
MODULE_DESCRIPTION("Analog Devices AD9803 and AD9806 CCD signal processors");
MODULE_LICENSE("GPL");
CCD_AFE_IMPORT(IIO_CCD_AFE);
