// SPDX-License-Identifier: GPL-2.0-only
/* AD9803 and AD9806. Single letters are the datasheets' names for the fields. */

#include <math.h>

#include "chips/chip.h"

enum { MODES = 1, PGA = 2, DAC1 = 3, DAC2 = 4, MODES2 = 7 };
enum { A_ADC, A_AUX, A_AUXMID, A_CCD };
enum { D_NORMAL, D_HIGH_SPEED, D_STANDBY, D_SHUTDOWN };

/* PGACONT1 at 0.7 V and PGACONT2 at 1.5 V */
#define ANALOG_GAIN_DB	4.5

static void ad9803_reset(struct chip *chip)
{
	chip->regs[MODES] = A_CCD << 8;
}

static void ad9803_write(struct chip *chip, unsigned int address, unsigned int value)
{
	if (address == MODES2 && value & BIT(1))
		chip_complain(chip, "bit D1 of MODES2 must be 0");
	chip->regs[address] = value;
}

static int64_t ad9803_recovery(const struct chip *chip)
{
	unsigned int d = bits_of(chip->regs[MODES], 3, 2);

	if (d == D_SHUTDOWN)
		return 3 * MS;

	return d == D_STANDBY || chip_pin(chip, PIN_STBY) ? 1 * MS : 0;
}

static const struct timing ccd_timing = {
	.samplers = 2, .has_clamps = true, .adcclk = 20, .pulse = 10, .sample_to_sample = 20,
	.inhibit = 15, .clpdm = 1000, .clpob_pixels = 10, .output_delay = 20,
};

static const struct timing aux_timing = { .output_delay = 20 };

static void common_path(const struct chip *chip, struct path *path, double db, bool may_hurry)
{
	static const int clamp_lsb[] = { 32, 48, 64, 16 };
	static const int output[] = { -1, 0x155, 0x2aa, 0x3ff };
	unsigned int modes = chip->regs[MODES];
	bool high_speed = bits_of(modes, 3, 2) == D_HIGH_SPEED;

	if (high_speed && !may_hurry)
		chip_complain(chip, "this mode has no high-speed state");
	chip_check_clock(chip, high_speed ? 28.6 : 18);
	serial_set_polarity(chip, path, modes & BIT(5), modes & BIT(4));

	path->lsb_per_mv[0] = pow(10, db / 20) * 1024 / 1000;
	path->black_lsb[0] = clamp_lsb[bits_of(modes, 1, 0)];
	path->fixed = output[bits_of(modes, 7, 6)];
}

static void ad9803_path(const struct chip *chip, struct path *path)
{
	static const double ccd[][2] = {
		{ 0, -1.5 }, { 207, 4 }, { 437, 15 }, { 688, 26 }, { 1023, 32 },
	};
	unsigned int a = bits_of(chip->regs[MODES], 9, 8), f = chip->regs[PGA];
	double db;

	if (a == A_ADC)
		db = 0;
	else if (!(chip->regs[MODES2] & BIT(2)))
		db = ANALOG_GAIN_DB;
	else if (a == A_AUX)
		db = -3.5 + 14.0 * (f >> 2) / 255;
	else
		db = polyline(ccd, f);

	common_path(chip, path, db, a == A_AUX);
	path->black_lsb[0] += 2;
	path->timing = a > A_AUX ? &ccd_timing : &aux_timing;
	path->latency = a <= A_AUX ? 4 : chip->regs[MODES2] & BIT(3) ? 5 : 7;
}

static double auxmid_rise_db(unsigned int code)
{
	return 20 * log10((146.0 + code) / (1170.0 - code));
}

static void ad9806_path(const struct chip *chip, struct path *path)
{
	unsigned int a = bits_of(chip->regs[MODES], 9, 8), f = chip->regs[PGA];
	double db = 0;

	if ((a == A_AUX || a == A_AUXMID) && f < 512)
		chip_complain(chip, "gain code %u is below this mode's range", f);

	if (a == A_CCD)
		db = vga_db(f) - 2.4;
	else if (a == A_AUXMID)
		db = auxmid_rise_db(f) - 4;
	else if (a == A_AUX)
		db = 17 * auxmid_rise_db(f & ~3) / auxmid_rise_db(1020) - 2;

	common_path(chip, path, db, a == A_AUX || a == A_ADC);
	if (a == A_AUXMID)
		path->black_lsb[0] = 512;
	path->timing = a == A_CCD ? &ccd_timing : &aux_timing;
	path->latency = 9;
}

static double ad9803_dac_mv(const struct chip *chip, unsigned int dac)
{
	if (!(chip->regs[MODES2] & BIT(0)))
		return 0;

	return 100 + (chip->kind->supply_mv - 200.0) * (chip->regs[DAC1 + dac] & 0xff) / 255;
}

#define COMMON									\
	.bits = 10,								\
	.supplies = { "acvdd", "advdd", "dvdd", "drvdd" },			\
	.supply_mv = 3000,							\
	.clock_hz = 18000000,							\
	.white_mv = 900,							\
	.head_bits = 4,								\
	.data_bits = 10,							\
	.registers = BIT(MODES) | BIT(PGA) | BIT(DAC1) | BIT(DAC2) | BIT(MODES2),	\
	.reset = ad9803_reset,							\
	.write = ad9803_write,							\
	.pins = serial_pins,							\
	.recovery = ad9803_recovery,						\
	.dac_mv = ad9803_dac_mv

const struct chip_kind ad9803 = {
	COMMON,
	.name = "ad9803",
	.options = WITH_STANDBY | WITH_ACTIVE_HIGH | WITH_EXTERNAL_GAIN,
	.path = ad9803_path,
};

const struct chip_kind ad9806 = {
	COMMON,
	.name = "ad9806",
	.options = WITH_STANDBY | WITH_ACTIVE_HIGH,
	.path = ad9806_path,
};
