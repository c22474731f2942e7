// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <linux/udmabuf.h>
#include <uapi/linux/iio/buffer.h>

#include "afe.h"
#include "dmabuf.h"

int open_buffer(int chardev)
{
	int fd = 0;

	if (ioctl(chardev, IIO_BUFFER_GET_FD_IOCTL, &fd))
		bail("IIO_BUFFER_GET_FD_IOCTL: %m");

	return fd;
}

int block_attach(struct block *block, int buffer, size_t size)
{
	size_t page = getpagesize();
	struct udmabuf_create create = {
		.memfd = memfd_create("block", MFD_ALLOW_SEALING),
		.size = (size + page - 1) / page * page,
	};
	int udmabuf = open("/dev/udmabuf", O_RDWR);

	if (ftruncate(create.memfd, create.size) || fcntl(create.memfd, F_ADD_SEALS, F_SEAL_SHRINK))
		bail("memfd: %m");

	*block = (struct block){
		buffer, ioctl(udmabuf, UDMABUF_CREATE, &create), size,
		mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, create.memfd, 0),
	};
	if (block->fd < 0 || block->samples == MAP_FAILED)
		bail("udmabuf: %m");
	close(udmabuf);
	close(create.memfd);

	return ioctl(buffer, IIO_BUFFER_DMABUF_ATTACH_IOCTL, &block->fd) ? -errno : 0;
}

int block_enqueue(const struct block *block)
{
	struct iio_dmabuf request = { .fd = block->fd, .bytes_used = block->size };

	return ioctl(block->buffer, IIO_BUFFER_DMABUF_ENQUEUE_IOCTL, &request) ? -errno : 0;
}

int block_wait(const struct block *block)
{
	struct pollfd ready = { block->fd, POLLIN };

	return poll(&ready, 1, 10000) == 1 ? 0 : -ETIMEDOUT;
}

void block_free(struct block *block)
{
	ioctl(block->buffer, IIO_BUFFER_DMABUF_DETACH_IOCTL, &block->fd);
	munmap(block->samples, block->size);
	close(block->fd);
}
