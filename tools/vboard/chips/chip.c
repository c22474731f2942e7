// SPDX-License-Identifier: GPL-2.0-only
/* Power and timing rules that all the chips share */

#include <math.h>
#include <string.h>

#include "chips/chip.h"

/* The AD9843A's figures; the other datasheets have none. */
#define POWER_ON_RESET	(1 * MS)
#define POWER_ON_SETTLE	(15 * MS)

/* A source with no chip in front of it, for the benchmark's bare driver */
const struct chip_kind bare = {
	.name = "bare",
	.bits = 10,
	.clock_hz = 18000000,
	.white_mv = 900,
};

const struct chip_kind *chip_find(const char *name)
{
	static const struct chip_kind * const kinds[] = {
		&ad9803, &ad9806, &ad9843a, &ad9807, &ad9805, &ad9826, &ad9822, &bare,
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcasecmp(kinds[i]->name, name))
			return kinds[i];

	return NULL;
}

static void follow_power_state(struct chip *chip)
{
	int64_t recovery = chip->kind->recovery ? chip->kind->recovery(chip) : 0;

	if (recovery != chip->recovery && now_ns() + chip->recovery > chip->ready_at)
		chip->ready_at = now_ns() + chip->recovery;
	chip->recovery = recovery;
}

void chip_set_power(struct chip *chip, bool on)
{
	if (on == chip->powered)
		return;

	chip->powered = on;
	chip->power_ons += on;
	chip->powered_at = now_ns();
	chip->ready_at = chip->powered_at + POWER_ON_SETTLE;
	chip->out.driven = 0;
	chip->recovery = 0;
	memset(chip->regs, 0, sizeof(chip->regs));
	if (on && chip->kind->reset)
		chip->kind->reset(chip);
}

void chip_set_pins(struct chip *chip, struct pins pins)
{
	struct pins old = chip->in;

	chip->in = pins;
	if (chip->absent || chip->deaf || !chip->kind->pins) {
		chip->out.driven = 0;
		return;
	}
	chip->kind->pins(chip, old);
	follow_power_state(chip);
}

/* Counts an access, and says whether the chip can take it. */
bool chip_accessible(struct chip *chip)
{
	chip->accesses++;
	if (chip->powered && now_ns() >= chip->powered_at + POWER_ON_RESET)
		return true;

	chip_complain(chip, "register access %s", chip->powered ? "during the power-on reset" :
								  "without power");

	return false;
}

/* What another program might have left behind */
void chip_scramble(struct chip *chip, uint64_t seed)
{
	unsigned int mask = BIT(chip->kind->data_bits ?: 8) - 1;

	for (unsigned int i = 0; i < CHIP_REGS; i++)
		chip->regs[i] = mix(mix(seed) + i) & mask;
	chip->latched_colour = mix(seed) % 3;
	chip->blue_line = mix(seed) & BIT(8);
	follow_power_state(chip);
}

void chip_path(struct chip *chip, struct path *path)
{
	*path = (struct path){ .order = { RED, GREEN, BLUE }, .fixed = -1, .lsb_per_mv = { 1 } };

	/* The data lines are pulled up. */
	if (chip->absent)
		path->fixed = BIT(chip->kind->bits) - 1;
	if (chip->absent || !chip->kind->path)
		return;

	if (!chip->powered || chip->recovery)
		chip_complain(chip, "capture while powered down");
	else if (now_ns() < chip->ready_at)
		chip_complain(chip, "capture %lld us before the end of the recovery time",
			      (chip->ready_at - now_ns()) / US);

	chip->kind->path(chip, path);
}

void chip_check_clock(const struct chip *chip, double max_mhz)
{
	if (chip->clock_hz > round(max_mhz * 1e6))
		chip_complain(chip, "a clock of %u Hz is above this mode's %g MHz",
			      chip->clock_hz, max_mhz);
}

/* Straight lines through points that reach at least as far as x */
double polyline(const double points[][2], double x)
{
	while (x > points[1][0])
		points++;

	return points[0][1] + (points[1][1] - points[0][1]) * (x - points[0][0]) /
			      (points[1][0] - points[0][0]);
}

/* The gain equations of the AD9806 and AD9843A, without their constant */
double vga_db(unsigned int code)
{
	return code < 512 ? 20 * log10((658.0 + code) / (658.0 - code)) : 0.0354 * code;
}
