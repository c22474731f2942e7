// SPDX-License-Identifier: GPL-2.0-only
/*
 * A live view. The main thread reads frame after frame. Another thread writes one
 * at a time, and the frames that end while it is at work are left out.
 */

#include <errno.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "lines.h"
#include "record.h"
#include "stream.h"
#include "tags.h"

#define MAX_FRAME_BYTES		(256 << 20)
#define LAST_FRAME_SECONDS	10

static struct {
	struct recording *recording;
	size_t samples;
	uint16_t *filling, *showing;
	const uint16_t *next;
	pthread_t writer;
	bool writing;
	int error;
} live;

static const uint16_t *shown_line(void)
{
	live.next += live.samples;

	return live.next - live.samples;
}

static void *write_frame(void *unused)
{
	if (!send_pnm(stdout, &live.recording->image))
		live.error = errno;

	return NULL;
}

/* The frame that has been begun is finished, unless the viewer has stopped reading. */
static void await_writer(int status, void *unused)
{
	struct timespec deadline;

	if (!live.writing)
		return;

	stream_close();
	undo_changes();
	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += LAST_FRAME_SECONDS;
	if (pthread_timedjoin_np(live.writer, NULL, &deadline))
		_exit(status);
}

/* Returns false at a break, after which the frames' edges are unknown. */
static bool read_frame(unsigned int height, double *time)
{
	for (unsigned int y = 0; y < height; y++) {
		const uint16_t *line = lines_next();

		if (!line && errno == EOVERFLOW)
			return false;
		if (!line)
			die("%s", stream_error());
		if (!y)
			*time = stream_time();
		memcpy(live.filling + y * live.samples, line, live.samples * sizeof(*line));
	}

	return true;
}

/* Returns false once the output has failed. */
static bool offer_frame(double time)
{
	uint16_t *frame = live.filling;

	if (live.writing && pthread_tryjoin_np(live.writer, NULL))
		return true;

	live.writing = false;
	if (live.error)
		return false;

	live.filling = live.showing;
	live.showing = frame;
	live.next = frame;
	date_image(&live.recording->image, time);
	live.writer = start_thread(write_frame, NULL);
	live.writing = true;

	return true;
}

void record_live(struct recording *recording)
{
	const struct layout *layout = &recording->recipe.layout;
	bool warned = false;
	double time = 0;

	live.recording = recording;
	live.samples = line_samples(layout);
	if ((double)live.samples * layout->height * sizeof(uint16_t) > MAX_FRAME_BYTES)
		die_usage("a live view takes frames of %d MiB at most", MAX_FRAME_BYTES >> 20);
	live.filling = zalloc(layout->height, live.samples * sizeof(uint16_t));
	live.showing = zalloc(layout->height, live.samples * sizeof(uint16_t));
	recording->recipe.next_line = shown_line;
	on_exit(await_writer, NULL);

	lines_open(recording->dev, recording->options, layout, 0);
	for (;;) {
		if (read_frame(layout->height, &time)) {
			if (!offer_frame(time))
				break;
			continue;
		}

		if (!warned)
			note("%s. The view starts anew at each such break", stream_error());
		warned = true;
		stream_close();
		lines_open(recording->dev, recording->options, layout, 0);
	}
	stream_close();

	/* Closing the viewer is the usual way to end. */
	errno = live.error;
	if (errno != EPIPE)
		die("standard output: %m");
	clearerr(stdout);
}
