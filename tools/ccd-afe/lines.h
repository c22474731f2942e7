/* SPDX-License-Identifier: GPL-2.0-only */
/* The lines of a capture's frames, with the colours of a trilinear sensor brought together */
#ifndef CCD_AFE_LINES_H
#define CCD_AFE_LINES_H

#include "options.h"

/* Starts a capture of @frames; 0 for no end. stream_close() ends it. */
void lines_open(const struct device *dev, const struct options *options,
		const struct layout *layout, unsigned int frames);
/* As stream_line() */
const uint16_t *lines_next(void);

#endif
