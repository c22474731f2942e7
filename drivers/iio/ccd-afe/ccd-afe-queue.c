// SPDX-License-Identifier: GPL-2.0-only
/*
 * The transfers of a capture.
 *
 * An interrupt can be late by any time, so neither its arrival nor a clock can
 * tell whether the controller ran dry. Memory can. Each transfer gets two marks
 * before it is submitted, which the DMA overwrites as it passes:
 *
 *	|---------------------- guard ------ end|
 *
 * If a transfer's guard is still there after the next one has been submitted,
 * the next one came in time. If its end mark is gone, it is complete, whatever
 * the controller's driver has reported.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/dma-mapping.h>
#include <linux/dmaengine.h>
#include <linux/highmem.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "ccd-afe-mark.h"
#include "ccd-afe-queue.h"
#include "compat.h"

/* A controller needs a transfer this long ahead, and holds back a burst of data. */
#define CCD_AFE_LEAD_US		60
#define CCD_AFE_BURST_SIZE	128

/* A loss between transfers shorter than this is blamed on their size. */
#define CCD_AFE_SHORT_US	2000

/*
 * With scatter-gather, the AXI DMAC's driver completes one transfer in each
 * interrupt. Whenever two interrupts merge, it falls one further behind and
 * keeps a descriptor. Beyond this lag, transfers go one by one and cannot merge.
 */
#define CCD_AFE_MAX_LAG		4096

static struct ccd_afe_transfer *ccd_afe_transfer_at(struct ccd_afe_queue *queue,
						    unsigned int index)
{
	return &queue->transfers[(queue->retired + index) % CCD_AFE_QUEUE_DEPTH];
}

static size_t ccd_afe_bytes_in(const struct ccd_afe_queue *queue, unsigned int us)
{
	return div_u64((u64)queue->byte_rate * us, USEC_PER_SEC);
}

static size_t ccd_afe_mark_size(const struct ccd_afe_span *span)
{
	return min(span->size, CCD_AFE_MARK_SIZE);
}

static size_t ccd_afe_end_offset(const struct ccd_afe_span *span)
{
	return span->size - ccd_afe_mark_size(span);
}

static size_t ccd_afe_guard_offset(const struct ccd_afe_queue *queue,
				   const struct ccd_afe_span *span)
{
	size_t margin = ccd_afe_bytes_in(queue, CCD_AFE_LEAD_US) + CCD_AFE_BURST_SIZE;

	return span->size > margin ? ALIGN_DOWN(span->size - margin, CCD_AFE_MARK_SIZE) : 0;
}

static void ccd_afe_mark_write(struct ccd_afe_queue *queue, const struct ccd_afe_span *span,
			       size_t offset)
{
	size_t size = ccd_afe_mark_size(span);

	ccd_afe_mark(span->vaddr + offset, size, 0);
	flush_kernel_vmap_range(span->vaddr + offset, size);
	dma_sync_single_for_device(queue->channel.dev, span->addr + offset, size,
				   DMA_BIDIRECTIONAL);
}

/* Whether the mark's last @size bytes are still there */
static bool ccd_afe_mark_is_intact(struct ccd_afe_queue *queue, const struct ccd_afe_span *span,
				   size_t offset, size_t size)
{
	const u16 *words;

	offset += ccd_afe_mark_size(span) - size;
	words = span->vaddr + offset;
	dma_sync_single_for_cpu(queue->channel.dev, span->addr + offset, size, DMA_BIDIRECTIONAL);
	invalidate_kernel_vmap_range(span->vaddr + offset, size);

	for (unsigned int i = 0; i < size / sizeof(u16); i++)
		if (!ccd_afe_is_marked(&words[i], 0))
			return false;

	return true;
}

/* One sample may equal its word of the mark. A DMA of four bytes or more writes two at once. */
static bool ccd_afe_mark_is_passed(struct ccd_afe_queue *queue, const struct ccd_afe_span *span,
				   size_t offset)
{
	bool two = queue->source.gives_any_word && queue->channel.width > sizeof(u16);

	return !ccd_afe_mark_is_intact(queue, span, offset, two ? sizeof(u32) : sizeof(u16));
}

/* Whether a transfer that has just been submitted is sure to follow @before without a pause */
static bool ccd_afe_is_in_time(struct ccd_afe_queue *queue, const struct ccd_afe_span *before)
{
	if (!queue->channel.chains || before->size <= ccd_afe_bytes_in(queue, CCD_AFE_LEAD_US))
		return false;

	/* The submission must have left the CPU before the guard is read. */
	mb();

	return ccd_afe_mark_is_intact(queue, before, ccd_afe_guard_offset(queue, before),
				      ccd_afe_mark_size(before));
}

