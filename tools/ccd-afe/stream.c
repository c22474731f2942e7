// SPDX-License-Identifier: GPL-2.0-only

#include <endian.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "claim.h"
#include "stream.h"
#include "watch.h"

/* What a driver without a ring can allocate without CMA */
#define MAX_BLOCK_BYTES	(4 << 20)
#define MIN_BLOCK_SCANS	1024
#define MIN_BLOCK_SECONDS 0.002
#define SETTLE_SECONDS	0.1
/* So many samples near full scale are no accident. */
#define SATURATED_RUN	32

static struct {
	const struct device *dev;
	struct libiio_buffer *buffer;
	const uint16_t *next, *end;
	uint16_t *line;
	size_t line_samples;
	uint64_t lines_read, lines, skip;
	/* The samples so far, the seconds that one takes at least, and the clock's readings */
	uint64_t position;
	double sample_time, started, block_arrived;
	/* How long a block may take; 0 for ever */
	unsigned int wait_ms;
	/* A scan has its inputs in rising order, so an odd pixel may precede its even one. */
	bool odd_first;
	int error;
	enum claim_state state;
} stream;

/* The fewest scans that fill whole DMA words */
static unsigned int scans_per_unit(const struct device *dev, unsigned int scan_bytes)
{
	unsigned int word = libiio_word_size(dev->link), scans = 1;

	while (scans * scan_bytes % word)
		scans++;

	return scans;
}

static double scan_seconds(const struct device *dev, const struct layout *layout)
{
	return scan_samples(layout) /
	       (get_number(dev, in(dev, 0, "sampling_frequency"), 0) ?: 10000);
}

/* Small blocks would invite a loss, and a driver without a ring needs them larger still. */
static double least_block(const struct device *dev, const struct layout *layout)
{
	if (!has(dev, "overrun_action"))
		return 256 * MIN_BLOCK_SCANS;

	return fmax(MIN_BLOCK_SCANS, MIN_BLOCK_SECONDS / scan_seconds(dev, layout));
}

/*
 * libiio delivers only full blocks, so for a source that stops after the last
 * line the blocks must divide the capture.
 */
