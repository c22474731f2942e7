/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_BUFFER_H
#define CCD_AFE_BUFFER_H

#include "device.h"

/* Starts the enabled channels, for reads of @block scans. Returns NULL with errno set. */
struct iio_buffer *create_buffer(const struct device *dev, unsigned int block);

#endif
