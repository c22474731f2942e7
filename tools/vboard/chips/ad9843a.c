// SPDX-License-Identifier: GPL-2.0-only
/* AD9843A */

#include <math.h>

#include "chips/chip.h"

enum { OPERATION, VGA, CLAMP, CONTROL, CDS };
enum { CCD_MODE, AUX1_MODE, AUX2_MODE, TEST_ONLY };

static void ad9843a_reset(struct chip *chip)
{
	static const unsigned int defaults[] = { [VGA] = 0x096, [CLAMP] = 0x080, [CDS] = 0 };

	for (unsigned int i = 0; i < ARRAY_SIZE(defaults); i++)
		chip->regs[i] = defaults[i];
}

static void ad9843a_write(struct chip *chip, unsigned int address, unsigned int value)
{
	if (address == OPERATION && ((value & 0x7c0) != 0x080 || (value & 3) == TEST_ONLY))
		chip_complain(chip, "0x%03x has reserved bits of Operation wrong", value);
	if (address == CONTROL && value & 0x187)
		chip_complain(chip, "0x%03x sets reserved bits of Control", value);

	chip->regs[address] = value;
	if (address == OPERATION && value & BIT(4))
		ad9843a_reset(chip);
}

static int64_t ad9843a_recovery(const struct chip *chip)
{
	static const int64_t times[] = { 0, 100 * US, 1 * MS, 3 * MS };
	unsigned int state = bits_of(chip->regs[OPERATION], 3, 2);

	return times[chip_pin(chip, PIN_STBY) && state < 2 ? 2 : state];
}

static double cds_db(const struct chip *chip)
{
	static const double curve[][2] = { { -32, -2 }, { -1, 4 }, { 31, 10 } };
	int code = bits_of(chip->regs[CDS], 5, 0);

	return chip->regs[CONTROL] & BIT(3) ? polyline(curve, code < 32 ? code : code - 64) : 4;
}

static const struct timing ccd_timing = {
	.samplers = 2, .has_clamps = true, .adcclk = 20, .pulse = 7, .sample_to_sample = 20,
	.inhibit = 10, .clpdm_pixels = 4, .clpob_pixels = 2, .output_delay = 16,
};

static const struct timing aux_timing = { .adcclk = 20, .output_delay = 16 };

static void ad9843a_path(const struct chip *chip, struct path *path)
{
	unsigned int mode = chip->regs[OPERATION] & 3, code = bits_of(chip->regs[VGA], 9, 0);
	unsigned int control = chip->regs[CONTROL];
	double db = vga_db(code) - 0.35;

	if (!(chip->regs[OPERATION] & BIT(7)))
		chip_complain(chip, "capture with bit D7 of Operation still 0");
	if (!(control & BIT(6)) != !(chip->options & WITH_FALLING_EDGE))
		chip_complain(chip, "DATACLK's edge is not the board's");
	serial_set_polarity(chip, path, control & BIT(4), control & BIT(5));
	chip_check_clock(chip, 20);

	if (mode == CCD_MODE)
		db += cds_db(chip);
	else if (mode == AUX2_MODE)
		db = code < 512 ? 0 : vga_db(code - 512);

	path->lsb_per_mv[0] = pow(10, db / 20) * 1024 / 2000;
	path->black_lsb[0] = mode == AUX1_MODE ? 512 : bits_of(chip->regs[CLAMP], 7, 0) / 4.0;
	path->timing = mode == CCD_MODE ? &ccd_timing : &aux_timing;
	path->latency = 9;
	path->falling_edge = control & BIT(6);
	if (control & BIT(9) || chip_pin(chip, PIN_THREE_STATE))
		path->fixed = 0x3ff;
}

const struct chip_kind ad9843a = {
	.name = "ad9843a",
	.bits = 10,
	.supplies = { "avdd1", "avdd2", "dvdd1", "dvdd2", "drvdd" },
	.supply_mv = 3000,
	.clock_hz = 18000000,
	.white_mv = 900,
	.options = WITH_STANDBY | WITH_ACTIVE_HIGH | WITH_THREE_STATE | WITH_FALLING_EDGE,
	.head_bits = 5,
	.data_bits = 11,
	.registers = 0x1f,
	.reset = ad9843a_reset,
	.write = ad9843a_write,
	.pins = serial_pins,
	.recovery = ad9843a_recovery,
	.path = ad9843a_path,
};
