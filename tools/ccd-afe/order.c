// SPDX-License-Identifier: GPL-2.0-only

#include "order.h"

static void swap_pairs(uint16_t *samples, size_t count)
{
	for (size_t i = 0; i < count; i += 2) {
		uint16_t first = samples[i];

		samples[i] = samples[i + 1];
		samples[i + 1] = first;
	}
}

const uint16_t *put_in_order(const struct layout *layout, uint16_t *line, uint16_t *room)
{
	const struct cell *cell = &layout->cell;
	size_t row = line_samples(layout), channels = layout->channels, places[MAX_CELL];
	unsigned int size = cell->width * cell->height;

	/* A scan has its inputs in rising order, so an odd pixel may precede its even one. */
	if (layout->interleaved && layout->odd_input < layout->input)
		swap_pairs(line, row * rows_per_line(layout));
	if (!size)
		return line;

	for (unsigned int i = 0; i < size; i++)
		places[i] = cell->order[i] / cell->width * row +
			    cell->order[i] % cell->width * channels;
	for (size_t first = 0; first < row; first += cell->width * channels)
		for (unsigned int i = 0; i < size; i++)
			for (size_t c = 0; c < channels; c++)
				room[first + places[i] + c] = *line++;

	return room;
}
