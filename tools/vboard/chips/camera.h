/* SPDX-License-Identifier: GPL-2.0-only */
/* A sensor, the chip that converts its signal, and the chip's data lines */
#ifndef VBOARD_CAMERA_H
#define VBOARD_CAMERA_H

#include "chips/chip.h"

struct camera {
	struct sensor sensor;
	struct chip chip;
	/* For so long after its start, a capture has nothing but full scale. */
	double settle_ms;
	struct line_faults {
		uint32_t stuck_high, stuck_low, shorted;
		bool reversed;
	} faults;
};

static inline unsigned int samples_per_scan(enum scan scan)
{
	return scan == SCAN_RGB ? 3 : 1;
}

unsigned int camera_convert(struct camera *camera, const struct path *path, int x, int y,
			    unsigned int n, bool blue_line);
unsigned int camera_through_wires(const struct camera *camera, unsigned int code);
/* Sample 0 is red of a frame's first pixel, and lines follow without a gap. */
void camera_samples(struct camera *camera, uint64_t first, uint16_t *samples, size_t count);

#endif
