// SPDX-License-Identifier: GPL-2.0-only
/* The attributes: which there are, what they take and what they refuse */

#include "lib/fixture.h"

/* Name, value after probe and _available. "*" is checked elsewhere. */
struct expected {
	const char *name, *value, *available;
};

static const struct expected serial[] = {
	{ "in_voltage0_label", "pixel" },
	{ "in_voltage0_offset", "*" },
	{ "in_voltage0_sampling_frequency", "*", "*" },
	{ "output_en", "1", "0 1" },
	{ }
}, serial_gain[] = {
	{ "in_voltage0_hardwaregain", "*", "*" },
	{ "in_voltage0_scale", "*" },
	{ }
}, ad9803_family[] = {
	{ "idle_mode", "normal", "normal standby shutdown" },
	{ "in_voltage0_clamp_level", "32", "16 32 48 64" },
	{ "in_voltage0_even_odd_correction_en", "1", "0 1" },
	{ "in_voltage0_test_pattern", "off", "off 0x155 0x2aa" },
	{ "out_voltage0_label", "dac1" },
	{ "out_voltage0_raw", "0", "[0 1 255]" },
	{ "out_voltage1_label", "dac2" },
	{ "out_voltage1_raw", "0", "[0 1 255]" },
	{ "out_voltage_offset", "*" },
	{ "out_voltage_powerdown", "1", "0 1" },
	{ "out_voltage_scale", "*" },
	{ }
}, ad9803[] = {
	{ "in_voltage0_mode", "ccd", "ccd aux adc" },
	{ }
}, ad9806[] = {
	{ "in_voltage0_mode", "ccd", "ccd aux adc auxmid" },
	{ }
}, ad9843a[] = {
	{ "idle_mode", "normal", "normal standby shutdown fast_recovery" },
	{ "in_voltage0_cds_gain", "4.000000 dB", "[-2 0.1875 10]" },
	{ "in_voltage0_clamp_en", "1", "0 1" },
	{ "in_voltage0_clamp_level", "32", "[0 0.25 63.75]" },
	{ "in_voltage0_mode", "ccd", "ccd aux1 aux2" },
	{ }
}, colour_shared[] = {
	{ "in_voltage0_label", "red" },
	{ "in_voltage1_label", "green" },
	{ "in_voltage2_label", "blue" },
	{ "in_voltage_sampling_frequency", "*", "*" },
	{ }
}, ad9807_shared[] = {
	{ "in_voltage_calibbias_scale", "0.392157" },
	{ "in_voltage_clamp_mode", "line", "line pixel none" },
	{ "in_voltage_mode", "cds", "cds sha bayer" },
	{ "in_voltage_shading_gain_max", "1", "1 2 4 8" },
	{ "in_voltage_shading_offset_bits", "0", "0 8 9 10" },
	{ }
}, ad9807_colour[] = {
	{ "calibbias", "0", "[-204 1 51]" },
	{ "calibbias_even", "0", "[-128 1 127]" },
	{ "calibbias_odd", "0", "[-128 1 127]" },
	{ "hardwaregain", "0.000000 dB", "*" },
	{ "scale", "*" },
	{ }
}, ad9826_shared[] = {
	{ "data_lines", "8" },
	{ "idle_mode", "normal", "normal shutdown" },
	{ "in_voltage_calibbias_scale", "*" },
	{ "in_voltage_clamp_bias", "4000", "3000 4000" },
	{ "in_voltage_mode", "cds", "cds sha" },
	{ "output_en", "1", "*" },
	{ }
}, ad9826_colour[] = {
	{ "calibbias", "0", "[-255 1 255]" },
	{ "hardwaregain", "0.000000 dB", "*" },
	{ "scale", "*" },
	{ }
}, narrow_reference[] = {
	{ "in_voltage_input_span", "2000", "2000" },
	{ }
}, internal_reference[] = {
	{ "in_voltage_input_span", "4000", "2000 4000" },
	{ }
}, external_reference[] = {
	{ "in_voltage_input_span", "*", "*" },
	{ }
}, capture[] = {
	{ "overrun_count", "0" },
	{ }
};

static void check_value(const char *name, const char *expected)
{
	const char *value = get(name);

	if (strcmp(expected, "*") && strcmp(expected, value))
		bail("%s reads %s, not %s", name, value, expected);
}

/* Returns how many attributes it has checked. */
static int check_all(const char *prefix, const struct expected *list)
{
	int count = 0;

	for (; list->name; list++) {
		check_value(fmt("%s%s", prefix, list->name), list->value);
		if (list->available)
			check_value(fmt("%s%s_available", prefix, list->name), list->available);
		count += list->available ? 2 : 1;
	}

	return count;
}

