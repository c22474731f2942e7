// SPDX-License-Identifier: GPL-2.0-only
/*
 * The parallel port of the AD9807 and AD9805, on GPIOs, as a regmap bus.
 *
 * MPU<7:0> are also the converter's outputs. They are driven from here only
 * for the length of a write, and only while OEB is high.
 */

#include <linux/bitfield.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/regmap.h>

#include "ad9807.h"
#include "ccd-afe-colour.h"
#include "compat.h"

#define AD9807_DATA_LINES	8
#define AD9807_ADDRESS_LINES	3

#define AD9807_T_SETUP_NS	15	/* t_AS, t_DS, t_CSS */
#define AD9807_T_HOLD_NS	15	/* t_AH, t_DH, t_CSH; covers t_HZ and t_EDV */
#define AD9807_T_WRITE_NS	25	/* t_PWW */
#define AD9807_T_READ_NS	50	/* t_PWR; covers t_DD */

/* The chip driver's lock guards all of this. */
struct ad9807_mpu {
	struct device *dev;
	struct gpio_desc *data[AD9807_DATA_LINES];
	struct gpio_desc *address[AD9807_ADDRESS_LINES];
	struct gpio_desc *cs;
	struct gpio_desc *wr;
	struct gpio_desc *rd;
	struct gpio_desc *oe;
	/* The configuration register as the regmap knows it */
	u8 config;
	/* A failed cycle may have left the colour pointer elsewhere. */
	bool pointer_lost;
	bool output_on;
};

static int ad9807_mpu_release_data(struct ad9807_mpu *mpu)
{
	int ret = 0;

	for (unsigned int i = 0; i < AD9807_DATA_LINES; i++)
		ret = gpiod_direction_input(mpu->data[i]) ?: ret;

	return ret;
}

static int ad9807_mpu_set_address(struct ad9807_mpu *mpu, unsigned int reg)
{
	unsigned long bits = FIELD_GET(AD9807_REG_ADDRESS, reg);

	return gpiod_set_array_value_cansleep(AD9807_ADDRESS_LINES, mpu->address, NULL, &bits);
}

static void ad9807_mpu_begin(struct ad9807_mpu *mpu, struct gpio_desc *strobe, unsigned int ns)
{
	gpiod_set_value_cansleep(mpu->cs, 1);
	ndelay(AD9807_T_SETUP_NS);
	gpiod_set_value_cansleep(strobe, 1);
	ndelay(ns);
}

static void ad9807_mpu_end(struct ad9807_mpu *mpu, struct gpio_desc *strobe)
{
	gpiod_set_value_cansleep(strobe, 0);
	ndelay(AD9807_T_HOLD_NS);
	gpiod_set_value_cansleep(mpu->cs, 0);
}

static int ad9807_mpu_write_cycle(struct ad9807_mpu *mpu, unsigned int reg, u8 val)
{
	int ret, released;

	ret = ad9807_mpu_set_address(mpu, reg);
	for (unsigned int i = 0; i < AD9807_DATA_LINES && !ret; i++)
		ret = gpiod_direction_output(mpu->data[i], !!(val & BIT(i)));

	if (!ret) {
		ad9807_mpu_begin(mpu, mpu->wr, AD9807_T_WRITE_NS);
		ad9807_mpu_end(mpu, mpu->wr);
	}
	released = ad9807_mpu_release_data(mpu);

	return ret ?: released;
}

static int ad9807_mpu_read_cycle(struct ad9807_mpu *mpu, unsigned int reg, unsigned int *val)
{
	unsigned long bits = 0;
	int ret;

	ret = ad9807_mpu_set_address(mpu, reg);
	if (ret)
		return ret;

	ad9807_mpu_begin(mpu, mpu->rd, AD9807_T_READ_NS);
	ret = gpiod_get_array_value_cansleep(AD9807_DATA_LINES, mpu->data, NULL, &bits);
	ad9807_mpu_end(mpu, mpu->rd);
	*val = bits;

	return ret;
}

static bool ad9807_mpu_is_banked(unsigned int reg)
{
	reg = FIELD_GET(AD9807_REG_ADDRESS, reg);

	return reg >= AD9807_REG_PGA && reg <= AD9807_REG_OFFSET;
}

/*
 * The colour pointer also picks the input of single-channel mode, so it goes
 * back after each access. regmap's own paging would leave it moved, and reads
 * the selector from the chip during a sync.
 */
