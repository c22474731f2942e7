// SPDX-License-Identifier: GPL-2.0-only
/* The three channels of the AD9807 and AD9805. Those of the AD9826 are in mux_test.c. */

#include "lib/fixture.h"

#define NEEDS_COLOUR_MODELS() \
	do { NEEDS_FAMILY(FAMILY_AD9807); NEEDS_MODELS(); NEEDS_CAPTURE(); } while (0)

static const double level_mv[] = { 300, 500, 700 };

struct colour {
	int code, bias, balance[2];
};

static void apply(int channel, const struct colour *colour)
{
	set_number(in(channel, "hardwaregain"), afe.sheet->modes->db(colour->code));
	set_number(in(channel, "calibbias"), colour->bias);
	set_number(in(channel, "calibbias_even"), colour->balance[0]);
	set_number(in(channel, "calibbias_odd"), colour->balance[1]);
}

/* The datasheet's overall transfer function */
static double transfer(double mv, const struct colour *colour, int odd)
{
	double gain = pow(10, afe.sheet->modes->db(colour->code) / 20);

	return (mv + colour->bias * 100.0 / 255) * gain / get_number("in_voltage_input_span") *
	       BIT(afe.sheet->bits) + colour->balance[odd];
}

static const struct colour colours[] = {
	{ 15, -204, { 127, -60 } }, { 3, 51, { -9, 40 } }, { 9, -70, { -28, -128 } },
};

CHIP_TEST(each_colour_has_its_own_corrections)
{
	NEEDS_COLOUR_MODELS();

	model("source dc:300,500,700");
	for (int sha = 0; sha < 2; sha++) {
		const uint16_t *samples;

		set("in_voltage_mode", sha ? "sha" : "cds");
		for (int c = 0; c < 3; c++)
			apply(c, &colours[c]);

		samples = grab(7, 4);
		for (int i = 0; i < 12; i++)
			EXPECT_TRUE(close_to(samples[i], transfer(level_mv[i % 3], &colours[i % 3],
								  i / 3 % 2), 1));
	}
}

CHIP_TEST(one_channel_is_the_colour_asked_for)
{
	NEEDS_COLOUR_MODELS();

	model("source dc:300,500,700");
	for (int c = 0; c < 3; c++)
		apply(c, &colours[c]);

	for (int i = 0; i < 18; i++) {
		int wanted = i / 3 % 3, written_last = i % 3;

		set("in_voltage_mode", i < 9 ? "cds" : "sha");
		set(in(written_last, "calibbias"), "1");
		apply(written_last, &colours[written_last]);
		EXPECT_TRUE(close_to(grab(BIT(wanted), 4)[1],
				     transfer(level_mv[wanted], &colours[wanted], 1), 1));
	}
}

CHIP_TEST(bayer_starts_on_a_green_red_line)
{
	NEEDS_COLOUR_MODELS();

	/* Each capture ends after an odd number of lines. */
	model("source dc:300,500,700");
	set_geometry(4, 2);
	model("limit 20");
	set("in_voltage_mode", "bayer");
	apply(1, &colours[1]);
	apply(2, &colours[2]);

	for (int capture = 0; capture < 3; capture++) {
		const uint16_t *samples = grab(BIT(1), 8);

		/* Red goes through the blue channel, and every pixel is even. */
		EXPECT_TRUE(close_to(samples[0], transfer(500, &colours[1], 0), 1));
		EXPECT_TRUE(close_to(samples[1], transfer(300, &colours[2], 0), 1));
		EXPECT_TRUE(close_to(samples[4], transfer(700, &colours[2], 0), 1));
		EXPECT_TRUE(close_to(samples[5], transfer(500, &colours[1], 0), 1));
	}
}

static bool refused(unsigned int mask, const char *cause)
{
	log_mark();

	return !try_start(mask, 16) && errno == EINVAL && logged_once(cause);
}

CHIP_TEST(channel_masks)
{
	NEEDS_FAMILY(FAMILY_AD9807);
	NEEDS_CAPTURE();
	NEEDS(get_number("in_voltage_sampling_frequency") <= 5e6, "too fast for red alone");

	for (unsigned int mask = 1; mask <= 7; mask++) {
		if (__builtin_popcount(mask) != 2)
			grab(mask, 16);
		else
			EXPECT_TRUE(refused(mask, "not two"));
	}

	set("in_voltage_mode", "bayer");
	for (unsigned int mask = 1; mask <= 7; mask++)
		if (mask != BIT(1))
			EXPECT_TRUE(refused(mask, "voltage1 alone"));
}

CHIP_TEST(red_alone_is_slower)
{
	NEEDS_COLOUR_MODELS();
	NEEDS(!try_set("in_voltage_sampling_frequency", "5000001"), "the clock is fixed");

	EXPECT_TRUE(refused(BIT(0), "red alone"));
	EXPECT_EQ(16, counting(grab(BIT(2), 16), 16, 0));
}

CHIP_TEST(the_clamp_mode_returns_with_cds)
{
	NEEDS_FAMILY(FAMILY_AD9807);

	set("in_voltage_clamp_mode", "pixel");
	set("in_voltage_mode", "sha");
	EXPECT_EQ(2, cached_register(1) >> 6);
	EXPECT_STREQ("pixel", get("in_voltage_clamp_mode"));
	set("in_voltage_mode", "cds");
	EXPECT_EQ(1, cached_register(1) >> 6);

	set("in_voltage_mode", "sha");
	set("in_voltage_clamp_mode", "line");
	EXPECT_EQ(2, cached_register(1) >> 6);
	set("in_voltage_mode", "bayer");
	EXPECT_EQ(0, cached_register(1) >> 6);
}

/* The board's reference is 1.5 V. */
CHIP_TEST(an_external_reference_is_the_only_span)
{
	NEEDS_MODELS();
	NEEDS(afe_has_property("vref-supply"), "no external reference");

	EXPECT_STREQ("3000", get("in_voltage_input_span_available"));
	EXPECT_EQ(-EINVAL, try_set("in_voltage_input_span", "4000"));
}

TEST_HARNESS_MAIN