/* For the oldest transfer */
static bool ccd_afe_is_complete(struct ccd_afe_queue *queue)
{
	const struct ccd_afe_transfer *t = ccd_afe_transfer_at(queue, 0);
	const struct ccd_afe_span *next = &ccd_afe_transfer_at(queue, 1)->span;
	const struct ccd_afe_span *span = &t->span;
	size_t end = ccd_afe_end_offset(span);

	if (queue->channel.packets)
		return t->reported;
	if (ccd_afe_mark_is_passed(queue, span, end) ||
	    (t->reported && (t->residue || span->size < CCD_AFE_MARK_SIZE)))
		return true;

	/* The last sample may equal its word of the mark. Four in a row do not. */
	if (ccd_afe_mark_is_intact(queue, span, end, ccd_afe_mark_size(span)))
		return false;

	return t->reported || (queue->in_flight > 1 &&
			       ccd_afe_mark_is_passed(queue, next, ccd_afe_end_offset(next)));
}

/* Ends the capture. The reader gets the data so far, and then @error. */
void ccd_afe_queue_fail(struct ccd_afe_queue *queue, int error)
{
	lockdep_assert_held(&queue->lock);

	if (!queue->error || error == -ENODEV)
		queue->error = error;
	queue->notify(queue);
}

/* Tells the sink that samples are missing after the data so far. */
void ccd_afe_queue_break(struct ccd_afe_queue *queue)
{
	lockdep_assert_held(&queue->lock);

	if (queue->broken_here || queue->error)
		return;

	queue->broken_here = true;
	queue->sink->ops->broken(queue->sink);
	if (queue->stop_at_break)
		queue->error = -EOVERFLOW;
	queue->notify(queue);
}

/* Looks for a loss at the present position. Returns how many more bytes the sink may have. */
static size_t ccd_afe_queue_check(struct ccd_afe_queue *queue)
{
	const struct ccd_afe_source *source = &queue->source;
	bool first = !queue->lost;
	size_t good = 0;

	if (source->good_bytes)
		good = source->good_bytes(source->data, queue->position);
	else if (source->waits || !queue->gap)
		good = SIZE_MAX;
	if (good == SIZE_MAX)
		return good;

	queue->lost = true;
	if (first && !queue->starved && !queue->sink->ops->sizes_are_fixed &&
	    queue->last_size < ccd_afe_bytes_in(queue, CCD_AFE_SHORT_US))
		queue->too_short = queue->last_size;

	if (!source->counts) {
		/* A flag only shows the first loss. After that, every gap may be one. */
		if (first || queue->gap)
			ccd_afe_queue_break(queue);
		return queue->error ? 0 : SIZE_MAX;
	}

	if (!queue->stop_at_break)
		return SIZE_MAX;
	if (!good)
		ccd_afe_queue_fail(queue, -EOVERFLOW);

	return good;
}

static void ccd_afe_queue_retire(struct ccd_afe_queue *queue)
{
	const struct ccd_afe_transfer *t = ccd_afe_transfer_at(queue, 0);
	size_t bytes = t->span.size - min(t->residue, t->span.size);
	bool ended_early = bytes < t->span.size;

	if (ended_early && queue->sink->ops->needs_full) {
		dev_err(queue->chip, "TLAST ended a transfer into a DMABUF early: tie it low\n");
		ccd_afe_queue_fail(queue, -EIO);
		return;
	}

	/* The data, and the source's word on it, are read after the end mark. */
	rmb();
	bytes = min(bytes, ccd_afe_queue_check(queue));
	if (queue->error)
		return;

	queue->in_flight--;
	queue->bytes_in_flight -= t->span.size;
	queue->retired++;
	queue->position += bytes;
	queue->sink->ops->filled(queue->sink, bytes);

	queue->broken_here = false;
	queue->gap = !queue->in_flight || ended_early || ccd_afe_transfer_at(queue, 0)->late;
	ccd_afe_queue_check(queue);
}

static void ccd_afe_queue_done(void *data, const struct dmaengine_result *result)
{
	struct ccd_afe_queue *queue = data;
	u32 index;

	guard(spinlock_irqsave)(&queue->lock);

	if (!queue->running || queue->error)
		return;

	if (result->result != DMA_TRANS_NOERROR) {
		dev_err(queue->chip, "a DMA transfer failed%s\n",
			queue->channel.packets ? ": is a packet too long for it?" : "");
		ccd_afe_queue_fail(queue, -EIO);
		return;
	}

	index = queue->reported++ - queue->retired;
	if (index < queue->in_flight) {
		ccd_afe_transfer_at(queue, index)->reported = true;
		ccd_afe_transfer_at(queue, index)->residue = result->residue;
	}

	while (queue->in_flight && !queue->error && ccd_afe_is_complete(queue))
		ccd_afe_queue_retire(queue);

	if (!queue->error && queue->in_flight > 1 && ccd_afe_transfer_at(queue, 1)->reported) {
		dev_err(queue->chip,
			"TLAST ended a transfer early, and the DMA does not say where: tie it low\n");
		ccd_afe_queue_fail(queue, -EIO);
	}

	ccd_afe_queue_refill(queue);
	queue->notify(queue);
}