CHIP_TEST(names_and_defaults)
{
	char **names = attribute_names();
	int checked = 0, listed = 0;

	if (afe.sheet->channels == 3) {
		bool older = afe.sheet->family == FAMILY_AD9807;

		checked += check_all("", colour_shared) +
			   check_all("", older ? ad9807_shared : ad9826_shared);
		for (int i = 0; i < 3; i++)
			checked += check_all(strdupa(fmt("in_voltage%d_", i)),
					     older ? ad9807_colour : ad9826_colour);
		checked += check_all("", afe_has_property("vref-supply") ? external_reference :
					 afe.sheet->span_mv == 2000 ? narrow_reference :
								      internal_reference);
	} else {
		checked += check_all("", serial);
		if (!afe_has_property("adi,external-gain-control"))
			checked += check_all("", serial_gain);
	}
	if (afe.sheet->family == FAMILY_AD9803)
		checked += check_all("", ad9803_family) +
			   check_all("", strcmp(variant->name, "ad9803") ? ad9806 : ad9803);
	if (afe.sheet->family == FAMILY_AD9843A)
		checked += check_all("", ad9843a);
	if ((afe_has_property("dmas") && on_virtual_board()) || has("overrun_count"))
		checked += check_all("", capture);

	while (names[listed])
		listed++;
	EXPECT_EQ(checked, listed);
	EXPECT_STREQ(variant->name, iio_device_get_name(afe.dev));
	if (on_virtual_board())
		EXPECT_TRUE(registers_agree());
}

CHIP_TEST(stream_format)
{
	NEEDS_CAPTURE();

	for (int i = 0; i < afe.sheet->channels; i++) {
		struct iio_channel *channel = iio_device_find_channel(afe.dev, fmt("voltage%d", i),
								      false);
		const struct iio_data_format *format = iio_channel_get_data_format(channel);

		EXPECT_EQ(NULL, iio_channel_get_name(channel));
		EXPECT_EQ(i, iio_channel_get_index(channel));
		EXPECT_EQ(afe.sheet->bits, (int)format->bits);
		EXPECT_EQ(16, format->length);
		EXPECT_FALSE(format->shift || format->is_signed || format->is_be);
	}
}

static void write_back_available(const char *name)
{
	char *before = strdupa(get(name)), *list = strdupa(get(fmt("%s_available", name)));
	bool range = *list == '[';
	int place = 0;

	for (char *word = strtok(list, "[ ]"); word; word = strtok(NULL, "[ ]")) {
		if (range && place++ == 1)
			continue;

		set(name, word);
		if (atof(word) ? atof(word) != get_number(name) :
				 strncmp(get(name), word, strlen(word)))
			bail("%s reads %s after %s", name, get(name), word);
		if (on_virtual_board() && !registers_agree())
			bail("after %s = %s", name, word);
	}
	set(name, before);
}

CHIP_TEST(all_that_is_available_can_be_written)
{
	for_each_mode(mode, afe.sheet) {
		set(in(0, "mode"), mode->name);
		for (char **name = attribute_names(); *name; name++)
			if (is_setting(*name) && (mode == afe.sheet->modes ||
						  strstr(*name, "gain") || strstr(*name, "freq")))
				write_back_available(*name);
	}
}

CHIP_TEST(bad_values_change_nothing)
{
	static const char * const bad[] = { "banana", "1,5", "99999999", "-99999999", "3 V" };
	long accesses = on_virtual_board() ? model_number("accesses") : 0;
	char *before = snapshot();
	double range[3];

	for (char **name = attribute_names(); *name; name++) {
		/* On a real board the DACs are left alone. */
		if (!is_setting(*name) && has(fmt("%s_available", *name)))
			continue;
		if (!is_setting(*name)) {
			EXPECT_NE(0, try_set(*name, "1"))
				TH_LOG("%s is not read-only", *name);
			continue;
		}
		for (unsigned int i = 0; i < ARRAY_SIZE(bad); i++) {
			EXPECT_EQ(-EINVAL, try_set(*name, bad[i]))
				TH_LOG("%s takes %s", *name, bad[i]);
		}
		if (!get_range(*name, range))
			continue;

		/* Any rate that the mode allows gives the clock's nearest. */
		if (strstr(*name, "sampling_frequency")) {
			range[0] = 10000;
			range[2] = afe.sheet->modes->max_hz;
		}
		EXPECT_EQ(-EINVAL, try_set(*name, fmt("%.10g", range[0] - fmax(range[1], 0.25))));
		EXPECT_EQ(-EINVAL, try_set(*name, fmt("%.10g", range[2] + fmax(range[1], 0.25))));
	}
	if (has(in(0, "clamp_level")))
		EXPECT_EQ(-EINVAL, try_set(in(0, "clamp_level"), "32.1"));

	EXPECT_STREQ(before, snapshot());
	if (on_virtual_board())
		EXPECT_EQ(accesses, model_number("accesses"));
}

