// SPDX-License-Identifier: GPL-2.0-only
/*
 * From the sensor through the chip and the data lines to the DMAC. Without --fpga
 * the logic in between is ideal: a capture starts on red of a frame's first pixel.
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
	if (slot->chip.capturing && slot->scan == SCAN_BAYER && !board.fpga)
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

/* The code for pixel @x of line @y, when it is the chip's @n-th conversion of a line */
unsigned int pixels_convert(struct slot *slot, const struct path *path, int x, int y,
			    unsigned int n, bool blue_line)
{
	unsigned int max = BIT(slot->chip.kind->bits) - 1;
	enum colour seen = GREY, channel = RED;
	bool odd = n & 1;
	double lsb;

	if (path->scan == SCAN_BAYER) {
		seen = (x ^ y) & 1 ? (y & 1 ? BLUE : RED) : GREEN;
		channel = odd == blue_line ? GREEN : BLUE;
	} else if (path->scan != SCAN_MONO) {
		channel = path->scan == SCAN_RGB ? n % 3 : path->colour;
		odd = path->scan == SCAN_RGB ? n / 3 & 1 : odd;
		seen = channel;
	}

	lsb = path->black_lsb[channel];
	if (x >= 0 && x < (int)sensor_width(&slot->sensor))
		lsb += sensor_mv(&slot->sensor, x, y % sensor_height(&slot->sensor), seen) *
		       path->lsb_per_mv[channel];

	return clip(floor(clip(lsb, max) + 0.5) + path->even_odd_lsb[channel][odd], max);
}

static unsigned int convert(struct slot *slot, const struct path *path, uint64_t position)
{
	unsigned int per_line = sensor_width(&slot->sensor) * samples_per_scan(slot);
	unsigned int n = position % per_line;
	uint64_t line = position / per_line;

	return pixels_convert(slot, path, n / samples_per_scan(slot),
			      line % (2 * sensor_height(&slot->sensor)), n,
			      slot->chip.blue_line ^ (line & 1));
}

/* Shorted lines are low if either is. */
unsigned int pixels_through_wires(const struct slot *slot, unsigned int code)
{
	const struct faults *faults = &slot->faults;
	unsigned int reversed = 0;

	for (unsigned int bit = 0; faults->reversed && bit < slot->chip.kind->bits; bit++)
		reversed = reversed << 1 | (code >> bit & 1);
	if (faults->reversed)
		code = reversed;
	if (~code & faults->shorted)
		code &= ~faults->shorted;

	return (code | faults->stuck_high) & ~faults->stuck_low;
}

/* Returns how many it has made, which only the capture core can leave short. */
size_t pixels_make(struct slot *slot, uint16_t *samples, size_t count)
{
	const struct faults *faults = &slot->faults;
	uint16_t mask = BIT(slot->chip.kind->bits) - 1, counter = slot->position;
	struct path path;

	if (board.fpga) {
		count = fpga_run(slot, samples, count);
		slot->position += count;
		return count;
	}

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
			samples[i] = pixels_through_wires(slot, samples[i]);

	return count;
}
