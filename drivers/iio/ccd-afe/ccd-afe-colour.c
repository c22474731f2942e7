// SPDX-License-Identifier: GPL-2.0-only
/* Gain, offset and span of the three-channel front ends */

#include <linux/clk.h>
#include <linux/device.h>
#include <linux/math.h>
#include <linux/property.h>
#include <linux/regmap.h>
#include <linux/regulator/consumer.h>
#include <linux/slab.h>
#include <linux/sysfs.h>
#include <linux/units.h>

#include "ccd-afe-colour.h"

/* A span of 4 V is specified; 2.048 V references are allowed for. */
#define CCD_AFE_MAX_VREF_UV	2048000

/* Changes a level. That works during a capture too, unless the pixels have the port's pins. */
int ccd_afe_colour_set(struct ccd_afe_colour *st, u32 field, unsigned int val)
{
	guard(mutex)(&st->afe.lock);

	if (st->afe.capturing && st->family.port_on_pixel_bus)
		return -EBUSY;

	return ccd_afe_set(&st->afe, field, val);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_colour_set);

static unsigned int ccd_afe_colour_span_uv(struct ccd_afe_colour *st)
{
	const struct ccd_afe_colour_map *map = st->map;

	if (st->external_span_uv)
		return st->external_span_uv;
	if (map->lacks_4v ||
	    ccd_afe_get(&st->afe, map->span_field) == map->span_codes[CCD_AFE_SPAN_2V])
		return 2 * MICRO;

	return 4 * MICRO;
}

ssize_t ccd_afe_colour_read_span(struct iio_dev *indio_dev, uintptr_t private,
				 const struct iio_chan_spec *chan, char *buf)
{
	struct ccd_afe_colour *st = iio_priv(indio_dev);

	guard(mutex)(&st->afe.lock);

	return sysfs_emit(buf, "%u\n", ccd_afe_colour_span_uv(st) / 1000);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_colour_read_span);

ssize_t ccd_afe_colour_read_spans(struct iio_dev *indio_dev, uintptr_t private,
				  const struct iio_chan_spec *chan, char *buf)
{
	struct ccd_afe_colour *st = iio_priv(indio_dev);

	if (st->external_span_uv || st->map->lacks_4v)
		return ccd_afe_colour_read_span(indio_dev, private, chan, buf);

	return sysfs_emit(buf, "2000 4000\n");
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_colour_read_spans);

ssize_t ccd_afe_colour_write_span(struct iio_dev *indio_dev, uintptr_t private,
				  const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	struct ccd_afe_colour *st = iio_priv(indio_dev);
	unsigned int mv, span;

	if (kstrtouint(buf, 10, &mv))
		return -EINVAL;

	/* The internal reference would drive against an external one. */
	if (st->external_span_uv && mv == st->external_span_uv / 1000)
		span = CCD_AFE_SPAN_EXTERNAL;
	else if (!st->external_span_uv && mv == 2000)
		span = CCD_AFE_SPAN_2V;
	else if (!st->external_span_uv && mv == 4000 && !st->map->lacks_4v)
		span = CCD_AFE_SPAN_4V;
	else
		return -EINVAL;

	guard(mutex)(&st->afe.lock);

	if (st->afe.capturing)
		return -EBUSY;

	return ccd_afe_set(&st->afe, st->map->span_field, st->map->span_codes[span]) ?: len;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_colour_write_span);

ssize_t ccd_afe_colour_read_step(struct iio_dev *indio_dev, uintptr_t private,
				 const struct iio_chan_spec *chan, char *buf)
{
	struct ccd_afe_colour *st = iio_priv(indio_dev);
	int vals[2];

	ccd_afe_split_micro(DIV_ROUND_CLOSEST(st->map->offset_reach_mv * MICRO, U8_MAX),
			    &vals[0], &vals[1]);

	return iio_format_value(buf, IIO_VAL_INT_PLUS_MICRO, ARRAY_SIZE(vals), vals);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_colour_read_step);

static int ccd_afe_code_to_bias(const struct ccd_afe_colour_map *map, int code)
{
	if (!map->offset_sign)
		return code + map->offset_range[0];

	return code & map->offset_sign ? map->offset_sign - code : code;
}

static unsigned int ccd_afe_bias_to_code(const struct ccd_afe_colour_map *map, int bias)
{
	if (!map->offset_sign)
		return bias - map->offset_range[0];

	return bias < 0 ? map->offset_sign - bias : bias;
}

static int ccd_afe_colour_read_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				   int *val, int *val2, long info)
{
	struct ccd_afe_colour *st = iio_priv(indio_dev);
	const struct ccd_afe_colour_map *map = st->map;
	struct ccd_afe *afe = &st->afe;
	int udb;

	guard(mutex)(&afe->lock);

	udb = ccd_afe_code_to_udb(&map->gain, ccd_afe_get(afe, map->gain_fields[chan->channel]));

	switch (info) {
	case IIO_CHAN_INFO_HARDWAREGAIN:
		ccd_afe_split_micro(udb, val, val2);
		return IIO_VAL_INT_PLUS_MICRO_DB;
	case IIO_CHAN_INFO_SCALE:
		return ccd_afe_scale(ccd_afe_colour_span_uv(st), chan->scan_type.realbits, udb,
				     val, val2);
	case IIO_CHAN_INFO_CALIBBIAS:
		*val = ccd_afe_get(afe, map->offset_fields[chan->channel]);
		*val = ccd_afe_code_to_bias(map, *val);
		return IIO_VAL_INT;
	case IIO_CHAN_INFO_SAMP_FREQ:
		*val = clk_get_rate(afe->clk);
		return IIO_VAL_INT;
	default:
		return -EINVAL;
	}
}

