/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A reader is not woken when another program stops its buffer, and would wait for
 * its whole timeout, or for ever. So a thread looks at the capture meanwhile.
 */
#ifndef CCD_AFE_WATCH_H
#define CCD_AFE_WATCH_H

#include "device.h"

/* Cancels @buffer once the capture is no longer ours. */
void watch_begin(const struct device *dev, struct libiio_buffer *buffer);
/* Shows the progress of an exposure of so many seconds from now; 0 takes the bar away. */
void watch_exposure(double duration);
/* Has the buffer cancelled now. A signal handler may call this. */
void watch_cancel(void);
bool watch_has_cancelled(void);
/* Call this before the buffer is destroyed. */
void watch_end(void);

#endif
