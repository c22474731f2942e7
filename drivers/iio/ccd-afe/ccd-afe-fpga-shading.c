// SPDX-License-Identifier: GPL-2.0-only
/* The capture core's table for the GAIN and OFFSET buses of the AD9807 and AD9805 */

#include <linux/device.h>
#include <linux/io.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "ccd-afe-fpga.h"

#define CCD_FPGA_GAIN_PINS	12
#define CCD_FPGA_OFFSET_PINS	8
#define CCD_FPGA_MAX_OFFSET	1023

/* Returns how many numbers @text holds, or an error. It is cut up. */
static int ccd_fpga_parse_numbers(char *text, u16 *numbers)
{
	int count = 0;

	for (char *word; (word = strsep(&text, " \t\r\n"));)
		if (*word && kstrtou16(word, 10, &numbers[count++]))
			return -EINVAL;

	return count;
}

/* "INDEX GAIN OFFSET GAIN OFFSET ...": the table ends with these entries. All or nothing. */
int ccd_fpga_table_write(struct ccd_fpga *core, const char *text)
{
	u16 *numbers __free(kfree) = kcalloc(strlen(text) / 2 + 1, sizeof(u16), GFP_KERNEL);
	char *copy __free(kfree) = kstrdup(text, GFP_KERNEL);
	unsigned int index;
	int count;

	if (!numbers || !copy)
		return -ENOMEM;

	count = ccd_fpga_parse_numbers(copy, numbers);
	index = numbers[0];
	if (count < 0 || count % 2 == 0 || index > core->table_size)
		return -EINVAL;
	if (index + count / 2 > core->table_room)
		return -EFBIG;
	for (int i = 1; i < count; i += 2)
		if (numbers[i] >= BIT(CCD_FPGA_GAIN_PINS) || numbers[i + 1] > CCD_FPGA_MAX_OFFSET)
			return -EINVAL;

	for (int i = 1; i < count; i += 2)
		core->table[index++] = (struct ccd_fpga_coefficient){ numbers[i], numbers[i + 1] };
	core->table_size = index;
	core->table_width = core->settings[CCD_FPGA_WIDTH];
	core->table_format = -1;

	return 0;
}

/*
 * The AD9805's GAIN bus is on the upper pins of the AD9807's. An offset of more
 * than 8 bits has its top on the lowest lines of that bus.
 */
static u32 ccd_fpga_pack(struct ccd_fpga_coefficient entry, const struct ccd_afe_clocking *chip)
{
	unsigned int absent = CCD_FPGA_GAIN_PINS - chip->gain_bits;
	unsigned int lent = chip->offset_bits ? chip->offset_bits - CCD_FPGA_OFFSET_PINS : 0;
	unsigned int offset = chip->offset_bits ? entry.offset : 0;
	u32 gain = min_t(u32, DIV_ROUND_CLOSEST(entry.gain, 1U << (absent + lent)),
			 BIT(chip->gain_bits - lent) - 1);

	gain = (gain << lent | offset >> CCD_FPGA_OFFSET_PINS) << absent;

	return gain << CCD_FPGA_OFFSET_PINS | offset % BIT(CCD_FPGA_OFFSET_PINS);
}

/* For the next capture, after ccd_fpga_program(). Logs a refusal. */
int ccd_fpga_table_load(struct ccd_fpga *core, const struct ccd_afe_clocking *chip)
{
	unsigned int line = core->settings[CCD_FPGA_WIDTH] * chip->colours, size = core->table_size;
	struct device *dev = core->afe->dev;

	/* The core then holds both buses at 0, which changes no sample. */
	if (!size || (!chip->uses_gain && !chip->offset_bits))
		return 0;

	if (core->table_width != core->settings[CCD_FPGA_WIDTH]) {
		dev_err(dev, "shading_table is for a frame_width of %d\n", core->table_width);
		return -EINVAL;
	}
	if (size != line && (size != 2 * line || core->settings[CCD_FPGA_HEIGHT] % 2)) {
		dev_err(dev, "shading_table has %u entries, but a line has %u samples\n",
			size, line);
		return -EINVAL;
	}

	if (core->table_format != chip->offset_bits) {
		core->table_format = -1;
		writel(0, core->regs + CCD_FPGA_SHADING_INDEX);
		for (unsigned int i = 0; i < size; i++) {
			if (chip->offset_bits && core->table[i].offset >> chip->offset_bits) {
				dev_err(dev, "shading_table's offset %u does not fit %u bits\n", i,
					chip->offset_bits);
				return -EINVAL;
			}
			writel(ccd_fpga_pack(core->table[i], chip),
			       core->regs + CCD_FPGA_SHADING_VALUE);
		}
		core->table_format = chip->offset_bits;
	}
	core->control |= CCD_FPGA_SHADING | (size > line ? CCD_FPGA_TWO_LINES : 0);

	return 0;
}
