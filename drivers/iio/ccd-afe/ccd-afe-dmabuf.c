// SPDX-License-Identifier: GPL-2.0-only
/*
 * Capture into a reader's DMABUFs.
 *
 * The DMA fills contiguous ones directly. Scattered ones are filled from the
 * ring: a controller may stop between two pages, and nothing would show that.
 */

#include <linux/device.h>
#include <linux/dma-buf.h>
#include <linux/dma-mapping.h>
#include <linux/err.h>
#include <linux/highmem.h>
#include <linux/iio/buffer_impl.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/scatterlist.h>
#include <linux/slab.h>

#include "ccd-afe-dmabuf.h"
#include "ccd-afe-ring.h"
#include "compat.h"

/**
 * struct ccd_afe_dmabuf - one attached DMABUF
 * @attached: in &ccd_afe_dmabufs.attached
 * @waiting: in &ccd_afe_dmabufs.waiting, while it is enqueued
 * @attach: the IIO core's attachment
 * @vaddr: the memory, for the CPU
 * @sgt: the same for the DMA, once it has been enqueued
 * @first_run: the bytes at its start that the DMA sees in one piece
 * @fence: is signalled when it has been filled
 * @size: the bytes that are wanted
 */
struct ccd_afe_dmabuf {
	struct list_head attached;
	struct list_head waiting;
	struct dma_buf_attachment *attach;
	void *vaddr;
	struct sg_table *sgt;
	size_t first_run;
	struct dma_fence *fence;
	size_t size;
};

static struct ccd_afe_dmabufs *to_ccd_afe_dmabufs(struct ccd_afe_sink *sink)
{
	return container_of(sink, struct ccd_afe_dmabufs, sink);
}

static struct ccd_afe_dmabuf *ccd_afe_dmabuf_oldest(struct ccd_afe_dmabufs *set)
{
	return list_first_entry_or_null(&set->waiting, struct ccd_afe_dmabuf, waiting);
}

static void ccd_afe_dmabuf_hand_back(struct ccd_afe_dmabufs *set, int error)
{
	struct ccd_afe_dmabuf *dmabuf = ccd_afe_dmabuf_oldest(set);

	list_del(&dmabuf->waiting);
	set->start += dmabuf->size;
	set->filled = 0;
	iio_buffer_signal_dmabuf_done(dmabuf->fence, error);
}

static void ccd_afe_dmabufs_advance(struct ccd_afe_dmabufs *set, size_t bytes)
{
	set->filled += bytes;
	if (set->filled == ccd_afe_dmabuf_oldest(set)->size)
		ccd_afe_dmabuf_hand_back(set, 0);
}

/* Returns how many bytes from @offset on the DMA sees in one piece, and their address. */
static size_t ccd_afe_dmabuf_run(struct sg_table *sgt, size_t offset, dma_addr_t *addr)
{
	struct scatterlist *sg;
	unsigned int i;
	size_t run = 0;

	for_each_sgtable_dma_sg(sgt, sg, i) {
		if (offset >= sg_dma_len(sg)) {
			offset -= sg_dma_len(sg);
			continue;
		}

		if (!run)
			*addr = sg_dma_address(sg) + offset;
		else if (sg_dma_address(sg) != *addr + run)
			break;
		run += sg_dma_len(sg) - offset;
		offset = 0;
	}

	return run;
}

static bool ccd_afe_dmabufs_next(struct ccd_afe_sink *sink, struct ccd_afe_span *span)
{
	struct ccd_afe_dmabufs *set = to_ccd_afe_dmabufs(sink);
	const struct ccd_afe_queue *queue = set->ring->queue;
	size_t max = ALIGN_DOWN(queue->channel.max_size, PAGE_SIZE);
	size_t offset = set->filled + queue->bytes_in_flight, left;
	struct ccd_afe_dmabuf *dmabuf;

	list_for_each_entry(dmabuf, &set->waiting, waiting) {
		if (offset >= dmabuf->size) {
			offset -= dmabuf->size;
			continue;
		}

		left = dmabuf->size - offset;
		span->vaddr = dmabuf->vaddr + offset;
		span->addr = sg_dma_address(dmabuf->sgt->sgl) + offset;
		/* A scattered one that has joined a direct capture goes piece by piece. */
		if (dmabuf->first_run < dmabuf->size)
			left = min(left, ccd_afe_dmabuf_run(dmabuf->sgt, offset, &span->addr));
		span->size = left > max ? PAGE_ALIGN(left / DIV_ROUND_UP(left, max)) : left;
		return true;
	}

	return false;
}

