// SPDX-License-Identifier: GPL-2.0-only
/* The serial port: RNW, three address bits, any zeros, then the data */

#include "chips/chip.h"

static unsigned int frame_bits(const struct chip *chip)
{
	return chip->kind->head_bits + chip->kind->data_bits;
}

/* The @count bits that have come after so many others, as a number */
static unsigned int field(const struct chip *chip, unsigned int first, unsigned int count)
{
	unsigned int bits = bits_of(chip->shifted, first + count - 1, first);

	return chip->kind->msb_first ? reversed(bits, count) : bits;
}

static void rising_sck(struct chip *chip, struct pins old)
{
	bool listening = !chip->out.driven && chip->clocks < frame_bits(chip);

	/* Turning the line around takes the host until here. */
	if (chip->in.driven & chip->out.driven)
		chip_complain(chip, "the host drives SDATA against the chip");
	if (listening && !(chip->in.driven & BIT(PIN_SDATA)))
		chip_complain(chip, "SDATA floats at clock %u", chip->clocks + 1);
	if ((old.level ^ chip->in.level) & (BIT(PIN_SDATA) | BIT(PIN_SL)))
		chip_complain(chip, "SDATA or SL changes as SCK rises");

	if (listening)
		chip->shifted |= chip_pin(chip, PIN_SDATA) << chip->clocks;
	chip->clocks++;
}

static void falling_sck(struct chip *chip)
{
	unsigned int head = chip->kind->head_bits;
	unsigned int value = chip->regs[field(chip, 1, 3)];

	if (chip->kind->msb_first)
		value = reversed(value, chip->kind->data_bits);

	if (!(chip->shifted & 1) || chip->clocks < head || !chip->powered)
		return;

	chip->out.driven = BIT(PIN_SDATA);
	chip->out.level = chip->clocks < frame_bits(chip) ?
			  (value >> (chip->clocks - head) & 1) << PIN_SDATA : 0;
}

static void end_of_frame(struct chip *chip)
{
	unsigned int head = chip->kind->head_bits, address = field(chip, 1, 3);

	if (!chip_accessible(chip))
		return;

	if (chip->clocks < frame_bits(chip))
		chip_complain(chip, "a short frame of %u clocks", chip->clocks);
	else if (chip->clocks > 16)
		chip_complain(chip, "a long frame of %u clocks", chip->clocks);
	else if (head > 4 && bits_of(chip->shifted, head - 1, 4))
		chip_complain(chip, "the bit after the address is not 0");
	else if (!(chip->kind->registers & BIT(address)))
		chip_complain(chip, "there is no register %u", address);
	else if (!(chip->shifted & 1))
		chip->kind->write(chip, address, field(chip, head, chip->kind->data_bits));
}

void serial_pins(struct chip *chip, struct pins old)
{
	bool sck_changed = (old.level ^ chip->in.level) & BIT(PIN_SCK);

	if (chip_pin(chip, PIN_SL)) {
		if (chip->clocks)
			end_of_frame(chip);
		chip->clocks = 0;
		chip->shifted = 0;
		chip->out.driven = 0;
	} else if (sck_changed && chip_pin(chip, PIN_SCK)) {
		rising_sck(chip, old);
	} else if (sck_changed) {
		falling_sck(chip);
	}
}

void serial_set_polarity(const struct chip *chip, struct path *path, bool sample_high,
			 bool clamp_high)
{
	bool wired_high = chip->options & WITH_ACTIVE_HIGH;

	path->samplers_high = sample_high;
	path->clamps_high = clamp_high;
	if (sample_high != wired_high || clamp_high != wired_high)
		chip_complain(chip, "the clock polarities are not those of the board's pulses");
}
