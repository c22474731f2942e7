// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "buffer.h"
#include "claim.h"
#include "stream.h"
#include "watch.h"

/* What a driver without a ring can allocate without CMA */
#define MAX_BLOCK_BYTES	(4 << 20)
#define MIN_BLOCK_SCANS	1024

static struct {
	const struct device *dev;
	struct iio_buffer *buffer;
	const uint16_t *next, *end;
	uint16_t *line;
	size_t line_samples;
	uint64_t lines_read, lines;
	/* How long a block may take; 0 for ever */
	unsigned int wait_ms;
	int error;
	enum claim_state state;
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
 * libiio delivers only full blocks, so for a source that stops after the last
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

/* libiio gives iiod half of the timeout, and keeps the whole for the network. */
static void set_timeout(const struct device *dev, unsigned int wait_ms)
{
	iio_context_set_timeout(dev->context, dev->remote ? 2 * wait_ms : wait_ms);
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

	/* The core must stop after our last frame, or it would count an overflow behind it. */
	if (has(dev, "frame_count"))
		set_number(dev, "frame_count", ceil(lines / get_number(dev, "frame_height", 1)));

	block = block ? (block + unit - 1) / unit * unit : choose_block(dev, layout, lines, unit);
	wait_ms = dev->timeout_ms + 1000 * pixel_periods(dev, block) * layout->channels / rate;
	wait_ms = dev->timeout_ms ? fmin(wait_ms, INT_MAX / 2) : 0;

	claim_begin(dev);
	set_timeout(dev, wait_ms);
	buffer = create_buffer(dev, block);
	if (!buffer)
		die("cannot start a capture: %m; %s",
		    errno == EBUSY ? OTHERS_CAPTURE :
		    errno == EACCES ? "it takes root" : "the board's dmesg has the cause");

	stream = (typeof(stream)){
		dev, buffer,
		.line = zalloc(line_samples(layout), sizeof(*stream.line)),
		.line_samples = line_samples(layout),
		.lines = lines,
		.wait_ms = wait_ms,
	};
	if (has(dev, "capture_running"))
		watch_begin(dev, buffer);
}

/* Returns 0 if the block that iio_buffer_refill() answered with @ret is good, or -errno. */
static int judge_block(ssize_t ret, double waited_ms)
{
	const struct device *dev = stream.dev;
	bool cancelled = ret < 0 && watch_has_cancelled();
	/* A restart clears this count, so it is read before the capture's state. */
	bool lost = (ret > 0 || cancelled) && get_number(dev, "overrun_count", 0);

	stream.state = claim_state(dev);
	if (stream.state == CLAIM_RESTARTED)
		return -ECANCELED;
	if (lost || ret == -EOVERFLOW)
		return -EOVERFLOW;

	/* After a read that has failed or timed out, it is iiod that stops the buffer. */
	if (dev->remote && ret < 0 && !cancelled)
		return ret;
	if (dev->remote && cancelled && stream.wait_ms && waited_ms >= stream.wait_ms)
		return -ETIMEDOUT;

	if (stream.state == CLAIM_STOPPED || cancelled)
		return -ECANCELED;

	return ret > 0 ? 0 : ret ?: -EIO;
}

static bool refill(void)
{
	double began = now_ms();
	ssize_t ret;

	check_interrupt();
	/* iiod has one timeout for all of its clients, and each new one sets it. */
	if (stream.dev->remote)
		set_timeout(stream.dev, stream.wait_ms);
	ret = iio_buffer_refill(stream.buffer);
	check_interrupt();

	stream.error = -judge_block(ret, now_ms() - began);
	if (stream.error) {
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

	if (stream.error == ECANCELED)
		return fmt("another program %s the capture %s",
			   stream.state == CLAIM_RESTARTED ? "restarted" : "stopped", where);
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

	watch_end();
	iio_buffer_destroy(buffer);
	claim_end(stream.dev);
	free(stream.line);
}

void stream_cancel(void)
{
	if (stream.buffer)
		iio_buffer_cancel(stream.buffer);
}
