/* SPDX-License-Identifier: GPL-2.0-only */
/* Makes an image's rows of a frame's lines: cropped, corrected, and perhaps demosaiced */
#ifndef CCD_AFE_PICTURE_H
#define CCD_AFE_PICTURE_H

#include "clipping.h"
#include "correct.h"
#include "image.h"

struct recipe {
	struct layout layout;
	unsigned int bits, pedestal;
	struct correction correction;
	/* The entries of the correction to fill from their neighbours, or NULL */
	const bool *defects;
	bool black_level, demosaic, floats;
	/* 1 leaves the samples linear. */
	double gamma;
	/* Gives the lines, frame after frame. */
	const uint16_t *(*next_line)(void);
};

/* Sets the size and the rows of @image. It serves for every frame. */
void picture_begin(const struct recipe *recipe, struct image *image);
/* Of all frames so far */
const struct clipping *picture_clipping(void);
/* One that only multiplies */
struct correction plain_correction(const struct layout *layout, float gain);

#endif
