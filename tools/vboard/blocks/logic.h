/* SPDX-License-Identifier: GPL-2.0-only */
/* The user's logic between the chip and the DMA, on a board without the capture core */
#ifndef VBOARD_LOGIC_H
#define VBOARD_LOGIC_H

#include "blocks/dma.h"
#include "chips/camera.h"

/* The most samples that are made in one go */
#define LOGIC_SLICE	32768
#define LOGIC_MAX_FIFO	BIT(20)

struct logic {
	struct camera *camera;
	struct sink sink;
	/* It sets TLAST on the last sample of each line. */
	bool packets;
	/* The position at which the source stops, and whether it fails to end its packet there */
	uint64_t end;
	bool cut_short;
	/* The words that it holds while TREADY is low */
	size_t fifo_words;

	bool running;
	enum scan scan;
	/* The samples of this capture, and those of them that found no room */
	uint64_t position, dropped;
	/* The index of the first of those, or -1. The overflow pin shows if there is one. */
	int64_t first_drop;

	/* The FIFO holds @held words from @head on. */
	uint16_t *words;
	bool *lasts;
	size_t head, held;
};

void logic_init(struct logic *logic, struct camera *camera, struct sink sink);
/* A capture starts on red of a frame's first pixel. */
void logic_set_running(struct logic *logic, bool running);
/* Hands the sink what waits in the FIFO. */
void logic_drain(struct logic *logic);
/* Returns how many samples can come before the sink may end a transfer; 0 if it is not ready. */
size_t logic_stride(const struct logic *logic);
/* Makes @count samples. If the source @waits, it stops short instead of dropping any. */
void logic_make(struct logic *logic, uint64_t count, bool waits);

#endif
