/* SPDX-License-Identifier: GPL-2.0-only */
/* A capture of a known length. There is one at a time. */
#ifndef CCD_AFE_STREAM_H
#define CCD_AFE_STREAM_H

#include "device.h"
#include "layout.h"

/* Starts a capture of @lines, in blocks of @block scans; 0 lets it choose. */
void stream_open(const struct device *dev, const struct layout *layout, uint64_t lines,
		 unsigned int block);
/*
 * The next line, little-endian, until the next call. NULL if it cannot be had
 * whole: errno is then ETIMEDOUT, EOVERFLOW after a break, ECANCELED if another
 * program has stopped or restarted the capture, or another error.
 */
const uint16_t *stream_line(void);
/* Why stream_line() has failed */
const char *stream_error(void);
void stream_close(void);
/* For a signal handler */
void stream_cancel(void);

#endif
