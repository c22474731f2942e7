// SPDX-License-Identifier: GPL-2.0-only
/*
 * AD9807 and AD9805. A colour's registers are kept at address + 8 x colour.
 *
 * One GPIO access takes far longer than any figure of the port's timing table,
 * so a setup or hold time is broken only by pins that change together.
 */

#include "chips/chip.h"

enum { CONFIG, CONFIG2, PGA, ODD, EVEN, OFFSET, RESERVED, BAYER };

static unsigned int pointer(const struct chip *chip)
{
	return bits_of(chip->regs[CONFIG], 7, 6);
}

static unsigned int *addressed(struct chip *chip, unsigned int address)
{
	if (address < PGA || address > OFFSET)
		return &chip->regs[address];

	if (pointer(chip) == 3)
		chip_complain(chip, "the colour pointer has its reserved value");

	return &chip->regs[address + 8 * (pointer(chip) % 3)];
}

/* The datasheet promises nothing of the registers at power-on. */
static void ad9807_reset(struct chip *chip)
{
	chip_scramble(chip, 9807);
}

static bool several(unsigned int bits)
{
	return bits & (bits - 1);
}

static bool reserved(unsigned int address, unsigned int value)
{
	switch (address) {
	case CONFIG:
		return several(value & 0x07) || several(value & 0x38) || value >> 6 == 3;
	case CONFIG2:
		return several(value & 0x1c) || !(value & 0x1c) || value & 0x20 || value >> 6 == 3;
	case PGA:
		return value > 15;
	case BAYER:
		return value > 1;
	default:
		return address == RESERVED;
	}
}

static void ad9807_write(struct chip *chip, unsigned int address, unsigned int value)
{
	if (reserved(address, value))
		chip_complain(chip, "0x%02x is reserved in register %u", value, address);
	if (address == CONFIG2 && !(value & BIT(4)) != !(chip->options & WITH_VREF))
		chip_complain(chip, "the reference selected is not the board's");

	*addressed(chip, address) = value;
	if (address == CONFIG2)
		chip->latched_colour = pointer(chip);
	if (address == BAYER)
		chip->blue_line = false;
}

static bool low(struct pins pins, enum pin pin)
{
	return !(pins.level & BIT(pin));
}

static void ad9807_pins(struct chip *chip, struct pins old)
{
	const uint32_t strobes = BIT(PIN_WRB) | BIT(PIN_RDB);
	struct pins in = chip->in;
	uint32_t changed = (old.level ^ in.level) | ((old.driven ^ in.driven) & PINS_MPU);
	unsigned int address = bits_of(in.level, PIN_A0 + 2, PIN_A0);
	bool selected = low(in, PIN_CSB), writing = selected && low(in, PIN_WRB);
	bool reading = selected && low(in, PIN_RDB);
	bool strobing = (old.level & in.level & strobes) != strobes;

	if (strobing && (selected || low(old, PIN_CSB)) &&
	    changed & (PINS_A | PINS_MPU | BIT(PIN_CSB)))
		chip_complain(chip, "address, data or CSB changes within a strobe");
	if (writing && reading)
		chip_complain(chip, "RDB and WRB are low together");
	if (selected && !reading && low(in, PIN_OEB))
		chip_complain(chip, "CSB is low while OEB is");
	if (selected && chip->capturing)
		chip_complain(chip, "register access during a capture");
	if (writing && (in.driven & PINS_MPU) != PINS_MPU)
		chip_complain(chip, "data lines float in a write");

	if (selected && changed & in.level & strobes && chip_accessible(chip) &&
	    changed & BIT(PIN_WRB))
		ad9807_write(chip, address, in.level & PINS_MPU);

	chip->out.driven = chip->powered && (reading || low(in, PIN_OEB)) ? PINS_MPU : 0;
	chip->out.level = reading ? *addressed(chip, address) : 0;
	if (chip->out.driven & in.driven)
		chip_complain(chip, "the host drives MPU<7:0> against the chip");
}