static int ccd_afe_queue_submit(struct ccd_afe_queue *queue, const struct ccd_afe_span *span)
{
	struct ccd_afe_transfer *t = ccd_afe_transfer_at(queue, queue->in_flight);
	struct dma_chan *chan = queue->channel.chan;
	struct dma_async_tx_descriptor *desc;

	if (!queue->channel.packets) {
		ccd_afe_mark_write(queue, span, ccd_afe_guard_offset(queue, span));
		ccd_afe_mark_write(queue, span, ccd_afe_end_offset(span));
	}
	for (size_t end = queue->step; end && end < span->size; end += queue->step)
		ccd_afe_mark_write(queue, span, end - CCD_AFE_MARK_SIZE);

	desc = dmaengine_prep_slave_single(chan, span->addr, span->size, DMA_DEV_TO_MEM,
					   DMA_PREP_INTERRUPT);
	if (!desc)
		return -ENOMEM;

	desc->callback_result = ccd_afe_queue_done;
	desc->callback_param = queue;
	if (dma_submit_error(dmaengine_submit(desc)))
		return -EIO;

	/* Xilinx's driver, without scatter-gather, runs only the first of several pending. */
	dma_async_issue_pending(chan);

	*t = (struct ccd_afe_transfer){ .span = *span };
	if (queue->in_flight)
		t->late = !ccd_afe_is_in_time(queue, &ccd_afe_transfer_at(queue, 0)->span);
	queue->in_flight++;
	queue->bytes_in_flight += span->size;
	queue->last_size = span->size;

	return 0;
}

/* Gives the controller all the memory that it can take and the sink can spare. */
void ccd_afe_queue_refill(struct ccd_afe_queue *queue)
{
	bool lagging = (s32)(queue->retired - queue->reported) >= CCD_AFE_MAX_LAG;
	bool idle = !queue->in_flight;
	struct ccd_afe_span span;
	int ret;

	lockdep_assert_held(&queue->lock);

	while (queue->running && !queue->error &&
	       queue->in_flight < (lagging ? 1 : CCD_AFE_QUEUE_DEPTH)) {
		if (!queue->sink->ops->next(queue->sink, &span)) {
			queue->starved = true;
			return;
		}

		/*
		 * The AXI DMAC takes a few clock cycles to accept the first transfer.
		 * A second one within them would have to wait for an interrupt.
		 */
		if (idle && queue->in_flight && !queue->source.waits)
			udelay(2);

		ret = ccd_afe_queue_submit(queue, &span);
		if (ret && queue->in_flight)
			return;

		if (ret) {
			dev_err(queue->chip, "the DMA refused a block of %zu bytes: %pe\n",
				span.size, ERR_PTR(ret));
			ccd_afe_queue_fail(queue, ret);
		} else if (queue->gap && queue->in_flight == 1) {
			/* The source's FIFO may have overflowed while the DMA stood idle. */
			ccd_afe_queue_check(queue);
		}
	}
}

/* The channel must be stopped. An error, or a break that ended the last run, stays. */
void ccd_afe_queue_start(struct ccd_afe_queue *queue)
{
	lockdep_assert_held(&queue->lock);

	queue->in_flight = 0;
	queue->bytes_in_flight = 0;
	queue->position = 0;
	queue->retired = 0;
	queue->reported = 0;
	/* In front of Xilinx's controller, the logic has run since the reset. */
	queue->gap = queue->channel.packets;
	queue->lost = false;
	queue->starved = false;
	queue->running = true;
	ccd_afe_queue_refill(queue);
}

/* Hands over the steps that the running transfer has passed, for its source may have stopped. */
void ccd_afe_queue_poll(struct ccd_afe_queue *queue)
{
	size_t step = queue->step;
	struct ccd_afe_span *span;

	guard(spinlock_irqsave)(&queue->lock);

	span = &ccd_afe_transfer_at(queue, 0)->span;
	while (queue->running && !queue->error && queue->in_flight && span->size > step &&
	       ccd_afe_mark_is_passed(queue, span, step - CCD_AFE_MARK_SIZE)) {
		/* The data is read after the mark. */
		rmb();
		*span = (struct ccd_afe_span){
			span->vaddr + step, span->addr + step, span->size - step,
		};
		queue->bytes_in_flight -= step;
		queue->position += step;
		queue->broken_here = false;
		queue->sink->ops->advanced(queue->sink, step);
		queue->notify(queue);
	}
}

/* From now on the sink gets nothing, and nothing more is submitted. */
void ccd_afe_queue_freeze(struct ccd_afe_queue *queue)
{
	if (queue->step)
		ccd_afe_queue_poll(queue);

	guard(spinlock_irqsave)(&queue->lock);
	queue->running = false;
}

/* This is kept out of the interrupt, where a serial console would cause further losses. */
void ccd_afe_queue_log(struct ccd_afe_queue *queue)
{
	size_t size;

	if (!READ_ONCE(queue->too_short))
		return;

	scoped_guard(spinlock_irqsave, &queue->lock) {
		size = queue->too_short;
		queue->too_short = 0;
	}

	if (size)
		dev_warn(queue->chip,
			 "samples were lost: blocks of %zu samples are too short for this rate; read %zu or more at a time (iio_readdev -b)\n",
			 size / sizeof(u16),
			 ccd_afe_bytes_in(queue, CCD_AFE_SHORT_US) / sizeof(u16));
}
