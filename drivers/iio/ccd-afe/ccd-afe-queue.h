/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_QUEUE_H
#define CCD_AFE_QUEUE_H

#include <linux/spinlock.h>
#include <linux/types.h>

#include "ccd-afe-channel.h"

/* One transfer runs and one waits. No more fit into the AXI DMAC without scatter-gather. */
#define CCD_AFE_QUEUE_DEPTH	2

/* Contiguous memory that is mapped for the DMA, and shares no cache line with other data */
struct ccd_afe_span {
	void *vaddr;
	dma_addr_t addr;
	size_t size;
};

struct ccd_afe_sink;

/**
 * struct ccd_afe_sink_ops - where the data goes. All run under &ccd_afe_queue.lock.
 * @next: find memory for the transfer after those in flight; false if there is none
 * @filled: the oldest transfer has brought @bytes
 * @advanced: it has brought @bytes, and will bring more. Only for a queue with steps.
 * @broken: samples were lost after all the data so far
 * @needs_full: a transfer that ends early is an error
 * @sizes_are_fixed: the reader has no say in the size of the transfers
 */
struct ccd_afe_sink_ops {
	bool (*next)(struct ccd_afe_sink *sink, struct ccd_afe_span *span);
	void (*filled)(struct ccd_afe_sink *sink, size_t bytes);
	void (*advanced)(struct ccd_afe_sink *sink, size_t bytes);
	void (*broken)(struct ccd_afe_sink *sink);
	bool needs_full;
	bool sizes_are_fixed;
};

struct ccd_afe_sink {
	const struct ccd_afe_sink_ops *ops;
};

/**
 * struct ccd_afe_source - what the logic in front of the DMA can tell of losses
 * @waits: it stands still while the DMA has no room
 * @counts: it counts its losses by itself, so the queue does not report them as breaks
 * @gives_any_word: its samples have 16 bits, so one may equal a word of a mark
 * @ends_packets: it can put TLAST at the end of each uniform block
 * @is_offering: optional. Whether it still has a word of the last capture to
 *	send. With this callback, the way to the DMA is emptied before each start.
 * @good_bytes: optional. Returns SIZE_MAX if nothing has been lost since the
 *	queue started. Otherwise returns how many bytes from @position on are
 *	known to precede the first loss, which may be 0. It must not sleep.
 * @data: for the callbacks
 */
struct ccd_afe_source {
	bool waits;
	bool counts;
	bool gives_any_word;
	bool ends_packets;
	bool (*is_offering)(void *data);
	size_t (*good_bytes)(void *data, u64 position);
	void *data;
};

/**
 * struct ccd_afe_transfer - a transfer in flight
 * @span: its memory
 * @late: the one before it may have ended before this one was submitted
 * @reported: the controller's driver has called it complete
 * @residue: and has left so many bytes unwritten
 */
struct ccd_afe_transfer {
	struct ccd_afe_span span;
	bool late;
	bool reported;
	size_t residue;
};

/**
 * struct ccd_afe_queue - keeps a DMA channel supplied, and finds where samples were lost
 * @chip: the device that messages are about
 * @channel: the channel
 * @source: the logic in front of it
 * @notify: is called under @lock when the sink has news, or @error is set
 * @lock: guards the fields below, and the sinks
 * @sink: where this capture's data goes
 * @byte_rate: the bytes in a second, at most
 * @step: 0, or the distance of the further marks that show a transfer's progress
 * @stop_at_break: the first loss ends the capture with -EOVERFLOW
 * @running: between the start and the freeze
 * @error: why no more data will come
 * @transfers: those in flight, by their number modulo the depth
 * @in_flight: how many they are
 * @bytes_in_flight: and their size
 * @position: the bytes that the sink has had since the start
 * @retired: the transfers that the sink has had
 * @reported: the transfers that the controller's driver has called complete
 * @gap: the controller may have stood idle at @position
 * @broken_here: the sink has been told of a break at @position
 * @lost: there has been a loss since the start
 * @starved: the sink has run out of memory since the start
 * @last_size: the size of the last transfer that was submitted
 * @too_short: the size of transfers that were too short to keep up; 0 once that is logged
 */
struct ccd_afe_queue {
	struct device *chip;
	struct ccd_afe_channel channel;
	struct ccd_afe_source source;
	void (*notify)(struct ccd_afe_queue *queue);
	spinlock_t lock; /* see above */
	struct ccd_afe_sink *sink;
	unsigned long byte_rate;
	size_t step;
	bool stop_at_break;
	bool running;
	int error;
	struct ccd_afe_transfer transfers[CCD_AFE_QUEUE_DEPTH];
	unsigned int in_flight;
	size_t bytes_in_flight;
	u64 position;
	u32 retired;
	u32 reported;
	bool gap;
	bool broken_here;
	bool lost;
	bool starved;
	size_t last_size;
	size_t too_short;
};

/* These need &ccd_afe_queue.lock. */
void ccd_afe_queue_start(struct ccd_afe_queue *queue);
void ccd_afe_queue_refill(struct ccd_afe_queue *queue);
void ccd_afe_queue_break(struct ccd_afe_queue *queue);
void ccd_afe_queue_fail(struct ccd_afe_queue *queue, int error);

/* And these take it. */
void ccd_afe_queue_freeze(struct ccd_afe_queue *queue);
void ccd_afe_queue_poll(struct ccd_afe_queue *queue);
void ccd_afe_queue_log(struct ccd_afe_queue *queue);

#endif
