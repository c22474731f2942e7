// SPDX-License-Identifier: GPL-2.0-only
/* A ring of blocks in ordinary memory, which covers the reader's pauses */

#include <linux/dma-mapping.h>
#include <linux/log2.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/moduleparam.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "ccd-afe-ring.h"
#include "compat.h"

/* Beside its depth, a ring has the blocks in flight and the one that is being read. */
#define CCD_AFE_RING_SPARE	(CCD_AFE_QUEUE_DEPTH + 1)
#define CCD_AFE_RING_MAX_BLOCKS	16384
/* This suits the widest memory bus of a DMA controller. */
#define CCD_AFE_RING_ALIGN	128

static unsigned int max_ring_mib = 64;
module_param(max_ring_mib, uint, 0644);
MODULE_PARM_DESC(max_ring_mib, "the most memory for one chip's capture, in MiB (4 to 2048)");

static unsigned int ccd_afe_blocks_per_chunk(const struct ccd_afe_ring_memory *memory)
{
	return memory->chunk_size / memory->block_size;
}

static void ccd_afe_ring_memory_free(struct device *dev, struct ccd_afe_ring_memory *memory)
{
	if (!memory->blocks)
		return;

	for (unsigned int i = 0; i < memory->count; i += ccd_afe_blocks_per_chunk(memory))
		if (memory->blocks[i].vaddr)
			dma_free_noncoherent(dev, memory->chunk_size, memory->blocks[i].vaddr,
					     memory->blocks[i].addr, DMA_BIDIRECTIONAL);
	kvfree(memory->blocks);
}

/* The CPU writes marks into the memory, so it is mapped in both directions. */
static int ccd_afe_ring_memory_alloc(struct device *dev, struct ccd_afe_ring_memory *memory)
{
	unsigned int per_chunk = ccd_afe_blocks_per_chunk(memory);
	gfp_t gfp = GFP_KERNEL | __GFP_NOWARN;
	struct ccd_afe_block *block;

	memory->blocks = kvcalloc(memory->count, sizeof(*block), gfp);
	if (!memory->blocks)
		return -ENOMEM;

	for (unsigned int i = 0; i < memory->count; i++) {
		block = &memory->blocks[i];
		if (i % per_chunk) {
			block->vaddr = block[-1].vaddr + memory->block_size;
			block->addr = block[-1].addr + memory->block_size;
			continue;
		}

		block->vaddr = dma_alloc_noncoherent(dev, memory->chunk_size, &block->addr,
						     DMA_BIDIRECTIONAL, gfp | __GFP_RETRY_MAYFAIL);
		if (!block->vaddr) {
			ccd_afe_ring_memory_free(dev, memory);
			return -ENOMEM;
		}
		dma_sync_single_for_device(dev, block->addr, memory->chunk_size, DMA_BIDIRECTIONAL);
	}

	return 0;
}

static struct ccd_afe_ring_memory ccd_afe_ring_layout(size_t block_size, u64 depth)
{
	size_t cap = (size_t)clamp(READ_ONCE(max_ring_mib), 4U, 2048U) * SZ_1M;
	u64 count = DIV_ROUND_UP_ULL(depth, block_size) + CCD_AFE_RING_SPARE;
	struct ccd_afe_ring_memory memory = { };
	size_t smallest;

	memory.block_size = ALIGN(block_size, max(CCD_AFE_RING_ALIGN, dma_get_cache_alignment()));

	/* Pages come in powers of two. A larger chunk leaves less over, but is harder to find. */
	smallest = roundup_pow_of_two(max_t(size_t, memory.block_size, PAGE_SIZE));
	memory.chunk_size = smallest;
	while (memory.chunk_size < min_t(size_t, 4 * smallest, SZ_1M) &&
	       memory.chunk_size % memory.block_size > memory.chunk_size / 8)
		memory.chunk_size *= 2;

	memory.count = min_t(u64, min_t(u64, count, CCD_AFE_RING_MAX_BLOCKS),
			     cap / memory.chunk_size * ccd_afe_blocks_per_chunk(&memory));

	return memory;
}

static void ccd_afe_ring_replace(struct ccd_afe_ring *ring, struct ccd_afe_ring_memory memory)
{
	scoped_guard(spinlock_irqsave, &ring->queue->lock) {
		swap(ring->memory, memory);
		ccd_afe_ring_clear(ring);
	}
	ccd_afe_ring_memory_free(ring->queue->channel.dev, &memory);
}

void ccd_afe_ring_free(struct ccd_afe_ring *ring)
{
	ccd_afe_ring_replace(ring, (struct ccd_afe_ring_memory){ });
}

/* Makes room for @depth bytes, within the cap on memory. After a failure there is none. */
int ccd_afe_ring_resize(struct ccd_afe_ring *ring, size_t block_size, u64 depth)
{
	struct ccd_afe_ring_memory memory = ccd_afe_ring_layout(block_size, depth);
	int ret;

	if (memory.block_size == ring->memory.block_size && memory.count == ring->memory.count)
		return 0;

	ccd_afe_ring_free(ring);
	ret = ccd_afe_ring_memory_alloc(ring->queue->channel.dev, &memory);
	if (!ret)
		ccd_afe_ring_replace(ring, memory);

	return ret;
}

size_t ccd_afe_ring_footprint(const struct ccd_afe_ring *ring)
{
	const struct ccd_afe_ring_memory *memory = &ring->memory;

	if (!memory->blocks)
		return 0;

	return DIV_ROUND_UP(memory->count, ccd_afe_blocks_per_chunk(memory)) * memory->chunk_size;
}

