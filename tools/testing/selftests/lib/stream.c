// SPDX-License-Identifier: GPL-2.0-only
/* Captures, through libiio and iio_readdev */

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "afe.h"

void enable_channels(unsigned int mask)
{
	for (int i = 0; i < afe.sheet->channels; i++) {
		struct iio_channel *channel = iio_device_find_channel(afe.dev, fmt("voltage%d", i),
								      false);

		if (mask & BIT(i))
			iio_channel_enable(channel);
		else
			iio_channel_disable(channel);
	}
}

unsigned int all_channels(void)
{
	return BIT(afe.sheet->channels) - 1;
}

unsigned int mode_channels(void)
{
	return strcmp(get(in(0, "mode")), "bayer") ? all_channels() : BIT(1);
}

struct iio_buffer *try_start(unsigned int mask, size_t scans)
{
	enable_channels(mask);

	return iio_device_create_buffer(afe.dev, scans, false);
}

struct iio_buffer *start(unsigned int mask, size_t scans)
{
	struct iio_buffer *buffer = try_start(mask, scans);

	if (!buffer)
		bail("starting a capture of %zu scans of mask %u: %m", scans, mask);

	return buffer;
}

const uint16_t *refill(struct iio_buffer *buffer)
{
	ssize_t ret = iio_buffer_refill(buffer);

	if (ret < 0)
		bail("reading the buffer: %s", strerror(-ret));

	return iio_buffer_start(buffer);
}

const uint16_t *grab(unsigned int mask, size_t scans)
{
	static uint16_t *samples;
	struct iio_buffer *buffer = start(mask, scans);
	size_t size = scans * iio_buffer_step(buffer);

	samples = realloc(samples, size);
	memcpy(samples, refill(buffer), size);
	iio_buffer_destroy(buffer);

	return samples;
}

void set_geometry(int width, int height)
{
	model("size %dx%d", width, height);
	if (has("frame_width")) {
		set_number("frame_width", width);
		set_number("frame_height", height);
	}
}

int open_chardev(void)
{
	int fd = open(fmt("/dev/%s", iio_device_get_id(afe.dev)), O_RDWR | O_NONBLOCK);

	if (fd < 0)
		bail("the character device: %m");

	return fd;
}

static const char *buffer_path(const char *name)
{
	return fmt("%s/%s/buffer0/%s", afe.device, iio_device_get_id(afe.dev), name);
}

int write_buffer_attr(const char *name, size_t value)
{
	return write_file(buffer_path(name), fmt("%zu", value));
}

size_t buffer_attr(const char *name)
{
	const char *text = read_file(buffer_path(name));

	if (!*text)
		bail("the buffer has no %s", name);

	return strtoull(text, NULL, 10);
}

/* The attribute cannot be polled. The test's own time limit ends a wait in vain. */
void await_data(size_t bytes)
{
	while (buffer_attr("data_available") < bytes)
		usleep(1000);
}

int start_by_hand(unsigned int mask, size_t length)
{
	int ret = 0;

	for (int i = 0; i < afe.sheet->channels && !ret; i++)
		ret = write_buffer_attr(fmt("in_voltage%d_en", i), mask >> i & 1);

	return ret ?: write_buffer_attr("length", length) ?: write_buffer_attr("enable", 1);
}

int stop_by_hand(void)
{
	return write_buffer_attr("enable", 0);
}

size_t read_fully(int fd, uint16_t *samples, size_t count)
{
	struct pollfd ready = { fd, POLLIN };
	size_t done = 0;

	while (done < count && poll(&ready, 1, 20000) == 1) {
		ssize_t got = read(fd, samples + done, (count - done) * sizeof(*samples));

		if (got < 0 && errno != EAGAIN)
			break;
		done += got < 0 ? 0 : got / sizeof(*samples);
	}

	return done;
}

bool source_is_slow(void)
{
	return has("frame_width") || dma_is_xilinx() || getenv("CCD_AFE_SLOW_SOURCE");
}

uint16_t *readdev(const char *options, const char *channels, size_t *count)
{
	FILE *pipe = popen(fmt("exec iio_readdev -T 20000 %s %s %s", options,
			       iio_device_get_id(afe.dev), channels), "r");
	uint16_t *samples = NULL;
	size_t got;

	*count = 0;
	do {
		samples = reallocarray(samples, *count + 65536, sizeof(*samples));
		got = fread(samples + *count, sizeof(*samples), 65536, pipe);
		*count += got;
	} while (got);

	if (pclose(pipe))
		bail("iio_readdev %s failed", options);

	return samples;
}

size_t counting(const uint16_t *samples, size_t count, uint64_t first)
{
	unsigned int mask = BIT(afe.sheet->bits) - 1;

	for (size_t i = 0; i < count; i++)
		if (samples[i] != ((first + i) & mask))
			return i;

	return count;
}

bool captures_counter(void)
{
	unsigned int mask = mode_channels();
	struct iio_buffer *buffer = start(mask, 333);
	size_t count = 333 * __builtin_popcount(mask);
	bool good = true;

	for (int i = 0; i < 7; i++)
		good &= counting(refill(buffer), count, i * count) == count;
	iio_buffer_destroy(buffer);

	return good;
}