static void ccd_afe_dmabufs_filled(struct ccd_afe_sink *sink, size_t bytes)
{
	ccd_afe_dmabufs_advance(to_ccd_afe_dmabufs(sink), bytes);
}

/* A break counts once the reader has asked for data behind it. */
static void ccd_afe_dmabufs_count_break(struct ccd_afe_dmabufs *set)
{
	if (!list_empty(&set->waiting))
		ccd_afe_ring_pass_break(set->ring);
}

static void ccd_afe_dmabufs_broken(struct ccd_afe_sink *sink)
{
	struct ccd_afe_dmabufs *set = to_ccd_afe_dmabufs(sink);

	set->ring->broken = true;
	ccd_afe_dmabufs_count_break(set);
}

static const struct ccd_afe_sink_ops ccd_afe_dmabufs_ops = {
	.next = ccd_afe_dmabufs_next,
	.filled = ccd_afe_dmabufs_filled,
	.broken = ccd_afe_dmabufs_broken,
	.needs_full = true,
};

/* Makes what the CPU has written look as if the DMA had written it. */
static void ccd_afe_dmabuf_write_back(struct ccd_afe_dmabuf *dmabuf)
{
	flush_kernel_vmap_range(dmabuf->vaddr, dmabuf->size);
	dma_sync_sgtable_for_device(dmabuf->attach->dev, dmabuf->sgt, DMA_BIDIRECTIONAL);
}

static bool ccd_afe_dmabufs_copy_once(struct ccd_afe_dmabufs *set)
{
	struct ccd_afe_ring *ring = set->ring;
	struct ccd_afe_dmabuf *dmabuf;
	const void *data;
	size_t size;

	scoped_guard(spinlock_irqsave, &ring->queue->lock)
		dmabuf = set->copying ? ccd_afe_dmabuf_oldest(set) : NULL;
	if (!dmabuf)
		return false;

	size = ccd_afe_ring_peek(ring, true, &data);
	if (!size)
		return false;

	size = min(size, dmabuf->size - set->filled);
	memcpy(dmabuf->vaddr + set->filled, data, size);
	if (set->filled + size == dmabuf->size)
		ccd_afe_dmabuf_write_back(dmabuf);

	ccd_afe_ring_consume(ring, size);
	scoped_guard(spinlock_irqsave, &ring->queue->lock)
		ccd_afe_dmabufs_advance(set, size);
	set->consumed(ring);

	return true;
}

static void ccd_afe_dmabufs_copy(struct work_struct *work)
{
	struct ccd_afe_dmabufs *set = container_of(work, struct ccd_afe_dmabufs, work);

	while (ccd_afe_dmabufs_copy_once(set))
		cond_resched();
}

/* The ring has news. */
void ccd_afe_dmabufs_wake(struct ccd_afe_dmabufs *set)
{
	if (set->copying && !list_empty(&set->waiting))
		queue_work(system_highpri_wq, &set->work);
}

/* From @position to where a DMABUF ends, if those to come are like the last; 0 before the first */
u64 ccd_afe_dmabufs_distance(struct ccd_afe_dmabufs *set, u64 position)
{
	struct ccd_afe_dmabuf *dmabuf;
	u64 end = set->start, passed;

	list_for_each_entry(dmabuf, &set->waiting, waiting) {
		end += dmabuf->size;
		if (end > position)
			return end - position;
	}
	if (!set->last_size)
		return 0;

	div64_u64_rem(position - end, set->last_size, &passed);

	return set->last_size - passed;
}

/* The size of the oldest that is enqueued, or else of the largest that is attached */
size_t ccd_afe_dmabufs_usual_size(struct ccd_afe_dmabufs *set)
{
	struct ccd_afe_dmabuf *dmabuf = ccd_afe_dmabuf_oldest(set);
	size_t size = PAGE_SIZE;

	if (dmabuf)
		return dmabuf->size;

	list_for_each_entry(dmabuf, &set->attached, attached)
		size = max(size, dmabuf->attach->dmabuf->size);

	return size;
}

/* Whether some are enqueued, and the DMA can fill each of them in one piece */
bool ccd_afe_dmabufs_are_contiguous(struct ccd_afe_dmabufs *set)
{
	struct ccd_afe_dmabuf *dmabuf;

	list_for_each_entry(dmabuf, &set->waiting, waiting)
		if (dmabuf->first_run < dmabuf->size ||
		    dmabuf->attach->dev != set->ring->queue->channel.dev)
			return false;

	return !list_empty(&set->waiting);
}