CHIP_TEST(a_gain_change_is_one_frame)
{
	long accesses;

	NEEDS_MODELS();
	NEEDS_SERIAL();
	NEEDS_GAIN();

	accesses = model_number("accesses");
	set("in_voltage0_hardwaregain", "9");
	EXPECT_EQ(++accesses, model_number("accesses"));
	if (has("in_voltage0_cds_gain")) {
		set("in_voltage0_cds_gain", "9");
		EXPECT_EQ(++accesses, model_number("accesses"));
	}
}

static bool changes_during_a_capture(const char *name)
{
	static const char * const live[] = {
		"gain", "clamp_level", "clamp_en", "out_voltage", "test_pattern", "idle_mode",
		"calibbias",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(live); i++)
		if (strstr(name, live[i]))
			return afe.sheet->family != FAMILY_AD9807;

	return false;
}

CHIP_TEST(during_a_capture)
{
	struct iio_buffer *buffer;

	NEEDS_CAPTURE();

	buffer = start(all_channels(), 1024);
	for (char **name = attribute_names(); *name; name++) {
		char *before = strdup(get(*name));

		if (!is_setting(*name))
			continue;

		if (changes_during_a_capture(*name)) {
			set(*name, random_value(*name));
		} else {
			EXPECT_EQ(-EBUSY, try_set(*name, random_value(*name)))
				TH_LOG("%s", *name);
			EXPECT_STREQ(before, get(*name));
		}
	}
	EXPECT_EQ(afe.sheet->family == FAMILY_AD9807 ? -EBUSY : 0,
		  iio_device_reg_write(afe.dev, 2, cached_register(2)));
	if (on_virtual_board())
		EXPECT_TRUE(registers_agree());

	iio_buffer_destroy(buffer);
	if (on_virtual_board())
		EXPECT_TRUE(registers_agree());
}

CHIP_TEST(direct_register_access)
{
	const struct mode *mode = afe.sheet->modes;
	uint32_t value;

	NEEDS_GAIN();

	ASSERT_EQ(0, iio_device_reg_write(afe.dev, afe.sheet->gain_register, 13));
	EXPECT_TRUE(close_to(get_number(in(0, "hardwaregain")), mode->db(13), 0.001));
	EXPECT_EQ(-EINVAL, iio_device_reg_write(afe.dev, afe.sheet->gain_register, 1024));
	EXPECT_EQ(-EINVAL, iio_device_reg_write(afe.dev, afe.sheet->family == FAMILY_AD9826 ? 8 : 6,
						0));
	EXPECT_EQ(-EINVAL, iio_device_reg_read(afe.dev, 32, &value));
	EXPECT_EQ(13, cached_register(afe.sheet->gain_register));
	if (on_virtual_board())
		EXPECT_TRUE(registers_agree());
}

CHIP_TEST(the_mode_bounds_the_clock)
{
	char *rate = strdupa(in(0, "sampling_frequency"));
	double range[3];

	NEEDS_MODELS();
	NEEDS(get_range(rate, range), "the clock is fixed");

	for_each_mode(mode, afe.sheet) {
		set(in(0, "mode"), mode->name);
		EXPECT_EQ(-EINVAL, try_set(rate, fmt("%.0f", mode->max_hz + 1)));
		set_number(rate, mode->max_hz);
		EXPECT_TRUE(registers_agree());
		if (has("overrun_count"))
			EXPECT_TRUE(captures_counter());

		if (mode->max_hz > afe.sheet->modes->max_hz) {
			log_mark();
			EXPECT_EQ(-EINVAL, try_set(in(0, "mode"), "ccd"));
			EXPECT_TRUE(logged_once("28600000 Hz"));
			EXPECT_STREQ(mode->name, get(in(0, "mode")));
		}
		set(rate, "1000000");
		EXPECT_TRUE(registers_agree());
	}
}

CHIP_TEST(random_writes_keep_chip_and_cache_equal)
{
	static const char * const junk[] = { "-300", "1e3", "0x", "7.77", "ccd", "none", "2" };

	NEEDS_MODELS();

	for (int i = 0; i < rounds(40, 600); i++) {
		const char *name = random_setting();
		char *before = strdup(get(name));
		bool valid = pick(4);
		char *value = strdup(valid ? random_value(name) : junk[pick(ARRAY_SIZE(junk))]);
		int ret = try_set(name, value);

		/* Only the clock can stand in the way of a listed mode. */
		if (valid && strcmp(name, "in_voltage0_mode"))
			ASSERT_EQ(0, ret);
		if (ret) {
			ASSERT_EQ(-EINVAL, ret);
			ASSERT_STREQ(before, get(name));
		}
		ASSERT_TRUE(registers_agree())
			TH_LOG("round %d: %s = %s", i, name, value);
		free(before);
		free(value);
	}
}

TEST_HARNESS_MAIN
