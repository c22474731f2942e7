/* SPDX-License-Identifier: GPL-2.0-only */
/* From the stream's samples to a picture's */
#ifndef CCD_AFE_CORRECT_H
#define CCD_AFE_CORRECT_H

#include "layout.h"

/* A picture's sample is (code - dark) x gain. Line y takes the tables' row y % rows. */
struct correction {
	unsigned int rows;
	float *dark, *gain;
};

void correct(uint16_t *restrict out, const uint16_t *restrict in, const float *restrict dark,
	     const float *restrict gain, size_t count, unsigned int bits);
/* Fills @out with @dark, moved so that the black columns of @line come to 0. */
void follow_black(float *out, const float *dark, const uint16_t *line,
		  const struct layout *layout, unsigned int bits);
/* Row @y of a mosaic, as RGB. @rows are the one above, itself and the one below. */
void demosaic(uint16_t *rgb, uint16_t * const rows[3], unsigned int width, const char *pattern,
	      unsigned int y);

#endif
