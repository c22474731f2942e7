// SPDX-License-Identifier: GPL-2.0-only

#include <string.h>

#include "blocks/logic.h"

#define CAPACITY	(LOGIC_MAX_FIFO + 2 * LOGIC_SLICE)

void logic_init(struct logic *logic, struct camera *camera, struct sink sink)
{
	*logic = (struct logic){
		.camera = camera,
		.sink = sink,
		.first_drop = -1,
		.words = allocate(CAPACITY * sizeof(*logic->words)),
		.lasts = allocate(CAPACITY * sizeof(*logic->lasts)),
	};
}

void logic_set_running(struct logic *logic, bool running)
{
	struct chip *chip = &logic->camera->chip;
	struct path path;

	if (running == logic->running)
		return;

	if (running) {
		chip_path(chip, &path);
		logic->scan = path.scan;
		logic->position = 0;
		logic->dropped = 0;
		logic->first_drop = -1;
	} else if (logic->scan == SCAN_BAYER) {
		/* The chip counts Bayer lines on from one capture to the next. */
		chip->blue_line ^= logic->position / sensor_width(&logic->camera->sensor) & 1;
	}
	logic->running = running;
	logic->held = 0;
	chip->capturing = running;
}

void logic_drain(struct logic *logic)
{
	const struct sink *sink = &logic->sink;
	size_t count;

	while (logic->held && (count = least(logic->held, sink->room(sink->state)))) {
		const bool *lasts = logic->lasts + logic->head;
		const bool *last = logic->packets ? memchr(lasts, true, count) : NULL;

		count = sink->push(sink->state, logic->words + logic->head,
				   last ? (size_t)(last - lasts) + 1 : count, last);
		logic->head += count;
		logic->held -= count;
	}
}

static uint64_t left_in_packet(const struct logic *logic)
{
	uint64_t line = camera_line_samples(logic->camera, logic->scan);
	uint64_t left = line - logic->position % line;

	/* A source that stops ends its last line. */
	if (logic->end > logic->position && !logic->cut_short)
		left = least(left, logic->end - logic->position);

	return logic->packets ? left : UINT64_MAX;
}

size_t logic_stride(const struct logic *logic)
{
	return least(logic->sink.room(logic->sink.state), left_in_packet(logic));
}

static void append(struct logic *logic, size_t count)
{
	size_t tail;

	if (!logic->held || logic->head + logic->held + count > CAPACITY) {
		memmove(logic->words, logic->words + logic->head,
			logic->held * sizeof(*logic->words));
		memmove(logic->lasts, logic->lasts + logic->head, logic->held);
		logic->head = 0;
	}

	tail = logic->head + logic->held;
	camera_samples(logic->camera, logic->position, logic->words + tail, count);
	if (logic->packets) {
		memset(logic->lasts + tail, false, count);
		logic->lasts[tail + count - 1] = count == left_in_packet(logic);
	}
	logic->held += count;
	logic->position += count;
}

/* The newest @count samples have found no room. */
static void count_drop(struct logic *logic, uint64_t count)
{
	if (logic->first_drop < 0)
		logic->first_drop = logic->position - count;
	logic->dropped += count;
}

void logic_make(struct logic *logic, uint64_t count, bool waits)
{
	size_t depth = waits ? 0 : logic->fifo_words;

	logic_drain(logic);
	while (count) {
		size_t spare = depth - least(depth, logic->held);
		size_t now = least(logic->sink.room(logic->sink.state), LOGIC_SLICE) + spare;

		now = least(least(now, LOGIC_SLICE), least(count, left_in_packet(logic)));
		if (!now)
			break;

		append(logic, now);
		logic_drain(logic);
		count -= now;

		/* The sink has taken less than it had room for. */
		if (!waits && logic->held > depth) {
			now = least(now, logic->held - depth);
			logic->held -= now;
			count_drop(logic, now);
		}
	}

	if (count && !waits) {
		logic->position += count;
		count_drop(logic, count);
	}
}