static int ccd_afe_colour_write_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				    int val, int val2, long info)
{
	struct ccd_afe_colour *st = iio_priv(indio_dev);
	const struct ccd_afe_colour_map *map = st->map;
	int code, ret;

	switch (info) {
	case IIO_CHAN_INFO_HARDWAREGAIN:
		ret = ccd_afe_udb_to_code(&map->gain, ccd_afe_join_micro(val, val2), &code);
		if (ret)
			return ret;
		return ccd_afe_colour_set(st, map->gain_fields[chan->channel], code);
	case IIO_CHAN_INFO_CALIBBIAS:
		if (val < map->offset_range[0] || val > map->offset_range[2])
			return -EINVAL;
		return ccd_afe_colour_set(st, map->offset_fields[chan->channel],
					  ccd_afe_bias_to_code(map, val));
	case IIO_CHAN_INFO_SAMP_FREQ: {
		guard(mutex)(&st->afe.lock);
		return ccd_afe_set_rate(&st->afe, val);
	}
	default:
		return -EINVAL;
	}
}

static int ccd_afe_colour_read_avail(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				     const int **vals, int *type, int *length, long info)
{
	struct ccd_afe_colour *st = iio_priv(indio_dev);

	guard(mutex)(&st->afe.lock);

	switch (info) {
	case IIO_CHAN_INFO_HARDWAREGAIN:
		*vals = st->gains;
		*type = IIO_VAL_INT_PLUS_MICRO;
		*length = 2 * (ccd_afe_curve_last(&st->map->gain) + 1);
		return IIO_AVAIL_LIST;
	case IIO_CHAN_INFO_CALIBBIAS:
		*vals = st->map->offset_range;
		*type = IIO_VAL_INT;
		return IIO_AVAIL_RANGE;
	default:
		return ccd_afe_rates_avail(&st->afe, vals, type, length);
	}
}

static int ccd_afe_colour_read_label(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				     char *label)
{
	static const char * const names[] = { "red", "green", "blue" };

	return sysfs_emit(label, "%s\n", names[chan->channel]);
}

static const struct iio_info ccd_afe_colour_info = {
	.attrs = &ccd_afe_attrs,
	.read_raw = ccd_afe_colour_read_raw,
	.write_raw = ccd_afe_colour_write_raw,
	.write_raw_get_fmt = ccd_afe_write_raw_get_fmt,
	.read_avail = ccd_afe_colour_read_avail,
	.read_label = ccd_afe_colour_read_label,
	.debugfs_reg_access = ccd_afe_reg_access,
};

static int ccd_afe_colour_read_vref(struct ccd_afe_colour *st)
{
	int uv = regulator_get_voltage(st->afe.supplies[st->family.num_supplies - 1].consumer);

	if (uv < 0)
		return dev_err_probe(st->afe.dev, uv, "cannot read the voltage of vref\n");
	if (uv < 1000 || uv > CCD_AFE_MAX_VREF_UV)
		return dev_err_probe(st->afe.dev, -EINVAL,
				     "vref is %d uV, outside the chip's 2 V\n", uv);

	st->external_span_uv = 2 * uv;

	return 0;
}

/**
 * ccd_afe_colour_init() - ccd_afe_init() for a three-channel chip
 * @indio_dev: with name and channels set, and private data that starts with a
 *	&struct ccd_afe_colour
 * @family: the chip's kind. Its last supply is vref, which the board may lack.
 * @map: its fields
 * @regmap: its registers, with a cache
 *
 * Return: 0, or a negative error that has been logged
 */
int ccd_afe_colour_init(struct iio_dev *indio_dev, const struct ccd_afe_family *family,
			const struct ccd_afe_colour_map *map, struct regmap *regmap)
{
	bool vref = device_property_present(regmap_get_device(regmap), "vref-supply");
	struct ccd_afe_colour *st = iio_priv(indio_dev);
	int ret;

	indio_dev->info = &ccd_afe_colour_info;
	indio_dev->num_channels = CCD_AFE_NUM_COLOURS;

	st->map = map;
	st->family = *family;
	st->family.num_supplies -= !vref;
	for (int code = 0; code <= ccd_afe_curve_last(&map->gain); code++)
		ccd_afe_split_micro(ccd_afe_code_to_udb(&map->gain, code),
				    &st->gains[2 * code], &st->gains[2 * code + 1]);

	ret = ccd_afe_init(indio_dev, &st->family, regmap);
	if (ret || !vref)
		return ret;

	return ccd_afe_colour_read_vref(st);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_colour_init);

/* ccd_afe_power_up() with the widest span, and no offsets, besides the @defaults */
int ccd_afe_colour_power_up(struct ccd_afe_colour *st, const struct ccd_afe_setting *defaults,
			    unsigned int num)
{
	const struct ccd_afe_colour_map *map = st->map;
	unsigned int span = map->lacks_4v ? CCD_AFE_SPAN_2V : CCD_AFE_SPAN_4V;
	struct ccd_afe_setting *all __free(kfree) =
		kcalloc(num + 1 + CCD_AFE_NUM_COLOURS, sizeof(*all), GFP_KERNEL);

	if (!all)
		return -ENOMEM;
	if (st->external_span_uv)
		span = CCD_AFE_SPAN_EXTERNAL;

	memcpy(all, defaults, num * sizeof(*all));
	all[num++] = (struct ccd_afe_setting){ map->span_field, map->span_codes[span] };
	for (unsigned int i = 0; i < CCD_AFE_NUM_COLOURS; i++)
		all[num++] = (struct ccd_afe_setting){
			map->offset_fields[i], ccd_afe_bias_to_code(map, 0),
		};

	return ccd_afe_power_up(&st->afe, all, num);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_colour_power_up);
