/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_BUFFER_H
#define CCD_AFE_BUFFER_H

#include <linux/types.h>

struct ccd_afe_buffer;
struct ccd_afe_request;
struct ccd_afe_source;
struct ccd_afe_stream;
struct device;
struct iio_dev;

struct ccd_afe_buffer *ccd_afe_buffer_create(struct iio_dev *indio_dev, struct device *owner,
					     const struct ccd_afe_source *source);
struct ccd_afe_stream *ccd_afe_buffer_stream(struct ccd_afe_buffer *buffer);
int ccd_afe_buffer_prepare(struct ccd_afe_buffer *buffer, struct ccd_afe_request request);
bool ccd_afe_buffer_is_in_use(struct ccd_afe_buffer *buffer);
void ccd_afe_buffer_hang_up(struct ccd_afe_buffer *buffer);

#endif
