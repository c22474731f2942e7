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

void choose_channels(const struct device *dev, const char *channel, struct layout *layout)
{
	bool bayer = in_bayer_mode(dev);
	int input = channel ? find_input(dev, channel) : bayer;

	if (input < 0)
		die_usage("the %s has no input %s", dev->name, channel);

	layout->chip_splits_mosaic = bayer;
	layout->input = input;
	layout->channels = channel || input ? 1 : dev->inputs;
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

static struct layout core_layout(const struct device *dev)
{
	return (struct layout){
		get_number(dev, "frame_width", NOT_GIVEN),
		get_number(dev, "frame_height", NOT_GIVEN),
		get_number(dev, "frame_dummy_columns", NOT_GIVEN),
		get_number(dev, "frame_black_columns", NOT_GIVEN),
		get_number(dev, "frame_trailing_columns", NOT_GIVEN),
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
	const unsigned int counts[] = { layout->dummy, layout->black, layout->trailing };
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
	change(dev, "frame_width", layout->width);
	change(dev, "frame_height", height);
	for (unsigned int i = 0; i < ARRAY_SIZE(columns); i++)
		change(dev, columns[i], counts[i]);
}

struct layout choose_layout(const struct device *dev, const struct options *options,
			    const struct layout *fallback)
{
	struct layout layout = options->layout, none = { }, core = core_layout(dev);
	const char *channel = options->channel;

	fallback = fallback ?: &none;
	/* A profile, which has channels, knows the columns best, and the core the lines. */
	fill_in(&layout.height, core.height);
	fill_all(&layout, fallback->channels ? fallback : &core);
	fill_all(&layout, fallback);
	if (!*layout.bayer)
		parse_bayer(in_bayer_mode(dev) ? "GRBG" : fallback->bayer, layout.bayer);

	if (!channel && fallback->channels == 1)
		channel = fmt("voltage%u", fallback->input);
	choose_channels(dev, channel, &layout);

	if (!layout.width || !layout.height)
		die_usage("the stream does not mark its lines: give --geometry WIDTHxHEIGHT");
	if (!has_picture(&layout) && options->layout.width == NOT_GIVEN && !has(dev, "frame_width"))
		die_usage("--dummy, --black and --trailing need --geometry");
	if (!has_picture(&layout))
		die_usage("the columns beside the picture leave nothing of a line of %u",
			  layout.width);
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

	return layout->input + i % layout->channels;
}
