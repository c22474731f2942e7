// SPDX-License-Identifier: GPL-2.0-only
/* Gains in dB, against the datasheets' curves */

#include "lib/fixture.h"

static int register_now(int address)
{
	return on_virtual_board() ? model_register(address) : cached_register(address);
}

static void walk(const char *attr, const struct mode *curve, int address, int mask)
{
	char *name = strdupa(attr);

	for (int code = curve->first_code; code <= curve->last_code; code++) {
		int wanted = (code & mask) << curve->shift;
		char text[32];

		set_number(name, curve->db(code));
		snprintf(text, sizeof(text), "%s", get(name));
		if (!close_to(atof(text), curve->db(code), 0.001) ||
		    register_now(address) != wanted)
			bail("%s: code %d is %d, and reads %s", curve->name, code,
			     register_now(address), text);

		set(name, text);
		if (register_now(address) != wanted)
			bail("%s: %s does not lead back to code %d", curve->name, text, code);
	}
}

CHIP_TEST(every_code)
{
	int stride = afe.sheet->family == FAMILY_AD9807 ? 8 : 1;

	NEEDS_GAIN();

	for_each_mode(mode, afe.sheet) {
		set(in(0, "mode"), mode->name);
		for (int i = 0; i < afe.sheet->channels; i++)
			walk(in(i, "hardwaregain"), mode,
			     afe.sheet->gain_register + stride * i, 1023);
	}
	if (afe.sheet->family == FAMILY_AD9843A)
		walk("in_voltage0_cds_gain", &ad9843a_cds, 4, 63);
}

static bool reads_nearest(const char *name, const struct mode *curve, double db)
{
	return close_to(get_number(name), curve->db(nearest_code(curve, db)), 0.001);
}

CHIP_TEST(each_mode_has_its_default_and_its_memory)
{
	const char *gain = "in_voltage0_hardwaregain";

	NEEDS_CHANNELS(1);
	NEEDS_GAIN();

	for_each_mode(mode, afe.sheet) {
		set("in_voltage0_mode", mode->name);
		EXPECT_TRUE(reads_nearest(gain, mode, mode->default_db));
		set_number(gain, mode->last_code ? 5 + mode->select : 0);
	}
	for_each_mode(mode, afe.sheet) {
		set("in_voltage0_mode", mode->name);
		EXPECT_TRUE(reads_nearest(gain, mode, 5 + mode->select));
	}
}

static void try_spellings(const char *name, const struct mode *curve)
{
	static const char * const spellings[] = {
		"6", "7dB", "8 dB\n", "+2.5", "-0.25", "-0.5", "-1.5 dB", "-1",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(spellings); i++) {
		if (atof(spellings[i]) < curve->db(curve->first_code))
			continue;

		set(name, spellings[i]);
		if (!reads_nearest(name, curve, atof(spellings[i])))
			bail("%s, written as %s", name, spellings[i]);
	}
}

CHIP_TEST(spellings)
{
	NEEDS_GAIN();

	try_spellings("in_voltage0_hardwaregain", afe.sheet->modes);
	if (afe.sheet->family == FAMILY_AD9843A)
		try_spellings("in_voltage0_cds_gain", &ad9843a_cds);
}

CHIP_TEST(half_a_step_beyond_an_end)
{
	const char *gain = "in_voltage0_hardwaregain";

	NEEDS_GAIN();

	for_each_mode(mode, afe.sheet) {
		int ends[][2] = { { mode->first_code, 1 }, { mode->last_code, -1 } };

		set(in(0, "mode"), mode->name);
		if (!mode->last_code) {
			EXPECT_STREQ("0.000000", get("in_voltage0_hardwaregain_available"));
			EXPECT_EQ(-EINVAL, try_set(gain, "0.01"));
			continue;
		}
		for (int i = 0; i < 2; i++) {
			double end = mode->db(ends[i][0]);
			double step = end - mode->db(ends[i][0] + ends[i][1]);

			set_number(gain, end + 0.45 * step);
			EXPECT_TRUE(close_to(get_number(gain), end, 0.001));
			EXPECT_EQ(-EINVAL, try_set(gain, fmt("%f", end + 0.55 * step)));
		}
	}
}

TEST_HARNESS_MAIN