static unsigned int choose_block(const struct device *dev, const struct layout *layout,
				 uint64_t lines, unsigned int unit)
{
	unsigned int most = MAX_BLOCK_BYTES / 2 / scan_samples(layout) / unit;
	uint64_t width = scans_of(layout, layout->width);
	uint64_t scans = lines * width, frame = layout->height * width;
	/* A frame that arrives without the next gets its own time. */
	bool by_frame = !lines || (frame % unit == 0 && scans % frame == 0 &&
				   frame >= least_block(dev, layout));
	uint64_t units = ((by_frame ? frame : scans) + unit - 1) / unit;

	if (units <= most)
		return units * unit;
	/* The capture core fills the last block up. */
	if (has(dev, "frame_count") || !lines)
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

static double wall_clock(void)
{
	struct timespec clock;

	clock_gettime(CLOCK_REALTIME, &clock);

	return clock.tv_sec + clock.tv_nsec / 1e9;
}

void stream_open(const struct device *dev, const struct layout *layout, uint64_t lines,
		 unsigned int block)
{
	unsigned int unit = scans_per_unit(dev, 2 * scan_samples(layout));
	double seconds = scan_seconds(dev, layout), wait_ms, started;
	uint64_t all = lines ? lines + layout->skip : 0;
	struct libiio_buffer *buffer;

	check_interrupt();
	if (!has(dev, "overrun_count"))
		die("the %s cannot capture: it has no DMA, or the kernel no DMA buffer", dev->name);

	/* The core must stop after our last frame, or it would count an overflow behind it. */
	if (has(dev, "frame_count"))
		set_number(dev, "frame_count", ceil(all / get_number(dev, "frame_height", 1)));

	block = block ? (block + unit - 1) / unit * unit : choose_block(dev, layout, all, unit);
	wait_ms = dev->timeout_ms + 1000 * pixel_periods(dev, block) * seconds;
	wait_ms = dev->timeout_ms ? fmin(wait_ms, INT_MAX / 2) : 0;

	claim_begin(dev);
	libiio_set_timeout(dev->link, wait_ms);
	started = wall_clock();
	buffer = libiio_start(dev->link, &(struct libiio_request){
		input_mask(layout), block,
		(all * scans_of(layout, layout->width) + unit - 1) / unit * unit,
	});
	if (!buffer && errno == ENOLINK)
		die("cannot start a capture: %s", error_text(-errno));
	if (!buffer)
		die("cannot start a capture: %m; %s",
		    errno == EBUSY ? OTHERS_CAPTURE :
		    errno == EACCES ? "it takes root, or the udev rule" :
				      "the board's dmesg has the cause");

	stream = (typeof(stream)){
		dev, buffer,
		.line = zalloc(line_samples(layout), sizeof(*stream.line)),
		.line_samples = line_samples(layout),
		.lines = lines,
		.skip = layout->skip,
		.sample_time = seconds / scan_samples(layout),
		.odd_first = layout->interleaved && layout->odd_input < layout->input,
		.started = started,
		.wait_ms = wait_ms,
	};
	watch_begin(dev, buffer);
}

/* Returns 0 if the block that libiio_refill() answered with @ret is good, or -errno. */
static int judge_block(ssize_t ret, double waited_ms)
{
	const struct device *dev = stream.dev;
	bool cancelled = ret < 0 && watch_has_cancelled();
	char count[32];
	/* A restart clears this count, so it is read before the capture's state. */
	int error = libiio_read(dev->link, "overrun_count", count, sizeof(count));
	bool lost = !error && atoi(count);

	stream.state = claim_state(dev);
	if (libiio_link_is_lost())
		return -ENOLINK;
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

	return ret > 0 ? error : ret ?: -EIO;
}

static bool refill(void)
{
	double began = now_ms();
	const uint16_t *samples;
	ssize_t ret;

	check_interrupt();
	/* iiod has one timeout for all of its clients, and each new one sets it. */
	if (stream.dev->remote)
		libiio_set_timeout(stream.dev->link, stream.wait_ms);
	ret = libiio_refill(stream.buffer, &samples);
	stream.block_arrived = wall_clock();
	check_interrupt();

	stream.error = -judge_block(ret, now_ms() - began);
	if (stream.error) {
		errno = stream.error;
		return false;
	}

	stream.next = samples;
	stream.end = samples + ret / sizeof(*samples);

	return true;
}

static bool read_line(void)
{
	for (size_t have = 0, count; have < stream.line_samples; have += count) {
		if (stream.next == stream.end && !refill())
			return false;

		count = stream.end - stream.next;
		if (count > stream.line_samples - have)
			count = stream.line_samples - have;
		memcpy(stream.line + have, stream.next, count * sizeof(*stream.line));
		stream.next += count;
	}
	stream.position += stream.line_samples;

	for (size_t i = 0; stream.odd_first && i < stream.line_samples; i += 2) {
		uint16_t odd = stream.line[i];

		stream.line[i] = stream.line[i + 1];
		stream.line[i + 1] = odd;
	}

	return true;
}

const uint16_t *stream_line(void)
{
	for (; stream.skip; stream.skip--)
		if (!read_line())
			return NULL;
	if (!read_line())
		return NULL;
	stream.lines_read++;

	return stream.line;
}

const char *stream_error(void)
{
	const char *total = stream.lines ? fmt(" of %llu", (unsigned long long)stream.lines) : "";
	const char *where = fmt("after %llu%s lines", (unsigned long long)stream.lines_read, total);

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

	return fmt("the capture failed %s: %s", where, error_text(-stream.error));
}

void stream_close(void)
{
	struct libiio_buffer *buffer = stream.buffer;

	if (!buffer)
		return;

	stream.buffer = NULL;
	watch_end();
	libiio_stop(buffer);
	claim_end(stream.dev);
	free(stream.line);
}

/*
 * The stream has no clock of its own. Without pauses, a line comes at a fixed time
 * after the start. After a pause it is better told from the arrival of its block.
 */
double stream_time(void)
{
	uint64_t before = stream.position - stream.line_samples;
	size_t after = stream.line_samples + (stream.end - stream.next);

	return fmax(stream.started + before * stream.sample_time,
		    stream.block_arrived - after * stream.sample_time);
}

bool begins_saturated(const struct device *dev, const struct layout *layout, const uint16_t *line)
{
	for (size_t i = 0; i < SATURATED_RUN && i < line_samples(layout); i++)
		if (le16toh(line[i]) % BIT(dev->bits) < 0.97 * BIT(dev->bits))
			return false;

	return true;
}

unsigned int settling_lines(const struct device *dev, const struct layout *layout,
			    unsigned int unit)
{
	return ceil(SETTLE_SECONDS / scan_seconds(dev, layout) /
		    scans_of(layout, layout->width) / unit) * unit;
}
