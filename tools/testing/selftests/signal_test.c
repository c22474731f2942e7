// SPDX-License-Identifier: GPL-2.0-only
/* From the input pin to the sample: steady levels, patterns, DACs and a photograph */

#include "lib/fixture.h"

static double span_mv(void)
{
	return has(in(0, "input_span")) ? get_number(in(0, "input_span")) : afe.sheet->span_mv;
}

/* Puts a level that gives @lsb on the input, and reads it back through scale and offset. */
static void check_level(double lsb)
{
	double offset = has(in(0, "offset")) ? get_number(in(0, "offset")) : 0;
	double scale = get_number(in(0, "scale")), mv = (lsb + offset) * scale;
	const uint16_t *samples;

	model("source dc:%f", mv);
	samples = grab(mode_channels(), 8);
	for (int i = 0; i < 8; i++)
		if (!close_to((samples[i] + offset) * scale, mv, 1.5 * scale))
			bail("sample %d with\n%s", i, snapshot());
}

static void set_gains(const struct mode *mode, int code)
{
	for (int i = 0; i < afe.sheet->channels; i++)
		set_number(in(i, "hardwaregain"), mode->db(code));
}

CHIP_TEST(steady_input)
{
	static const char * const others[] = {
		"clamp_level", "cds_gain", "clamp_en", "input_span",
	};

	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS_GAIN();

	for_each_mode(mode, afe.sheet) {
		set(in(0, "mode"), mode->name);
		for (int i = 0; i <= 12; i++) {
			set_gains(mode, mode->first_code +
					(mode->last_code - mode->first_code) * i / 12);
			for (unsigned int j = 0; j < ARRAY_SIZE(others); j++)
				if (has(in(0, others[j])))
					set(in(0, others[j]), random_value(in(0, others[j])));
			check_level(BIT(afe.sheet->bits) * (i & 1 ? 0.97 : 0.1));
		}
	}
}

static unsigned char (*load_ppm(const char *path, int *width, int *height))[3]
{
	FILE *file = fopen(path, "r");
	void *pixels;

	if (!file || fscanf(file, "P6 %d %d 255%*c", width, height) != 2)
		bail("%s is no 8-bit PPM", path);
	pixels = calloc(*width * *height, 3);
	if (fread(pixels, *width * 3, *height, file) != (size_t)*height)
		bail("%s is short", path);
	fclose(file);

	return pixels;
}

/* What sample @i of a capture has seen, from 0 to 255 */
static double seen(unsigned char (*photo)[3], int width, size_t i, bool bayer)
{
	static const int mosaic[2][2] = { { 1, 0 }, { 2, 1 } };

	if (bayer)
		return photo[i][mosaic[i / width % 2][i % width % 2]];
	if (afe.sheet->channels == 3)
		return photo[i / 3][i % 3];

	return 0.299 * photo[i][0] + 0.587 * photo[i][1] + 0.114 * photo[i][2];
}

static double black_lsb(const struct mode *mode)
{
	if (afe.sheet->channels == 3)
		return 0;

	return mode->midscale ? 512 : 32 + afe.sheet->black_excess;
}

/* CCD_AFE_PHOTO is for the sensor; CCD_AFE_PHOTO_PPM is it as another program decodes it. */
CHIP_TEST(photograph)
{
	double full = BIT(afe.sheet->bits), white_mv;
	unsigned char (*photo)[3];
	int width, height;

	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS_GAIN();
	NEEDS(getenv("CCD_AFE_PHOTO") && getenv("CCD_AFE_PHOTO_PPM"), "no photograph given");

	photo = load_ppm(getenv("CCD_AFE_PHOTO_PPM"), &width, &height);
	white_mv = 0.4 * span_mv();
	model("source %s", getenv("CCD_AFE_PHOTO"));
	set_geometry(width, height);
	model("white %f", white_mv);

	for_each_mode(mode, afe.sheet) {
		bool bayer = !strcmp(mode->name, "bayer");
		bool cds = afe.sheet->family == FAMILY_AD9843A && mode == afe.sheet->modes;

		set(in(0, "mode"), mode->name);
		for (int db = 2; db <= 8; db += 6) {
			int code = nearest_code(mode, db);
			double gain = pow(10, (mode->db(code) + 4 * cds) / 20);
			uint16_t *samples;
			size_t count;

			set_gains(mode, code);
			samples = readdev(fmt("-b 50000 -s %d", width * height),
					  bayer ? "voltage1" : "", &count);
			ASSERT_EQ((size_t)width * height * (bayer ? 1 : afe.sheet->channels),
				  count);

			gain *= white_mv / 255 / span_mv() * full;
			for (size_t i = 0; i < count; i++) {
				double lsb = seen(photo, width, i, bayer) * gain + black_lsb(mode);

				if (!close_to(samples[i], fmin(lsb, full - 1), 1))
					bail("%s at %d dB: sample %zu", mode->name, db, i);
			}
			free(samples);
		}
	}
}

CHIP_TEST(test_patterns)
{
	NEEDS_FAMILY(FAMILY_AD9803);
	NEEDS_CAPTURE();

	set("in_voltage0_test_pattern", "0x155");
	EXPECT_EQ(0x155, grab(1, 64)[63]);

	/* The pattern shares its bits with output_en, but not its setting. */
	set("output_en", "0");
	EXPECT_STREQ("0x155", get("in_voltage0_test_pattern"));
	set("in_voltage0_test_pattern", "0x2aa");
	EXPECT_STREQ("0", get("output_en"));
	set("output_en", "1");
	EXPECT_EQ(0x2aa, grab(1, 64)[63]);
}

CHIP_TEST(three_state)
{
	NEEDS_MODELS();
	NEEDS_SERIAL();
	NEEDS_CAPTURE();
	NEEDS(!strcmp(get("output_en_available"), "0 1"), "OEB is tied low");

	/* The board pulls the data lines up. */
	set("output_en", "0");
	EXPECT_TRUE(registers_agree());
	EXPECT_EQ(BIT(afe.sheet->bits) - 1, grab(1, 8)[0]);
	set("output_en", "1");
	EXPECT_TRUE(captures_counter());
}

CHIP_TEST(dacs)
{
	NEEDS_MODELS();
	NEEDS_FAMILY(FAMILY_AD9803);

	set("out_voltage0_raw", "200");
	EXPECT_EQ(0, model_number("dac 1"));
	set("out_voltage_powerdown", "0");

	for (int code = 0; code <= 255; code += 51) {
		set_number("out_voltage0_raw", code);
		set_number("out_voltage1_raw", 255 - code);
		EXPECT_TRUE(close_to(atof(model("dac 1")), 100 + 2800.0 * code / 255, 0.01));
		EXPECT_TRUE(close_to((255 - code + get_number("out_voltage_offset")) *
				     get_number("out_voltage_scale"), atof(model("dac 2")), 0.01));
	}
}

/* The model's analog gain pins give 4.5 dB. */
CHIP_TEST(external_gain_control)
{
	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS(afe_has_property("adi,external-gain-control"), "the gain is set by register");

	model("source dc:400");
	EXPECT_TRUE(close_to(grab(1, 8)[0], 400 * pow(10, 4.5 / 20) * 1.024 + 34, 1));
}

TEST_HARNESS_MAIN
