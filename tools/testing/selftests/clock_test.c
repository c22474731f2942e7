// SPDX-License-Identifier: GPL-2.0-only
/* sampling_frequency on a clock that gives only some rates, as a Zynq's FCLK does */

#include "lib/fixture.h"

#define MIN_HZ		10000
#define ZYNQ_PLL_HZ	(30 * 33333333L)

static long write_rate(long hz)
{
	set_number(in(0, "sampling_frequency"), hz);

	return get_number(in(0, "sampling_frequency"));
}

/* Every order of magnitude is as likely, and so are the two ends. */
static long any_rate(const struct mode *mode)
{
	return MIN_HZ * pow(mode->max_hz / MIN_HZ, fmin(fmax(pick(1100) / 1000.0 - 0.05, 0), 1));
}

static void enter(const struct mode *mode)
{
	write_rate(1000000);
	set(in(0, "mode"), mode->name);
}

CHIP_TEST(a_rate_that_is_read_can_be_written_back)
{
	double range[3];

	NEEDS(get_range(in(0, "sampling_frequency"), range), "the clock is fixed");

	for_each_mode(mode, afe.sheet) {
		enter(mode);
		for (int i = 0; i < rounds(25, 300); i++) {
			long rate = write_rate(any_rate(mode));

			ASSERT_LE(rate, mode->max_hz);
			ASSERT_EQ(rate, write_rate(rate));
			write_rate(any_rate(mode));
			ASSERT_EQ(rate, write_rate(rate));
		}
	}
}

static bool has_zynq_dividers(void)
{
	return !access(fmt("/sys/firmware/devicetree/base/bus/clock@400%d3000/%s", afe.slot,
			   "ccd-afe,zynq-dividers"), F_OK);
}

/* Tries both dividers, of 1 to 63. The kernel rounds a divider's rate up. */
static long least_error(long wanted, long max, int ticks)
{
	long least = LONG_MAX;

	for (int first = 1; first < 64; first++) {
		for (int second = 1; second < 64; second++) {
			long rate = (ZYNQ_PLL_HZ + first * second - 1) / (first * second) / ticks;

			if (rate >= MIN_HZ && rate <= max && labs(rate - wanted) < least)
				least = labs(rate - wanted);
		}
	}

	return least;
}

CHIP_TEST(any_rate_gives_the_nearest_that_is_allowed)
{
	int ticks = has("timing_ticks") ? get_number("timing_ticks") : 1;

	NEEDS(has_zynq_dividers(), "needs vboard --with zynq-clock");

	for_each_mode(mode, afe.sheet) {
		enter(mode);
		for (int i = 0; i < rounds(25, 300); i++) {
			long wanted = i ? any_rate(mode) : mode->max_hz;

			ASSERT_EQ(least_error(wanted, mode->max_hz, ticks),
				  labs(write_rate(wanted) - wanted));
		}
		write_rate(mode->max_hz);
		EXPECT_TRUE(captures_counter());
		EXPECT_TRUE(registers_agree());
	}
}

CHIP_TEST(rates_that_a_zynq_cannot_give_exactly)
{
	NEEDS(has_zynq_dividers(), "needs vboard --with zynq-clock");
	NEEDS_FAMILY(FAMILY_AD9803);

	EXPECT_EQ(17857142 + !has("timing_ticks"), write_rate(18000000));
	EXPECT_EQ(12499999 + !has("timing_ticks"), write_rate(12500000));
}

TEST_HARNESS_MAIN
