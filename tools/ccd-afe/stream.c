// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "stream.h"

/* What a kernel without CMA can allocate */
#define MAX_BLOCK_BYTES	(4 << 20)
#define MIN_BLOCK_SCANS	1024

static struct {
	const struct device *dev;
	struct iio_buffer *buffer;
	const uint16_t *next, *end;
	uint16_t *line;
	size_t line_samples;
	uint64_t lines_read, lines;
	int error;
} stream;

/* The fewest scans that fill whole DMA words */
static unsigned int scans_per_unit(const struct device *dev, unsigned int scan_bytes)
{
	long long word = 1;
	unsigned int scans = 1;

	iio_device_buffer_attr_read_longlong(dev->iio, "length_align_bytes", &word);
	while (word > 0 && scans * scan_bytes % word)
		scans++;

	return scans;
}

/*
 * Only a full block is delivered, so for a source that stops after the last
 * line the blocks must divide the capture.
 */
static unsigned int choose_block(const struct device *dev, const struct layout *layout,
				 uint64_t lines, unsigned int unit)
{
	unsigned int most = MAX_BLOCK_BYTES / 2 / layout->channels / unit;
	uint64_t scans = lines * layout->width, frame = (uint64_t)layout->height * layout->width;
	/* A large frame arrives without the next. Small blocks would invite a loss. */
	bool by_frame = frame % unit == 0 && frame >= 256 * MIN_BLOCK_SCANS;
	uint64_t units = ((by_frame ? frame : scans) + unit - 1) / unit;

	if (units <= most)
		return units * unit;
	/* The capture core fills the last block up. */
	if (has(dev, "frame_count"))
		return most * unit;

	for (unsigned int size = most; size * unit >= MIN_BLOCK_SCANS; size--)
		if (units % size == 0)
			return size * unit;

	note("no block divides %llu scans: the source must go on beyond the last line",
	     (unsigned long long)scans);

	return most * unit;
}

/* The longest that a block can take: with the core, its pauses and the wait for a frame */
static double pixel_periods(const struct device *dev, unsigned int block)
{
	double width = get_number(dev, "frame_width", 0);
	double height = get_number(dev, "frame_height", 0);

	if (!width)
		return block;

	return (ceil(block / width / height) + 1) *
	       (width + get_number(dev, "frame_blank_columns", 0)) *
	       (height + get_number(dev, "frame_blank_lines", 0));
}

/* libiio 0.x prints a warning for each buffer that lacks a vendor kernel's mmap interface. */
static struct iio_buffer *create_quietly(const struct device *dev, unsigned int block)
{
	int saved = dup(STDERR_FILENO), null = open("/dev/null", O_WRONLY), error;
	struct iio_buffer *buffer;

	dup2(null, STDERR_FILENO);
	buffer = iio_device_create_buffer(dev->iio, block, false);
	error = errno;
	dup2(saved, STDERR_FILENO);
	close(saved);
	close(null);
	errno = error;

	return buffer;
}

void stream_open(const struct device *dev, const struct layout *layout, uint64_t lines,
		 unsigned int block)
{
	double rate = get_number(dev, in(dev, 0, "sampling_frequency"), 0) ?: 10000, wait_ms;
	unsigned int unit = scans_per_unit(dev, 2 * layout->channels);
	struct iio_buffer *buffer;

	check_interrupt();
	if (!has(dev, "overrun_count"))
		die("the %s cannot capture: it has no DMA, or the kernel no DMA buffer", dev->name);

	for (unsigned int i = 0; i < dev->inputs; i++) {
		if (i - layout->input < layout->channels)
			iio_channel_enable(input_channel(dev, i));
		else
			iio_channel_disable(input_channel(dev, i));
	}

	/* Or the core would run on, and count an overflow that is none of ours. */
	if (has(dev, "frame_count"))
		set_number(dev, "frame_count", ceil(lines / get_number(dev, "frame_height", 1)));

	block = block ? (block + unit - 1) / unit * unit : choose_block(dev, layout, lines, unit);
	wait_ms = dev->timeout_ms + 1000 * pixel_periods(dev, block) * layout->channels / rate;
	iio_context_set_timeout(dev->context, dev->timeout_ms ? fmin(wait_ms, INT_MAX) : 0);

	/* The kernel's two blocks are then each of the size asked for. */
	iio_device_set_kernel_buffers_count(dev->iio, 2);
	buffer = create_quietly(dev, block);
	if (!buffer)
		die("cannot start a capture: %m; %s",
		    errno == EBUSY ? "another program is capturing" :
		    errno == EACCES ? "it takes root" : "the board's dmesg has the cause");

	stream = (typeof(stream)){
		dev, buffer,
		.line = zalloc(line_samples(layout), sizeof(*stream.line)),
		.line_samples = line_samples(layout),
		.lines = lines,
	};
}

static bool refill(void)
{
	ssize_t ret;

	check_interrupt();
	ret = iio_buffer_refill(stream.buffer);
	check_interrupt();

	if (ret > 0 && get_number(stream.dev, "overrun_count", 0))
		ret = -EOVERFLOW;
	if (ret <= 0) {
		stream.error = -ret ?: EIO;
		errno = stream.error;
		return false;
	}

	stream.next = iio_buffer_start(stream.buffer);
	stream.end = iio_buffer_end(stream.buffer);

	return true;
}

const uint16_t *stream_line(void)
{
	for (size_t have = 0, count; have < stream.line_samples; have += count) {
		if (stream.next == stream.end && !refill())
			return NULL;

		count = stream.end - stream.next;
		if (count > stream.line_samples - have)
			count = stream.line_samples - have;
		memcpy(stream.line + have, stream.next, count * sizeof(*stream.line));
		stream.next += count;
	}
	stream.lines_read++;

	return stream.line;
}

const char *stream_error(void)
{
	const char *where = fmt("after %llu of %llu lines", (unsigned long long)stream.lines_read,
				(unsigned long long)stream.lines);

	if (stream.error == EOVERFLOW && get_number(stream.dev, "timing_external_sync_en", 0) &&
	    !get_number(stream.dev, "overrun_samples", 0))
		return fmt("a sync came early %s: the sensor's frame is smaller than this", where);
	if (stream.error == EOVERFLOW)
		return fmt("samples were lost %s; try a larger --buffer-size or a slower clock",
			   where);
	if (stream.error == ETIMEDOUT)
		return fmt("no more samples %s: no clock, or the source stopped within a block",
			   where);

	return fmt("the capture failed %s: %s", where, strerror(stream.error));
}

void stream_close(void)
{
	struct iio_buffer *buffer = __atomic_exchange_n(&stream.buffer, NULL, __ATOMIC_SEQ_CST);

	if (!buffer)
		return;

	iio_buffer_destroy(buffer);
	free(stream.line);
}

void stream_cancel(void)
{
	if (stream.buffer)
		iio_buffer_cancel(stream.buffer);
}