static int ad9807_mpu_write(void *context, unsigned int reg, unsigned int val)
{
	struct ad9807_mpu *mpu = context;
	u8 moved = mpu->config;
	int ret = 0;

	if (mpu->output_on)
		return -EBUSY;

	if (reg == AD9807_REG_CONFIG)
		mpu->config = val;
	if (!ad9807_mpu_is_banked(reg))
		return ad9807_mpu_write_cycle(mpu, reg, val);

	u8p_replace_bits(&moved, FIELD_GET(AD9807_REG_COLOUR, reg), AD9807_CONFIG_POINTER);
	if (moved != mpu->config || mpu->pointer_lost)
		ret = ad9807_mpu_write_cycle(mpu, AD9807_REG_CONFIG, moved);
	if (!ret)
		ret = ad9807_mpu_write_cycle(mpu, reg, val);
	if (!ret && moved != mpu->config)
		ret = ad9807_mpu_write_cycle(mpu, AD9807_REG_CONFIG, mpu->config);
	mpu->pointer_lost = ret;

	return ret;
}

static int ad9807_mpu_read(void *context, unsigned int reg, unsigned int *val)
{
	struct ad9807_mpu *mpu = context;

	/* Reads come from the cache; the one at probe needs no colour. */
	if (!mpu->rd || mpu->output_on || ad9807_mpu_is_banked(reg))
		return -EOPNOTSUPP;

	return ad9807_mpu_read_cycle(mpu, reg, val);
}

bool ad9807_mpu_can_read(struct ad9807_mpu *mpu)
{
	return mpu->rd;
}

/* Gives the pins to the converter, or takes them back. */
int ad9807_mpu_set_output(struct ad9807_mpu *mpu, bool on)
{
	int ret;

	/* A write that failed may have left a line driven. */
	ret = on ? ad9807_mpu_release_data(mpu) : 0;
	if (ret)
		return ret;

	gpiod_set_value_cansleep(mpu->oe, on);
	ndelay(AD9807_T_HOLD_NS);
	mpu->output_on = on;

	return 0;
}

static const struct regmap_bus ad9807_mpu_bus = {
	.reg_write = ad9807_mpu_write,
	.reg_read = ad9807_mpu_read,
};

/* Keeps regmap's debugfs files off the port. */
static bool ad9807_mpu_precious(struct device *dev, unsigned int reg)
{
	return true;
}

static const struct regmap_config ad9807_mpu_config = {
	.reg_bits = 5,
	.val_bits = 8,
	.max_register = AD9807_BANKED(CCD_AFE_BLUE, AD9807_REG_OFFSET),
	.precious_reg = ad9807_mpu_precious,
	.cache_type = REGCACHE_MAPLE,
};

struct regmap *ad9807_mpu_regmap(struct ad9807_mpu *mpu)
{
	return devm_regmap_init(mpu->dev, &ad9807_mpu_bus, mpu, &ad9807_mpu_config);
}

/* Line by line: gpiod_get_array() keeps the first for ever if it runs out of memory. */
static int ad9807_mpu_get_bus(struct device *dev, const char *name, struct gpio_desc **bus,
			      int lines, enum gpiod_flags flags)
{
	int count = max(gpiod_count(dev, name), 0);

	if (count != lines)
		return dev_err_probe(dev, -EINVAL, "%s-gpios has %d lines, not %d\n",
				     name, count, lines);

	for (int i = 0; i < lines; i++) {
		bus[i] = devm_gpiod_get_index(dev, name, i, flags);
		if (IS_ERR(bus[i]))
			return dev_err_probe(dev, PTR_ERR(bus[i]), "cannot get %s-gpios\n", name);
	}

	return 0;
}

static int ad9807_mpu_get_strobe(struct device *dev, const char *name, struct gpio_desc **gpio)
{
	*gpio = devm_gpiod_get(dev, name, GPIOD_OUT_LOW);
	if (IS_ERR(*gpio))
		return dev_err_probe(dev, PTR_ERR(*gpio), "cannot get %s-gpios\n", name);

	return 0;
}

struct ad9807_mpu *ad9807_mpu_get(struct device *dev)
{
	struct ad9807_mpu *mpu;
	int ret;

	mpu = devm_kzalloc(dev, sizeof(*mpu), GFP_KERNEL);
	if (!mpu)
		return ERR_PTR(-ENOMEM);

	mpu->dev = dev;

	/* In this order, whatever a boot loader left on the pins ends without a write. */
	ret = ad9807_mpu_get_strobe(dev, "cs", &mpu->cs) ?:
	      ad9807_mpu_get_strobe(dev, "oe", &mpu->oe) ?:
	      ad9807_mpu_get_strobe(dev, "wr", &mpu->wr);
	if (ret)
		return ERR_PTR(ret);

	mpu->rd = devm_gpiod_get_optional(dev, "rd", GPIOD_OUT_LOW);
	if (IS_ERR(mpu->rd))
		return dev_err_cast_probe(dev, mpu->rd, "cannot get rd-gpios\n");

	ret = ad9807_mpu_get_bus(dev, "data", mpu->data, AD9807_DATA_LINES, GPIOD_IN) ?:
	      ad9807_mpu_get_bus(dev, "address", mpu->address, AD9807_ADDRESS_LINES,
				 GPIOD_OUT_LOW);
	if (ret)
		return ERR_PTR(ret);

	return mpu;
}
