// SPDX-License-Identifier: GPL-2.0-only
/* Settings of a CCD front end: read from the cache, written all or nothing */

#include <linux/bitops.h>
#include <linux/bug.h>
#include <linux/device.h>
#include <linux/regmap.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "ccd-afe.h"

/* The most registers that one change touches */
#define CCD_AFE_MAX_WRITES	3

struct ccd_afe_write {
	unsigned int reg;
	unsigned int val;
};

const char * const ccd_afe_bool_names[2] = { "0", "1" };
EXPORT_SYMBOL_CCD_AFE(ccd_afe_bool_names);

const u8 ccd_afe_inverted[2] = { 1, 0 };
EXPORT_SYMBOL_CCD_AFE(ccd_afe_inverted);

static unsigned int ccd_afe_cached(struct ccd_afe *afe, unsigned int reg)
{
	unsigned int val = 0;

	/* Cannot fail: ccd_afe_preset() has put every register in the cache. */
	WARN_ON_ONCE(regmap_read(afe->regmap, reg, &val));

	return val;
}

static unsigned int ccd_afe_shifted(const struct ccd_afe_setting *setting)
{
	u32 mask = CCD_AFE_FIELD_MASK(setting->field);

	return (setting->val << __ffs(mask)) & mask;
}

unsigned int ccd_afe_get(struct ccd_afe *afe, u32 field)
{
	u32 mask = CCD_AFE_FIELD_MASK(field);

	lockdep_assert_held(&afe->lock);

	return (ccd_afe_cached(afe, CCD_AFE_FIELD_REG(field)) & mask) >> __ffs(mask);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_get);

static int ccd_afe_write_all(struct ccd_afe *afe, const struct ccd_afe_write *regs,
			     unsigned int num)
{
	unsigned int old[CCD_AFE_MAX_WRITES];
	unsigned int i;
	int ret;

	ret = ccd_afe_sync(afe);
	if (ret)
		return ret;

	/* Even a write that fails, and is undone, may show in some samples. */
	if (num)
		afe->changes++;

	for (i = 0; i < num && !ret; i++) {
		old[i] = ccd_afe_cached(afe, regs[i].reg);
		ret = regmap_write(afe->regmap, regs[i].reg, regs[i].val);
	}
	if (!ret)
		return 0;

	dev_err(afe->dev, "cannot write register %u: %pe\n", regs[i - 1].reg, ERR_PTR(ret));

	/*
	 * regmap caches a value before it knows that the bus took it, and the
	 * chip may have seen part of a frame: undo the failed write as well.
	 */
	while (i--)
		if (regmap_write(afe->regmap, regs[i].reg, old[i]))
			afe->stale = true;

	/* The samples may no longer be what the attributes say. */
	if (afe->stale && afe->capturing)
		ccd_afe_capture_fail(afe, -EIO);

	return ret;
}

/**
 * ccd_afe_set_all() - change several fields, or none
 * @afe: the chip
 * @settings: the fields, those of one register next to each other
 * @num: their number
 *
 * Each register that changes is written once.
 *
 * Return: 0, or a negative error that has been logged
 */
int ccd_afe_set_all(struct ccd_afe *afe, const struct ccd_afe_setting *settings,
		    unsigned int num)
{
	struct ccd_afe_write regs[CCD_AFE_MAX_WRITES];
	unsigned int i = 0, changed = 0;

	lockdep_assert_held(&afe->lock);

	while (i < num) {
		unsigned int reg = CCD_AFE_FIELD_REG(settings[i].field);
		unsigned int old = ccd_afe_cached(afe, reg), val = old;

		for (; i < num && CCD_AFE_FIELD_REG(settings[i].field) == reg; i++) {
			val &= ~CCD_AFE_FIELD_MASK(settings[i].field);
			val |= ccd_afe_shifted(&settings[i]);
		}
		if (val == old)
			continue;
		if (WARN_ON_ONCE(changed == ARRAY_SIZE(regs)))
			return -E2BIG;

		regs[changed++] = (struct ccd_afe_write){ reg, val };
	}

	return ccd_afe_write_all(afe, regs, changed);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_set_all);

int ccd_afe_set(struct ccd_afe *afe, u32 field, unsigned int val)
{
	struct ccd_afe_setting setting = { field, val };

	return ccd_afe_set_all(afe, &setting, 1);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_set);

