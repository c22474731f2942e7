/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_PACKETS_H
#define CCD_AFE_PACKETS_H

#include <linux/types.h>

#include "ccd-afe-queue.h"

struct ccd_afe_ring;

/**
 * struct ccd_afe_packet - room for the longest packet
 * @span: the memory. Where there is no data, it is full of marks.
 * @length: the bytes of the packet in it
 * @copied: how many of them the ring has
 * @break_after: samples are missing after it
 * @salt: of the marks in @span
 */
struct ccd_afe_packet {
	struct ccd_afe_span span;
	size_t length;
	size_t copied;
	bool break_after;
	unsigned int salt;
};

/**
 * struct ccd_afe_packets - a sink that takes packets of any length into the ring
 * @sink: for the queue
 * @ring: where they go. Its queue has the lock for all of this.
 * @slots: where the DMA puts them
 * @first: the oldest slot that is held or in flight
 * @held: the slots that wait for room in the ring
 * @last_length: the bytes of the last packet that was measured
 * @wiped: how many times a slot has been
 */
struct ccd_afe_packets {
	struct ccd_afe_sink sink;
	struct ccd_afe_ring *ring;
	struct ccd_afe_packet slots[CCD_AFE_QUEUE_DEPTH];
	unsigned int first;
	unsigned int held;
	size_t last_length;
	unsigned int wiped;
};

int ccd_afe_packets_init(struct ccd_afe_packets *packets, struct ccd_afe_ring *ring);
void ccd_afe_packets_wipe(struct ccd_afe_packets *packets);
void ccd_afe_packets_flush(struct ccd_afe_packets *packets);

#endif
