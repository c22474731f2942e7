// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "lines.h"
#include "stream.h"

static struct {
	size_t samples;
	/* How many lines after red the scene reaches green, and after green, blue */
	int distance;
	/* The last lines of the stream, by their number modulo @depth */
	uint16_t *kept, *line;
	uint64_t depth, read, given;
} lines;

void lines_open(const struct device *dev, const struct options *options,
		const struct layout *layout, unsigned int frames)
{
	unsigned int extra = 2 * abs(options->line_distance);

	free(lines.kept);
	free(lines.line);
	lines = (typeof(lines)){
		line_samples(layout), options->line_distance, .depth = extra + 1,
	};
	if (extra) {
		lines.kept = zalloc(lines.depth, lines.samples * sizeof(*lines.kept));
		lines.line = zalloc(lines.samples, sizeof(*lines.line));
	}
	stream_open(dev, layout, frames ? (uint64_t)frames * layout->height + extra : 0,
		    options->buffer);
}

const uint16_t *lines_next(void)
{
	if (!lines.distance)
		return stream_line();

	for (; lines.read < lines.given + lines.depth; lines.read++) {
		const uint16_t *line = stream_line();

		if (!line)
			return NULL;
		memcpy(lines.kept + lines.read % lines.depth * lines.samples, line,
		       lines.samples * sizeof(*line));
	}

	for (int colour = 0; colour < 3; colour++) {
		uint64_t y = lines.given + (colour - 1) * lines.distance + abs(lines.distance);
		const uint16_t *line = lines.kept + y % lines.depth * lines.samples;

		for (size_t i = colour; i < lines.samples; i += 3)
			lines.line[i] = line[i];
	}
	lines.given++;

	return lines.line;
}
