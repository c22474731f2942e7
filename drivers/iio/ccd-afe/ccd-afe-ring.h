/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_RING_H
#define CCD_AFE_RING_H

#include <linux/types.h>

#include "ccd-afe-queue.h"

/**
 * struct ccd_afe_block - one place in the ring
 * @vaddr: its memory
 * @addr: the same for the DMA
 * @filled: the bytes of data in it
 * @breaks: those before or within it that the reader has not been told of
 */
struct ccd_afe_block {
	void *vaddr;
	dma_addr_t addr;
	u32 filled;
	unsigned int breaks;
};

/**
 * struct ccd_afe_ring_memory - blocks of one size, several to an allocation
 * @blocks: the blocks; NULL if there are none
 * @count: how many they are
 * @block_size: the room in each
 * @chunk_size: the size of an allocation
 */
struct ccd_afe_ring_memory {
	struct ccd_afe_block *blocks;
	unsigned int count;
	size_t block_size;
	size_t chunk_size;
};

/**
 * struct ccd_afe_ring - the data between the DMA and one reader, with its breaks
 * @queue: has the lock for all of this, and the device for the memory
 * @memory: the blocks
 * @by_cpu: the data comes from ccd_afe_ring_append(), and not from the DMA
 * @first: the oldest block that holds data
 * @used: how many do
 * @open: the newest of those is still being filled
 * @offset: the bytes of the oldest that have been read
 * @synced: and those that the CPU has taken over from the DMA
 * @available: the bytes of all blocks that have not been read
 * @broken: samples are missing after the newest data, and the reader has not been told
 * @has_broken: the data so far has a break
 * @breaks: the breaks that the reader has come to
 */
struct ccd_afe_ring {
	struct ccd_afe_queue *queue;
	struct ccd_afe_ring_memory memory;
	bool by_cpu;
	unsigned int first;
	unsigned int used;
	bool open;
	size_t offset;
	size_t synced;
	size_t available;
	bool broken;
	bool has_broken;
	unsigned int breaks;
};

/* These take the queue's lock. Neither the DMA nor the reader may be at work. */
int ccd_afe_ring_resize(struct ccd_afe_ring *ring, size_t block_size, u64 depth);
void ccd_afe_ring_free(struct ccd_afe_ring *ring);

/* These need the queue's lock. */
size_t ccd_afe_ring_footprint(const struct ccd_afe_ring *ring);
void ccd_afe_ring_clear(struct ccd_afe_ring *ring);
bool ccd_afe_ring_room(struct ccd_afe_ring *ring, unsigned int skip, struct ccd_afe_span *span);
void ccd_afe_ring_push(struct ccd_afe_ring *ring, size_t bytes);
void ccd_afe_ring_pass_break(struct ccd_afe_ring *ring);
size_t ccd_afe_ring_append(struct ccd_afe_ring *ring, const void *data, size_t bytes);

/* These are the reader's, and take the queue's lock. */
size_t ccd_afe_ring_peek(struct ccd_afe_ring *ring, bool pass_break, const void **data);
void ccd_afe_ring_consume(struct ccd_afe_ring *ring, size_t bytes);

#endif
