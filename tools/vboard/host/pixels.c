// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the sensor through the chip and the data lines to the DMAC. The logic in
 * between is ideal: a capture starts on red of a frame's first pixel.
 */

#include <math.h>

#include "board.h"

static unsigned int samples_per_scan(const struct slot *slot)
{
	return slot->scan == SCAN_RGB ? 3 : 1;
}

void pixels_begin(struct slot *slot)
{
	struct path path;

	chip_path(&slot->chip, &path);
	slot->scan = path.scan;
	slot->chip.capturing = true;
	slot->position = 0;
	slot->dropped = 0;
}

void pixels_end(struct slot *slot)
{
	/* The chip counts Bayer lines on from one capture to the next. */
	if (slot->chip.capturing && slot->scan == SCAN_BAYER)
		slot->chip.blue_line ^= slot->position / sensor_width(&slot->sensor) & 1;
	slot->chip.capturing = false;
}

uint64_t pixels_left(struct slot *slot)
{
	uint64_t end = (uint64_t)slot->limit * samples_per_scan(slot);

	if (!end)
		return UINT64_MAX;

	/* The last DMA word is filled up. */
	while (2 * end % board.dma_width)
		end += samples_per_scan(slot);

	return end > slot->position ? end - slot->position : 0;
}

void pixels_drop(struct slot *slot, uint64_t count)
{
	count -= count % samples_per_scan(slot);
	slot->position += count;
	slot->dropped += count;
}

static double clip(double value, double max)
{
	return value < 0 ? 0 : value > max ? max : value;
}

static unsigned int convert(struct slot *slot, const struct path *path, uint64_t position)
{
	unsigned int width = sensor_width(&slot->sensor), max = BIT(slot->chip.kind->bits) - 1;
	uint64_t pixel = position / samples_per_scan(slot), line = pixel / width;
	unsigned int x = pixel % width, y = line % sensor_height(&slot->sensor);
	enum colour seen = GREY, channel = RED;
	double lsb;

	if (path->scan == SCAN_BAYER) {
		bool blue_line = slot->chip.blue_line ^ (line & 1);

		seen = (x ^ line) & 1 ? (line & 1 ? BLUE : RED) : GREEN;
		channel = (x & 1) == blue_line ? GREEN : BLUE;
	} else if (path->scan != SCAN_MONO) {
		channel = path->scan == SCAN_RGB ? position % 3 : path->colour;
		seen = channel;
	}

	lsb = sensor_mv(&slot->sensor, x, y, seen) * path->lsb_per_mv[channel] +
	      path->black_lsb[channel];

	return clip(floor(clip(lsb, max) + 0.5) + path->even_odd_lsb[channel][x & 1], max);
}

/* Shorted lines are low if either is. */
static unsigned int through_wires(const struct slot *slot, unsigned int code)
{
	const struct faults *faults = &slot->faults;
	unsigned int reversed = 0;

	for (unsigned int bit = 0; bit < slot->chip.kind->bits; bit++)
		reversed = reversed << 1 | (code >> bit & 1);
	if (faults->reversed)
		code = reversed;
	if (~code & faults->shorted)
		code &= ~faults->shorted;

	return (code | faults->stuck_high) & ~faults->stuck_low;
}

void pixels_make(struct slot *slot, uint16_t *samples, size_t count)
{
	const struct faults *faults = &slot->faults;
	uint16_t mask = BIT(slot->chip.kind->bits) - 1, counter = slot->position;
	struct path path;

	chip_path(&slot->chip, &path);

	if (path.fixed >= 0) {
		for (size_t i = 0; i < count; i++)
			samples[i] = path.fixed;
	} else if (slot->sensor.source == SOURCE_COUNTER) {
		for (size_t i = 0; i < count; i++)
			samples[i] = counter++ & mask;
	} else {
		for (size_t i = 0; i < count; i++)
			samples[i] = convert(slot, &path, slot->position + i);
	}
	slot->position += count;

	if (faults->reversed || faults->shorted || faults->stuck_high || faults->stuck_low)
		for (size_t i = 0; i < count; i++)
			samples[i] = through_wires(slot, samples[i]);
}