#define TIMING(pulses, t_c2c1, t_stl) {								\
	.samplers = (pulses), .adcclk = 50, .pulse = 30, .quiet = 20, .reference_to_video = 20,	\
	.video_to_reference = (t_c2c1), .adcclk_to_reference = 35, .settle = (t_stl),		\
	.setup = 15, .output_delay = 15,							\
}

static void describe_clocks(const struct chip *chip, struct path *path, bool cds)
{
	static const struct timing timings[2][2] = {
		{ TIMING(1, 0, 30), TIMING(1, 0, 60) },
		{ TIMING(2, 40, 30), TIMING(2, 80, 60) },
	};
	unsigned int config = chip->regs[CONFIG];

	path->timing = &timings[cds][path->scan == SCAN_RGB];
	path->latency = 6;
	path->samplers_high = true;
	path->inverted = path->scan == SCAN_ONE_COLOUR && path->order[0] == RED;
	path->extra_gain = config & BIT(0) ? 7 : config & BIT(1) ? 3 : config & BIT(2) ? 1 : 0;
	path->offset_bits = config & BIT(3) ? 10 : config & BIT(4) ? 9 : config & BIT(5) ? 8 : 0;
}

static void ad9807_path(const struct chip *chip, struct path *path)
{
	unsigned int config2 = chip->regs[CONFIG2];
	bool cds = config2 & BIT(0), single = config2 & BIT(1), bayer = chip->regs[BAYER] & 1;
	double span_mv = config2 & BIT(2) ? 4000 : config2 & BIT(3) ? 2000 : 2 * VREF_MV;

	if (reserved(CONFIG, chip->regs[CONFIG]) || reserved(CONFIG2, config2))
		chip_complain(chip, "capture before the configuration has been written");
	if (chip_pin(chip, PIN_OEB))
		chip_complain(chip, "capture with OEB high");
	if (!cds && config2 >> 6 != 2)
		chip_complain(chip, "the clamp must be off in SHA mode");
	if (bayer && !cds)
		chip_complain(chip, "Bayer mode needs CDS");
	/* "At the time of the last write" can be read either way. */
	if (single && chip->latched_colour != pointer(chip))
		chip_complain(chip, "the pointer has moved since single-channel mode was set");

	path->scan = bayer ? SCAN_BAYER : single ? SCAN_ONE_COLOUR : SCAN_RGB;
	if (single)
		path->order[0] = pointer(chip) % 3;
	chip_check_clock(chip, path->scan == SCAN_ONE_COLOUR && path->order[0] == RED ? 5 : 6);
	describe_clocks(chip, path, cds);

	for (int c = RED; c <= BLUE; c++) {
		const unsigned int *regs = &chip->regs[8 * c];
		double gain = 4 / (1 + 3 * (15.0 - (regs[PGA] & 15)) / 15);

		path->lsb_per_mv[c] = gain / span_mv * BIT(chip->kind->bits);
		path->black_lsb[c] = (-80 + 100.0 * regs[OFFSET] / 255) * path->lsb_per_mv[c];
		path->even_odd_lsb[c][0] = (int8_t)regs[EVEN];
		path->even_odd_lsb[c][1] = (int8_t)regs[bayer ? EVEN : ODD];
	}
}

#define COMMON						\
	.supplies = { "avdd", "dvdd", "drvdd" },	\
	.supply_mv = 5000,				\
	.clock_hz = 5000000,				\
	.white_mv = 3600,				\
	.options = WITH_NO_RD | WITH_VREF,		\
	.registers = 0x3c3cbf,				\
	.reset = ad9807_reset,				\
	.pins = ad9807_pins,				\
	.path = ad9807_path

const struct chip_kind ad9807 = { COMMON, .name = "ad9807", .bits = 12 };
const struct chip_kind ad9805 = { COMMON, .name = "ad9805", .bits = 10 };