/* Drops the data. The count of breaks stays. */
void ccd_afe_ring_clear(struct ccd_afe_ring *ring)
{
	ring->first = 0;
	ring->used = 0;
	ring->open = false;
	ring->offset = 0;
	ring->synced = 0;
	ring->available = 0;
	ring->has_broken = false;
	ring->broken = false;
}

static struct ccd_afe_block *ccd_afe_ring_at(struct ccd_afe_ring *ring, unsigned int index)
{
	return &ring->memory.blocks[(ring->first + index) % ring->memory.count];
}

/* Finds the block that follows the full ones, and @skip others. */
bool ccd_afe_ring_room(struct ccd_afe_ring *ring, unsigned int skip, struct ccd_afe_span *span)
{
	const struct ccd_afe_block *block;

	skip += ring->used - ring->open;
	if (skip >= ring->memory.count)
		return false;

	block = ccd_afe_ring_at(ring, skip);
	*span = (struct ccd_afe_span){ block->vaddr, block->addr, ring->memory.block_size };

	return true;
}

/* The open block, or else the first free one, has been given its last @bytes. */
void ccd_afe_ring_push(struct ccd_afe_ring *ring, size_t bytes)
{
	struct ccd_afe_block *block = ccd_afe_ring_at(ring, ring->used - ring->open);

	if (!ring->open) {
		block->filled = 0;
		block->breaks = ring->broken;
		ring->has_broken |= ring->broken;
		ring->broken = false;
		ring->used++;
	}
	ring->open = false;
	block->filled += bytes;
	ring->available += bytes;
}

/* The reader has asked for data behind all that there is. */
void ccd_afe_ring_pass_break(struct ccd_afe_ring *ring)
{
	ring->breaks += ring->broken;
	ring->has_broken |= ring->broken;
	ring->broken = false;
}

/*
 * Copies as much as fits, and returns how much that was. Only the first break
 * begins a new block, or a break after each packet would leave the ring hollow.
 */
size_t ccd_afe_ring_append(struct ccd_afe_ring *ring, const void *data, size_t bytes)
{
	size_t block_size = ring->memory.block_size, done = 0;

	while (done < bytes) {
		struct ccd_afe_block *block;
		size_t size;

		if (!ring->used || (ring->broken && !ring->has_broken) ||
		    ccd_afe_ring_at(ring, ring->used - 1)->filled == block_size) {
			if (ring->used == ring->memory.count)
				break;
			ccd_afe_ring_push(ring, 0);
		}

		block = ccd_afe_ring_at(ring, ring->used - 1);
		block->breaks += ring->broken;
		ring->broken = false;
		size = min(bytes - done, block_size - block->filled);
		memcpy(block->vaddr + block->filled, data + done, size);
		block->filled += size;
		ring->available += size;
		done += size;
	}

	return done;
}

static bool ccd_afe_ring_release_if_read(struct ccd_afe_ring *ring)
{
	if (ring->offset < ccd_afe_ring_at(ring, 0)->filled || (ring->open && ring->used == 1))
		return false;

	ring->first = (ring->first + 1) % ring->memory.count;
	ring->used--;
	ring->offset = 0;
	ring->synced = 0;

	return true;
}

static struct ccd_afe_block *ccd_afe_ring_oldest(struct ccd_afe_ring *ring, bool pass_break)
{
	for (;;) {
		struct ccd_afe_block *block;

		if (!ring->used) {
			if (pass_break)
				ccd_afe_ring_pass_break(ring);
			return NULL;
		}

		block = ccd_afe_ring_at(ring, 0);
		if (block->breaks && !pass_break)
			return NULL;

		ring->breaks += block->breaks;
		block->breaks = 0;
		if (!ccd_afe_ring_release_if_read(ring))
			return block;
	}
}

/**
 * ccd_afe_ring_peek() - find the oldest data
 * @ring: the ring
 * @pass_break: if a break comes first, count it and go on. Otherwise stop there.
 * @data: is set to the data, which stays until it is consumed
 *
 * Return: the bytes that lie together at @data, or 0
 */
size_t ccd_afe_ring_peek(struct ccd_afe_ring *ring, bool pass_break, const void **data)
{
	struct ccd_afe_block *block;
	size_t offset, size;

	scoped_guard(spinlock_irqsave, &ring->queue->lock) {
		block = ccd_afe_ring_oldest(ring, pass_break);
		offset = ring->offset;
		size = block ? block->filled - offset : 0;
	}
	if (!size)
		return 0;

	if (!ring->by_cpu && ring->synced < offset + size)
		dma_sync_single_for_cpu(ring->queue->channel.dev, block->addr + ring->synced,
					offset + size - ring->synced, DMA_BIDIRECTIONAL);
	ring->synced = offset + size;
	*data = block->vaddr + offset;

	return size;
}

/* The reader has finished with @bytes of what it last peeked at. */
void ccd_afe_ring_consume(struct ccd_afe_ring *ring, size_t bytes)
{
	const struct ccd_afe_block *block = ccd_afe_ring_at(ring, 0);

	if (!ring->by_cpu && ring->offset + bytes == ring->synced)
		dma_sync_single_for_device(ring->queue->channel.dev, block->addr, ring->synced,
					   DMA_BIDIRECTIONAL);

	guard(spinlock_irqsave)(&ring->queue->lock);
	ring->offset += bytes;
	ring->available -= bytes;
	ccd_afe_ring_release_if_read(ring);
}
