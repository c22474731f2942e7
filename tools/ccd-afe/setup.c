// SPDX-License-Identifier: GPL-2.0-only
/* From the options to the chip's settings and the stream's layout */

#include <string.h>

#include "options.h"

/* NAME is an attribute, or its last part, which stands for every input's. */
void apply_settings(const struct device *dev, const struct options *options)
{
	for (char **setting = options->settings; *setting; setting++) {
		char *value = strdupa(*setting), *name = strsep(&value, "=");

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
	int input = channel ? find_input(dev, channel) : in_bayer_mode(dev);

	if (input < 0)
		die_usage("the %s has no input %s", dev->name, channel);

	layout->input = input;
	layout->channels = channel || input ? 1 : dev->inputs;
}

static void fill_in(unsigned int *value, unsigned int fallback)
{
	if (*value == NOT_GIVEN)
		*value = fallback;
}

struct layout choose_layout(const struct device *dev, const struct options *options,
			    const struct layout *fallback)
{
	struct layout layout = options->layout, none = { };
	const char *channel = options->channel;

	fallback = fallback ?: &none;
	fill_in(&layout.width, fallback->width);
	fill_in(&layout.height, fallback->height);
	fill_in(&layout.dummy, fallback->dummy);
	fill_in(&layout.black, fallback->black);
	fill_in(&layout.trailing, fallback->trailing);
	if (!*layout.bayer)
		parse_bayer(in_bayer_mode(dev) ? "GRBG" : fallback->bayer, layout.bayer);

	if (!channel && fallback->channels == 1)
		channel = fmt("voltage%u", fallback->input);
	choose_channels(dev, channel, &layout);

	if (!layout.width || !layout.height)
		die_usage("the stream does not mark its lines: give --geometry WIDTHxHEIGHT");
	if (!has_picture(&layout))
		die_usage("dummy, black and trailing columns leave nothing of a line of %u",
			  layout.width);
	if (*layout.bayer && layout.channels > 1)
		die_usage("a mosaic comes through one channel, not three");
	if (*layout.bayer && layout.height % 2 && options->frames > 1)
		die_usage("frames of a mosaic need an even number of lines");

	return layout;
}

unsigned int input_of(const struct device *dev, const struct layout *layout, size_t i,
		      unsigned int y)
{
	/* In bayer mode, red and blue pixels go through the last input. */
	if (*layout->bayer && dev->inputs > 1 && layout->input == 1)
		return bayer_colour("1221", i, y) - '0';

	return layout->input + i % layout->channels;
}
