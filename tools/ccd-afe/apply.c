// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apply.h"
#include "options.h"

/* shading_table's unit of gain, and as many entries as fit one write */
#define GAIN_STEPS	4096
#define CHUNK		400

void load_profile(const struct device *dev, const char *path, struct profile *profile)
{
	FILE *file = fopen(path, "re");
	const char *error;

	if (!file)
		die("%s: %m", path);
	error = profile_read(profile, file);
	if (error)
		die("%s: %s", path, error);
	fclose(file);

	if (strcmp(profile->chip, dev->name))
		die("%s is for an %s, not for this %s", path, profile->chip, dev->name);
}

static bool has_setting(const struct profile *profile, const char *name)
{
	for (unsigned int i = 0; i < profile->num_settings; i++)
		if (!strcmp(profile->settings[i].name, name))
			return true;

	return false;
}

void apply_profile(const struct device *dev, const char *path, const struct profile *profile)
{
	/* The mode first, since gains belong to it */
	for (unsigned int i = 0; i < 2 * profile->num_settings; i++) {
		const struct setting *setting = &profile->settings[i % profile->num_settings];
		bool is_mode = !strcmp(setting->name, in(dev, 0, "mode"));
		const char *error;

		if (i < profile->num_settings ? !is_mode : is_mode)
			continue;

		error = try_set(dev, setting->name, setting->value);
		if (error)
			die("%s: line %u: %s", path, setting->line, error);
	}

	for (unsigned int i = 0; i < dev->inputs; i++) {
		const char *gain = in(dev, i, "hardwaregain");

		if (input_mask(&profile->layout) & BIT(i) && has(dev, gain) &&
		    !has_setting(profile, gain))
			note("%s has no %s, so its table may not hold", path, gain);
	}
}

/* The clock is the board's, and not part of a calibration. */
void note_settings(const struct device *dev, struct profile *profile)
{
	profile->num_settings = 0;
	for (unsigned int i = 0; i < dev->num_attrs; i++) {
		struct setting *setting = &profile->settings[profile->num_settings];
		const char *attr = dev->attrs[i];

		if (strncmp(attr, "in_voltage", 10) || ends_with(attr, "frequency") ||
		    !available(dev, attr) || profile->num_settings == PROFILE_MAX_SETTINGS)
			continue;

		snprintf(setting->name, sizeof(setting->name), "%s", attr);
		snprintf(setting->value, sizeof(setting->value), "%s", get(dev, attr));
		profile->num_settings++;
	}
}

void warn_of_changes(const struct device *dev, const char *path, const struct profile *profile)
{
	for (unsigned int i = 0; i < profile->num_settings; i++) {
		const struct setting *setting = &profile->settings[i];
		const char *value = get(dev, setting->name);

		if (strcmp(value, setting->value))
			note("%s is %s, so the table of %s may not hold", setting->name, value,
			     path);
	}
}

/* 0 outside the picture and for a dead pixel, which get no gain */
static double response(const struct profile *profile, size_t i)
{
	const struct layout *layout = &profile->layout;
	unsigned int x = i % line_samples(layout) / layout->channels;
	double response = profile->white[i] - profile->dark[i];

	if (x - first_column(layout) >= picture_width(layout) || response < LEAST_RESPONSE)
		return 0;

	return response;
}

static void write_table(const struct device *dev, const struct profile *profile, double white,
			unsigned int gain_max)
{
	for (size_t first = 0; first < table_size(profile); first += CHUNK) {
		char text[16 + CHUNK * 10];
		int len = sprintf(text, "%zu", first), ret;

		for (size_t i = first; i < first + CHUNK && i < table_size(profile); i++) {
			double gain = white / (response(profile, i) ?: white);
			double steps = (gain - 1) / (gain_max - 1) * GAIN_STEPS;

			len += sprintf(text + len, " %.0f %.0f", fmin(steps, GAIN_STEPS - 1),
				       profile->dark[i]);
		}
		ret = write_attr(dev, "shading_table", text);
		if (ret) {
			write_attr(dev, "shading_table", "0");
			die("cannot load a table of %zu entries: %s", table_size(profile),
			    error_text(ret));
		}
	}
}

/* The chip cannot attenuate, so every pixel is brought up to the best. */
void put_in_chip(const struct device *dev, const struct profile *profile)
{
	double white = 0, weakest = INFINITY, darkest = 0;
	unsigned int gain_max = 2, offset_bits = 8;

	if (is_for_area(profile))
		die("the chip's table is for columns, not for an area");

	for (size_t i = 0; i < table_size(profile); i++) {
		white = fmax(white, response(profile, i));
		weakest = fmin(weakest, response(profile, i) ?: INFINITY);
		darkest = fmax(darkest, rint(profile->dark[i]));
	}
	while (gain_max < 8 && white > gain_max * weakest)
		gain_max *= 2;
	while (darkest >= BIT(offset_bits))
		offset_bits++;
	if (offset_bits > 10)
		die("a dark level of %.0f LSB is more than the chip can subtract", darkest);
	if (white > gain_max * weakest)
		note("some pixels need more than the chip's gain of %u", gain_max);

	give_layout_to_core(dev, &profile->layout);
	set_number(dev, in(dev, 0, "shading_gain_max"), gain_max);
	set_number(dev, in(dev, 0, "shading_offset_bits"), offset_bits);
	write_table(dev, profile, white ?: 1, gain_max);
	printf("The chip now corrects its samples: white is %.0f LSB\n", white);
}
