/* SPDX-License-Identifier: GPL-2.0-only */
/* Writers of 16-bit images. They end the program on an error. */
#ifndef CCD_AFE_IMAGE_H
#define CCD_AFE_IMAGE_H

#include "util.h"

struct tag {
	const char *name, *value;
};

struct image {
	unsigned int width, height, channels;
	/* How many of a sample's high bits count */
	unsigned int significant_bits;
	/* The mosaic at the top left, or "" */
	char bayer[5];
	/* Up to one with no name */
	const struct tag *tags;
	/* Gives the rows from the top, one a call. */
	uint16_t *(*next_row)(void);
};

void write_png(const char *path, const struct image *image);
void write_tiff(const char *path, const struct image *image);
void write_fits(const char *path, const struct image *image);

#endif