/* Dirty cache lines must not be written over the samples later. This takes time, and no lock. */
void ccd_afe_dmabuf_clean(struct ccd_afe_dmabuf *dmabuf, struct sg_table *sgt)
{
	dma_sync_sgtable_for_device(dmabuf->attach->dev, sgt, DMA_BIDIRECTIONAL);
}

int ccd_afe_dmabuf_enqueue(struct ccd_afe_dmabufs *set, struct ccd_afe_dmabuf *dmabuf,
			   struct dma_fence *fence, struct sg_table *sgt, size_t size)
{
	const struct ccd_afe_queue *queue = set->ring->queue;
	dma_addr_t addr;

	if (size % queue->channel.width) {
		dev_err_ratelimited(queue->chip,
				    "a DMABUF block of %zu bytes is not whole DMA words of %u bytes\n",
				    size, queue->channel.width);
		return -EINVAL;
	}

	if (!dmabuf->sgt)
		dmabuf->first_run = ccd_afe_dmabuf_run(sgt, 0, &addr);
	dmabuf->sgt = sgt;
	dmabuf->fence = fence;
	dmabuf->size = size;
	list_add_tail(&dmabuf->waiting, &set->waiting);
	set->last_size = size;
	if (set->direct)
		ccd_afe_dmabufs_count_break(set);
	ccd_afe_dmabufs_wake(set);

	return 0;
}

/* Hands back all that are enqueued, empty, unless a capture is filling them. */
void ccd_afe_dmabufs_return(struct ccd_afe_dmabufs *set)
{
	guard(spinlock_irqsave)(&set->ring->queue->lock);

	if (set->direct || set->copying || set->stopping)
		return;

	while (!list_empty(&set->waiting))
		ccd_afe_dmabuf_hand_back(set, -EINTR);
	set->start = 0;
	set->last_size = 0;
}

/* Ends the copying, and hands back all that are enqueued. The DMA must be stopped. */
void ccd_afe_dmabufs_stop(struct ccd_afe_dmabufs *set)
{
	scoped_guard(spinlock_irqsave, &set->ring->queue->lock) {
		set->direct = false;
		set->copying = false;
		set->stopping = true;
	}
	cancel_work_sync(&set->work);
	scoped_guard(spinlock_irqsave, &set->ring->queue->lock)
		set->stopping = false;
	ccd_afe_dmabufs_return(set);
}

/* The caller holds the DMABUF's reservation lock. Logs a refusal. */
struct ccd_afe_dmabuf *ccd_afe_dmabuf_attach(struct ccd_afe_dmabufs *set,
					     struct dma_buf_attachment *attach)
{
	struct ccd_afe_queue *queue = set->ring->queue;
	struct ccd_afe_dmabuf *dmabuf;
	void *vaddr;

	dmabuf = kzalloc(sizeof(*dmabuf), GFP_KERNEL);
	if (!dmabuf)
		return ERR_PTR(-ENOMEM);

	vaddr = ccd_afe_dmabuf_vmap(attach);
	if (IS_ERR(vaddr)) {
		dev_err(queue->chip, "cannot map the DMABUF as ordinary memory: %pe\n", vaddr);
		kfree(dmabuf);
		return vaddr;
	}

	dmabuf->attach = attach;
	dmabuf->vaddr = vaddr;
	scoped_guard(spinlock_irqsave, &queue->lock)
		list_add(&dmabuf->attached, &set->attached);

	return dmabuf;
}

void ccd_afe_dmabuf_detach(struct ccd_afe_dmabufs *set, struct ccd_afe_dmabuf *dmabuf)
{
	scoped_guard(spinlock_irqsave, &set->ring->queue->lock)
		list_del(&dmabuf->attached);

	ccd_afe_dmabuf_vunmap(dmabuf->attach, dmabuf->vaddr);
	kfree(dmabuf);
}

void ccd_afe_dmabufs_init(struct ccd_afe_dmabufs *set, struct ccd_afe_ring *ring,
			  void (*consumed)(struct ccd_afe_ring *ring))
{
	set->sink.ops = &ccd_afe_dmabufs_ops;
	set->ring = ring;
	set->consumed = consumed;
	INIT_WORK(&set->work, ccd_afe_dmabufs_copy);
	INIT_LIST_HEAD(&set->attached);
	INIT_LIST_HEAD(&set->waiting);
}
