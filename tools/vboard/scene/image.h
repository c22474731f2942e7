/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef VBOARD_IMAGE_H
#define VBOARD_IMAGE_H

#include <stdint.h>

struct image {
	unsigned int width, height;
	unsigned int white;	/* the value of full brightness */
	uint16_t (*pixels)[3];
};

/* Returns NULL, or what is wrong with the file. */
const char *image_load(struct image *image, const char *path);

#endif
