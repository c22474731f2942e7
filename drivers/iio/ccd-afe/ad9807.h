/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef AD9807_H
#define AD9807_H

#include <linux/bits.h>
#include <linux/types.h>

struct ad9807_mpu;
struct device;
struct regmap;

#define AD9807_REG_CONFIG	0
#define AD9807_REG_CONFIG2	1
#define AD9807_REG_PGA		2
#define AD9807_REG_ODD		3
#define AD9807_REG_EVEN		4
#define AD9807_REG_OFFSET	5
#define AD9807_REG_BAYER	7

#define AD9807_CONFIG_POINTER	GENMASK(7, 6)

/*
 * Registers 2 to 5 exist once for each colour, behind the colour pointer. The
 * regmap shows red's at 0x02, green's at 0x0a and blue's at 0x12.
 */
#define AD9807_REG_ADDRESS	GENMASK(2, 0)
#define AD9807_REG_COLOUR	GENMASK(4, 3)
#define AD9807_BANKED(colour, reg)	((colour) << 3 | (reg))

struct ad9807_mpu *ad9807_mpu_get(struct device *dev);
struct regmap *ad9807_mpu_regmap(struct ad9807_mpu *mpu);
bool ad9807_mpu_can_read(struct ad9807_mpu *mpu);
int ad9807_mpu_set_output(struct ad9807_mpu *mpu, bool on);

#endif
