/* SPDX-License-Identifier: GPL-2.0-only */
/* Makes an image's rows of a frame's lines: cropped, corrected, and perhaps demosaiced */
#ifndef CCD_AFE_PICTURE_H
#define CCD_AFE_PICTURE_H

#include "correct.h"
#include "image.h"

struct recipe {
	struct layout layout;
	unsigned int bits;
	struct correction correction;
	bool black_level, demosaic;
	/* Gives the lines, frame after frame. */
	const uint16_t *(*next_line)(void);
};

/* Sets all of @image but its tags and significant bits. It serves for every frame. */
void picture_begin(const struct recipe *recipe, struct image *image);
/* One that only multiplies */
struct correction plain_correction(const struct layout *layout, float gain);

#endif
