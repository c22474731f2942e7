// SPDX-License-Identifier: GPL-2.0-only
/* From the options to the chip's settings and the stream's layout */

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "options.h"
#include "values.h"

/* NAME is an attribute, or its last part, which stands for every input's. */
void apply_settings(const struct device *dev, const struct options *options)
{
	for (char **setting = options->settings; *setting; setting++) {
		char *value = strdupa(*setting), *name = trimmed(strsep(&value, "="));

		for (char *c = name; *c; c++)
			*c = *c == '-' ? '_' : tolower((unsigned char)*c);

		if (!has(dev, in(dev, 0, name))) {
			set(dev, name, value);
			continue;
		}
		for (unsigned int i = 0; i < dev->inputs; i++)
			set(dev, in(dev, i, name), value);
	}
}

static bool in_bayer_mode(const struct device *dev)
{
	return !strcmp(get(dev, in(dev, 0, "mode")), "bayer");
}

static unsigned int need_input(const struct device *dev, const char *name)
{
	int input = find_input(dev, trimmed(name));

	if (input < 0)
		die_usage("the %s has no input %s", dev->name, name);

	return input;
}

void choose_channels(const struct device *dev, const char *channel, struct layout *layout)
{
	char *odd = channel ? strdupa(channel) : NULL, *even = strsep(&odd, ",");
	bool bayer = in_bayer_mode(dev);

	layout->chip_splits_mosaic = bayer;
	layout->input = even ? need_input(dev, even) : bayer;
	layout->channels = even || bayer ? 1 : dev->inputs;
	layout->interleaved = odd;
	layout->odd_input = odd ? need_input(dev, odd) : 0;
	if (odd && layout->odd_input == layout->input)
		die_usage("--channel: even and odd pixels need an input each");
}

static void fill_in(unsigned int *value, unsigned int fallback)
{
	if (*value == NOT_GIVEN)
		*value = fallback;
}

static void fill_all(struct layout *layout, const struct layout *from)
{
	fill_in(&layout->width, from->width);
	fill_in(&layout->height, from->height);
	fill_in(&layout->dummy, from->dummy);
	fill_in(&layout->black, from->black);
	fill_in(&layout->trailing, from->trailing);
	fill_in(&layout->unusable, from->unusable);
}

/* The core counts scans, each of which may bring two columns. */
static struct layout core_layout(const struct device *dev, const struct layout *inputs)
{
	unsigned int columns = inputs->interleaved ? 2 : 1;

	if (!has(dev, "frame_width"))
		return (struct layout){ NOT_GIVEN, NOT_GIVEN, NOT_GIVEN, NOT_GIVEN, NOT_GIVEN };

	return (struct layout){
		columns * get_number(dev, "frame_width", 0),
		get_number(dev, "frame_height", 0),
		columns * get_number(dev, "frame_dummy_columns", 0),
		columns * get_number(dev, "frame_black_columns", 0),
		columns * get_number(dev, "frame_trailing_columns", 0),
	};
}

static void change(const struct device *dev, const char *attr, unsigned int value)
{
	if (get_number(dev, attr, value) != value)
		set_number(dev, attr, value);
}

void give_layout_to_core(const struct device *dev, const struct layout *layout)
{
	static const char * const columns[] = {
		"frame_dummy_columns", "frame_black_columns", "frame_trailing_columns",
	};
	const unsigned int counts[] = {
		scans_of(layout, layout->dummy), scans_of(layout, layout->black),
		scans_of(layout, layout->trailing),
	};
	unsigned int height = layout->height;
	double range[3];

	if (!get_range(dev, "frame_height", range))
		return;

	/* A longer scan is several frames with no gap, of even lines if the whole is. */
	if (height > range[2]) {
		height = range[2];
		while (layout->height % height || (height % 2 && layout->height % 2 == 0))
			height--;
		change(dev, "frame_blank_lines", 0);
	}

	for (unsigned int i = 0; i < ARRAY_SIZE(columns); i++)
		change(dev, columns[i], fmin(counts[i], get_number(dev, columns[i], 0)));
	change(dev, "frame_width", scans_of(layout, layout->width));
	change(dev, "frame_height", height);
	for (unsigned int i = 0; i < ARRAY_SIZE(columns); i++)
		change(dev, columns[i], counts[i]);
}

const char *input_names(const struct layout *layout)
{
	if (layout->channels > 1)
		return "three inputs";

	return fmt(layout->interleaved ? "voltage%u,voltage%u" : "voltage%u", layout->input,
		   layout->odd_input);
}

struct layout choose_layout(const struct device *dev, const struct options *options,
			    const struct layout *fallback)
{
	struct layout layout = options->layout, none = { }, core;
	const char *channel = options->channel;

	fallback = fallback ?: &none;
	if (!channel && fallback->channels == 1)
		channel = input_names(fallback);
	choose_channels(dev, channel, &layout);
	core = core_layout(dev, &layout);

	/* A profile, which has channels, knows the columns best, and the core the lines. */
	fill_in(&layout.height, core.height);
	fill_all(&layout, fallback->channels ? fallback : &core);
	fill_all(&layout, fallback);
	if (!*layout.bayer)
		parse_bayer(in_bayer_mode(dev) ? "GRBG" : fallback->bayer, layout.bayer);

	if (!layout.width || !layout.height)
		die_usage("the stream does not mark its lines: give --geometry WIDTHxHEIGHT");
	if (!has_picture(&layout) && options->layout.width == NOT_GIVEN && !has(dev, "frame_width"))
		die_usage("--dummy, --black and --trailing need --geometry");
	if (!has_picture(&layout))
		die_usage("the columns beside the picture leave nothing of a line of %u",
			  layout.width);
	if (layout.interleaved && layout.width % 2)
		die_usage("two inputs bring an even number of pixels, not %u", layout.width);
	if (*layout.bayer && layout.channels > 1)
		die_usage("a mosaic comes through one channel, not three");
	if (*layout.bayer && layout.height % 2 && (options->frames > 1 || options->live))
		die_usage("frames of a mosaic need an even number of lines");
	if (options->skip_frames && (double)layout.skip * layout.height > MAX_HEIGHT)
		die_usage("--skip: so many frames are more than %d lines", MAX_HEIGHT);
	layout.skip *= options->skip_frames ? layout.height : 1;
	if (*layout.bayer && layout.skip % 2)
		die_usage("--skip: a mosaic keeps its colours only after an even number of lines");
	give_layout_to_core(dev, &layout);

	return layout;
}

unsigned int input_of(const struct layout *layout, size_t i, unsigned int y)
{
	/* In bayer mode, red and blue pixels go through the last input. */
	if (layout->chip_splits_mosaic)
		return bayer_colour("1221", i, y) - '0';
	if (layout->interleaved && i % 2)
		return layout->odd_input;

	return layout->input + i % layout->channels;
}
