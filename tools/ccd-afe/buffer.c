// SPDX-License-Identifier: GPL-2.0-only
/* Creates libiio's buffer in the way that suits the drivers */

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "buffer.h"

struct iio_buffer *create_buffer(const struct device *dev, unsigned int block)
{
	int saved = dup(STDERR_FILENO), null = open("/dev/null", O_WRONLY), error;
	struct iio_buffer *buffer;

	/* A driver without a ring has two blocks. This makes each of the size asked for. */
	iio_device_set_kernel_buffers_count(dev->iio, 2);

	/* libiio 0.x warns of each buffer that lacks a vendor kernel's mmap interface. */
	dup2(null, STDERR_FILENO);
	buffer = iio_device_create_buffer(dev->iio, block, false);
	error = errno;
	dup2(saved, STDERR_FILENO);
	close(saved);
	close(null);
	errno = error;

	return buffer;
}