/* Fills the cache with @settings, and zeros around them. */
int ccd_afe_preset(struct ccd_afe *afe, const struct ccd_afe_setting *settings,
		   unsigned int num)
{
	int ret = 0;

	regcache_cache_only(afe->regmap, true);
	for (unsigned int reg = 0; reg < afe->family->num_regs && !ret; reg++) {
		unsigned int val = 0;

		if (!afe->family->reg_bits[reg])
			continue;

		for (unsigned int i = 0; i < num; i++)
			if (CCD_AFE_FIELD_REG(settings[i].field) == reg)
				val |= ccd_afe_shifted(&settings[i]);

		ret = regmap_write(afe->regmap, reg, val);
	}
	regcache_cache_only(afe->regmap, false);

	return ret;
}

/* For what is no setting, and must not come back with the next sync */
int ccd_afe_write_uncached(struct ccd_afe *afe, unsigned int reg, unsigned int val)
{
	const struct reg_sequence write = REG_SEQ0(reg, val);

	return regmap_multi_reg_write_bypassed(afe->regmap, &write, 1);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_write_uncached);

/* The same for a field, on the way to power-off. A failure costs only power. */
void ccd_afe_set_uncached(struct ccd_afe *afe, u32 field, unsigned int val)
{
	const struct ccd_afe_setting setting = { field, val };
	unsigned int reg = CCD_AFE_FIELD_REG(field);

	val = (ccd_afe_cached(afe, reg) & ~CCD_AFE_FIELD_MASK(field)) | ccd_afe_shifted(&setting);
	ccd_afe_write_uncached(afe, reg, val);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_set_uncached);

/* Reads @reg from the chip. -ENODEV, not logged, if it is not what was written. */
int ccd_afe_verify(struct ccd_afe *afe, unsigned int reg)
{
	unsigned int val;
	int ret;

	ret = regmap_read_bypassed(afe->regmap, reg, &val);
	if (ret)
		return ret;

	return (val & afe->family->reg_bits[reg]) == ccd_afe_cached(afe, reg) ? 0 : -ENODEV;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_verify);

int ccd_afe_reg_access(struct iio_dev *indio_dev, unsigned int reg,
		       unsigned int writeval, unsigned int *readval)
{
	struct ccd_afe *afe = iio_priv(indio_dev);
	const struct ccd_afe_family *family = afe->family;
	const struct ccd_afe_write write = { reg, writeval };

	if (reg >= family->num_regs)
		return -EINVAL;

	guard(mutex)(&afe->lock);

	/* A gap reads as 0: iio_info reads address 0, where the AD9803 has nothing. */
	if (readval) {
		*readval = family->reg_bits[reg] ? ccd_afe_cached(afe, reg) : 0;
		return 0;
	}

	if (!family->reg_bits[reg] || writeval & ~family->reg_bits[reg])
		return -EINVAL;
	if (afe->capturing && family->port_on_pixel_bus)
		return -EBUSY;

	return ccd_afe_write_all(afe, &write, 1);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_reg_access);

ssize_t ccd_afe_choice_read(struct iio_dev *indio_dev, uintptr_t private,
			    const struct iio_chan_spec *chan, char *buf)
{
	const struct ccd_afe_choice *choice = (const void *)private;
	struct ccd_afe *afe = iio_priv(indio_dev);
	const u8 *code;

	guard(mutex)(&afe->lock);

	/* debugfs can write a value that has no name. */
	code = memchr(choice->codes, ccd_afe_get(afe, choice->field), choice->names.num_items);
	if (!code)
		return -EINVAL;

	return sysfs_emit(buf, "%s\n", choice->names.items[code - choice->codes]);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_choice_read);

ssize_t ccd_afe_choice_write(struct iio_dev *indio_dev, uintptr_t private,
			     const struct iio_chan_spec *chan, const char *buf, size_t len)
{
	const struct ccd_afe_choice *choice = (const void *)private;
	struct ccd_afe *afe = iio_priv(indio_dev);
	int index;

	index = __sysfs_match_string(choice->names.items, choice->names.num_items, buf);
	if (index < 0)
		return index;

	guard(mutex)(&afe->lock);

	if (afe->capturing && choice->spoils_capture)
		return -EBUSY;

	return ccd_afe_set(afe, choice->field, choice->codes[index]) ?: len;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_choice_write);

ssize_t ccd_afe_text_read(struct iio_dev *indio_dev, uintptr_t private,
			  const struct iio_chan_spec *chan, char *buf)
{
	return sysfs_emit(buf, "%s\n", (const char *)private);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_text_read);

int ccd_afe_write_raw_get_fmt(struct iio_dev *indio_dev,
			      const struct iio_chan_spec *chan, long info)
{
	return info == IIO_CHAN_INFO_HARDWAREGAIN ? IIO_VAL_INT_PLUS_MICRO_DB : IIO_VAL_INT;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_write_raw_get_fmt);
