// SPDX-License-Identifier: GPL-2.0-only
/*
 * The transfers of a capture.
 *
 * A controller's driver starts the next transfer from its interrupt, while its
 * callbacks wait for a softirq. So the queue is kept deep enough to outlast a late one.
 *
 * A source that can vouch for its data is believed. With any other, each place
 * between two transfers is a break, unless the second is known to have come in time.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/dmaengine.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/time64.h>

#include "ccd-afe-queue.h"
#include "compat.h"

/* A controller needs a transfer this long ahead, and holds back a burst of data. */
#define CCD_AFE_LEAD_US		60UL
#define CCD_AFE_BURST_SIZE	128
/* A loss between transfers shorter than this is blamed on their size. */
#define CCD_AFE_SHORT_US	2000
#define CCD_AFE_POLL_MS		10
/* At a stop, a source that ends no transfer in this time is taken to stand still. */
#define CCD_AFE_MAX_DRAIN_US	64000UL

/*
 * With scatter-gather, the AXI DMAC's driver completes one transfer in each
 * interrupt. Whenever two interrupts merge, it falls one further behind and
 * keeps a descriptor. Beyond this lag, transfers go one by one and cannot merge.
 */
#define CCD_AFE_MAX_LAG		4096

static struct ccd_afe_transfer *ccd_afe_transfer_at(struct ccd_afe_queue *queue,
						    unsigned int index)
{
	return &queue->transfers[(queue->retired + index) % CCD_AFE_MAX_DEPTH];
}

size_t ccd_afe_queue_bytes_in(const struct ccd_afe_queue *queue, unsigned int us)
{
	return div_u64((u64)queue->byte_rate * us, USEC_PER_SEC);
}

/* Whether the ring is to have what comes */
static bool ccd_afe_queue_is_live(const struct ccd_afe_queue *queue)
{
	return queue->running && !queue->error;
}

/* Ends the capture. The reader gets the data so far, and then @error. */
void ccd_afe_queue_fail(struct ccd_afe_queue *queue, int error)
{
	lockdep_assert_held(&queue->lock);

	if (!queue->error || error == -ENODEV)
		queue->error = error;
	queue->notify(queue);
}

static void ccd_afe_queue_fault(struct ccd_afe_queue *queue, const char *cause)
{
	if (!ccd_afe_queue_is_live(queue))
		return;

	dev_err(queue->chip, "%s\n", cause);
	ccd_afe_queue_fail(queue, -EIO);
}

/* Tells the ring that samples may be missing after the data so far. */
void ccd_afe_queue_break(struct ccd_afe_queue *queue)
{
	lockdep_assert_held(&queue->lock);

	if (queue->broken_here || queue->error)
		return;

	queue->broken_here = true;
	queue->ring->broken++;
	if (queue->stop_at_break)
		queue->error = -EOVERFLOW;
	queue->notify(queue);
}

/* Looks for a loss at the present position. Returns how many more bytes the ring may have. */
static size_t ccd_afe_queue_check(struct ccd_afe_queue *queue)
{
	const struct ccd_afe_source *source = &queue->source;
	bool first = !queue->lost;
	size_t good = 0;

	if (!ccd_afe_queue_is_live(queue))
		return 0;

	if (source->good_bytes)
		good = source->good_bytes(source->data, queue->position);
	else if (source->waits || !queue->gap)
		good = SIZE_MAX;
	if (good == SIZE_MAX)
		return good;

	queue->lost = true;
	if (first && !queue->starved && !queue->sizes_are_fixed &&
	    queue->last_size < ccd_afe_queue_bytes_in(queue, CCD_AFE_SHORT_US))
		queue->too_short = queue->last_size;

	if (!source->counts) {
		/* A flag only shows the first loss. After that, every gap may be one. */
		if (first || queue->gap)
			ccd_afe_queue_break(queue);
		return SIZE_MAX;
	}

	if (!queue->stop_at_break)
		return SIZE_MAX;
	if (!good)
		ccd_afe_queue_fail(queue, -EOVERFLOW);

	return good;
}

/* Returns whether the oldest transfer has ended, and sets @bytes to what it has brought so far. */
static bool ccd_afe_queue_look(struct ccd_afe_queue *queue, bool closely, size_t *bytes)
{
	const struct ccd_afe_transfer *t = ccd_afe_transfer_at(queue, 0);
	const struct ccd_afe_transfer *next = ccd_afe_transfer_at(queue, 1);
	struct ccd_afe_marks *marks = &queue->marks;
	bool ended = t->reported, last_was_cut = false;

	if (t->marked && !t->residue)
		ended = ccd_afe_marks_show_end(marks, &t->span,
					       queue->in_flight > 1 ? &next->span : NULL, ended);
	if (!ended) {
		if (queue->in_flight > 1 && next->reported)
			ccd_afe_queue_fault(queue, "TLAST ended a transfer early: tie it low");
		*bytes = t->marked && (closely || !marks->dense) ?
			 ccd_afe_marks_progress(marks, &t->span, queue->taken) : 0;
		*bytes = rounddown(*bytes, queue->scan);
		return false;
	}

	*bytes = t->span.size - min_t(size_t, t->residue, t->span.size);
	if (!t->residue && marks->dense)
		*bytes = ccd_afe_marks_packet(marks, &t->span, &last_was_cut);
	if (last_was_cut && queue->running)
		ccd_afe_queue_break(queue);

	return true;
}

static void ccd_afe_queue_deliver(struct ccd_afe_queue *queue, size_t bytes, bool more)
{
	size_t good;

	/* The data, and the source's word on it, are read after the marks. */
	rmb();
	good = min(bytes, ccd_afe_queue_check(queue));
	queue->taken += bytes;
	queue->bytes_in_flight -= bytes;
	if (!ccd_afe_queue_is_live(queue))
		return;

	ccd_afe_ring_push(queue->ring, good, more);
	queue->position += good;
	queue->broken_here = false;
	queue->gap = false;
}

/*
 * Hands the ring all that has come, and @closely also the start of a packet. A reader
 * that kept doing so would always find a few bytes more, and spin behind the DMA.
 */
void ccd_afe_queue_reap(struct ccd_afe_queue *queue, bool closely)
{
	while (queue->in_flight) {
		const struct ccd_afe_transfer *t = ccd_afe_transfer_at(queue, 0);
		size_t bytes, size = t->span.size - t->surplus;
		bool ended = ccd_afe_queue_look(queue, closely, &bytes);

		bytes = min(bytes, size);
		if (ended || bytes > queue->taken)
			ccd_afe_queue_deliver(queue, bytes - min(bytes, queue->taken), !ended);
		if (!ended)
			break;

		queue->bytes_in_flight -= size - queue->taken;
		queue->taken = 0;
		queue->in_flight--;
		queue->retired++;
		queue->gap = !queue->in_flight || bytes < size ||
			     !ccd_afe_transfer_at(queue, 0)->in_time;
	}

	/* Until the DMA has started, a flag may still be up from the last capture. */
	if (queue->retired)
		ccd_afe_queue_check(queue);
	queue->notify(queue);
}

static void ccd_afe_queue_done(void *data, const struct dmaengine_result *result)
{
	struct ccd_afe_queue *queue = data;
	u32 index;

	guard(spinlock_bh)(&queue->lock);

	if (result->result != DMA_TRANS_NOERROR) {
		ccd_afe_queue_fault(queue, queue->channel.packets ?
				    "a DMA transfer failed: is a packet too long for it?" :
				    "a DMA transfer failed");
		return;
	}

	index = queue->reported++ - queue->retired;
	if (index < queue->in_flight) {
		ccd_afe_transfer_at(queue, index)->reported = true;
		ccd_afe_transfer_at(queue, index)->residue = result->residue;
	}
	ccd_afe_queue_pump(queue);

	/* A driver that has missed a transfer's end has also failed to start another. */
	if (queue->retired != queue->reported && queue->in_flight && ccd_afe_queue_is_live(queue))
		dma_async_issue_pending(queue->channel.chan);
}

/* Returns the transfer's cookie, 0 if the ring has no block for it, or a negative error. */
static dma_cookie_t ccd_afe_queue_submit(struct ccd_afe_queue *queue)
{
	struct ccd_afe_block *block = ccd_afe_ring_room(queue->ring, queue->in_flight);
	size_t surplus = 0, size = block ? queue->next_size(queue, block, &surplus) : 0;
	struct ccd_afe_transfer *t = ccd_afe_transfer_at(queue, queue->in_flight);
	const struct ccd_afe_channel *channel = &queue->channel;
	struct dma_async_tx_descriptor *desc;
	dma_cookie_t cookie;

	if (!size)
		return 0;

	*t = (struct ccd_afe_transfer){ block->span, surplus };
	t->span.size = size;
	/* Only these two drivers may keep a transfer's end to themselves. */
	t->marked = channel->chains || (channel->gathers && queue->depth / 2 > 1);
	if (t->marked && !queue->marks.dense)
		ccd_afe_marks_place(&queue->marks, &t->span);

	desc = dmaengine_prep_slave_single(channel->chan, t->span.addr, size, DMA_DEV_TO_MEM,
					   DMA_PREP_INTERRUPT);
	if (!desc)
		return -ENOMEM;

	desc->callback_result = ccd_afe_queue_done;
	desc->callback_param = queue;
	cookie = dmaengine_submit(desc);
	if (dma_submit_error(cookie))
		return -EIO;

	queue->in_flight++;
	queue->bytes_in_flight += size - surplus;
	queue->last_size = size;

	return cookie;
}

/*
 * Sets how many transfers are to be submitted together now.
 *
 * Xilinx's driver starts all that are pending as one batch, once the batch before has
 * ended. So one half of the depth runs, and the other half waits. Without
 * scatter-gather it would run only the first of a batch.
 */
static void ccd_afe_queue_open_batch(struct ccd_afe_queue *queue)
{
	s32 lag = queue->retired - queue->reported;
	unsigned int batch = queue->channel.gathers ? queue->depth / 2 : 1;

	if (!queue->channel.packets)
		queue->batch_left = queue->in_flight < (lag < CCD_AFE_MAX_LAG ? queue->depth : 1);
	else if (queue->in_flight + lag <= batch)
		queue->batch_left = batch;
}

/*
 * Returns whether a batch was due, and all of it was submitted.
 *
 * In Linux 7.3, Xilinx's driver joins what is issued to a running batch, and from then on
 * interrupts after each so many transfers. That could be just before the queue runs dry,
 * so they are issued singly. An older driver ignores this while it is busy. When idle,
 * it would run the first alone and then all others as one batch, with none waiting.
 */
static bool ccd_afe_queue_submit_batch(struct ccd_afe_queue *queue)
{
	bool singly = queue->channel.packets && queue->in_flight &&
		      ccd_afe_channel_is_busy(&queue->channel);
	dma_cookie_t cookie, last = 0;

	for (ccd_afe_queue_open_batch(queue); queue->batch_left; queue->batch_left--) {
		cookie = ccd_afe_queue_submit(queue);
		if (cookie < 0 && !queue->in_flight) {
			dev_err(queue->chip, "the DMA refused a block: %pe\n", ERR_PTR(cookie));
			ccd_afe_queue_fail(queue, cookie);
		}
		if (cookie <= 0) {
			queue->starved |= queue->in_flight < CCD_AFE_MIN_DEPTH;
			break;
		}
		last = cookie;
		if (singly)
			ccd_afe_channel_issue(&queue->channel, last);
	}

	if (last && !singly)
		ccd_afe_channel_issue(&queue->channel, last);

	return last && !queue->batch_left;
}

/*
 * Makes sure that the AXI DMAC has the two oldest transfers. Its driver hands over one
 * for each call, and an idle controller takes a few clock cycles to accept the first.
 */
static void ccd_afe_queue_feed(struct ccd_afe_queue *queue)
{
	if (!ccd_afe_transfer_at(queue, 0)->in_time) {
		dma_async_issue_pending(queue->channel.chan);
		udelay(2);
	}
	dma_async_issue_pending(queue->channel.chan);
}

/* The second transfer is in time if the controller has it while the first is far from its end. */
static void ccd_afe_queue_prove(struct ccd_afe_queue *queue)
{
	const struct ccd_afe_transfer *first = ccd_afe_transfer_at(queue, 0);
	struct ccd_afe_transfer *second = ccd_afe_transfer_at(queue, 1);

	if (!queue->marks.lead || queue->in_flight < 2 || second->in_time ||
	    first->span.size <= ccd_afe_queue_bytes_in(queue, CCD_AFE_LEAD_US))
		return;

	ccd_afe_queue_feed(queue);
	/* The transfer must have left the CPU before the guard is read. */
	mb();
	second->in_time = ccd_afe_marks_guard_remains(&queue->marks, &first->span);
}

/* Hands the ring all that has come, and the controller all the memory that the ring can spare. */
void ccd_afe_queue_pump(struct ccd_afe_queue *queue)
{
	bool more = true;

	lockdep_assert_held(&queue->lock);

	ccd_afe_queue_reap(queue, false);
	while (more && ccd_afe_queue_is_live(queue)) {
		more = ccd_afe_queue_submit_batch(queue);
		ccd_afe_queue_prove(queue);
	}
}

static void ccd_afe_queue_poll(struct work_struct *work)
{
	struct ccd_afe_queue *queue = container_of(work, struct ccd_afe_queue, poll.work);

	guard(spinlock_bh)(&queue->lock);

	ccd_afe_queue_reap(queue, true);
	if (ccd_afe_queue_is_live(queue))
		schedule_delayed_work(&queue->poll, msecs_to_jiffies(CCD_AFE_POLL_MS));
}

/* The channel must be stopped. An error, or a break that ended the last run, stays. */
void ccd_afe_queue_start(struct ccd_afe_queue *queue)
{
	const struct ccd_afe_source *source = &queue->source;
	size_t lead = ccd_afe_queue_bytes_in(queue, CCD_AFE_LEAD_US) + CCD_AFE_BURST_SIZE;

	lockdep_assert_held(&queue->lock);

	/* A flag vouches only up to the first loss, so it needs the guards too. */
	queue->marks.lead = queue->channel.chains && !source->waits && !source->counts ?
			    ALIGN(lead, sizeof(u64)) : 0;
	queue->marks.last_length = 0;
	queue->position = 0;
	queue->retired = 0;
	queue->reported = 0;
	/* In front of Xilinx's controller, the logic has run since the reset. */
	queue->gap = queue->channel.packets;
	queue->lost = false;
	queue->starved = false;
	queue->running = true;
	ccd_afe_queue_pump(queue);
	schedule_delayed_work(&queue->poll, msecs_to_jiffies(CCD_AFE_POLL_MS));
}

/* The ring gets what has come, and nothing after it. Nothing more is submitted. */
void ccd_afe_queue_freeze(struct ccd_afe_queue *queue)
{
	guard(spinlock_bh)(&queue->lock);

	ccd_afe_queue_reap(queue, true);
	queue->running = false;
}

/*
 * The AXI DMAC must not be stopped while it fetches a descriptor, which it does
 * after each transfer of a deep queue. If the source is still running, this waits
 * until only two transfers are left.
 */
static void ccd_afe_queue_drain(struct ccd_afe_queue *queue)
{
	unsigned int before = UINT_MAX;
	unsigned long us;

	for (;;) {
		scoped_guard(spinlock_bh, &queue->lock) {
			ccd_afe_queue_reap(queue, true);
			if (before < UINT_MAX)
				ccd_afe_queue_feed(queue);
			if (queue->in_flight <= CCD_AFE_MIN_DEPTH || queue->in_flight == before)
				return;

			before = queue->in_flight;
			us = div_u64(2ULL * ccd_afe_transfer_at(queue, 0)->span.size * USEC_PER_SEC,
				     queue->byte_rate);
		}
		us = clamp(us, CCD_AFE_LEAD_US, CCD_AFE_MAX_DRAIN_US);
		usleep_range(us, 2 * us);
	}
}

/* When this returns, the controller writes to memory no more. */
void ccd_afe_queue_stop(struct ccd_afe_queue *queue)
{
	ccd_afe_queue_freeze(queue);
	cancel_delayed_work_sync(&queue->poll);
	if (queue->marks.lead)
		ccd_afe_queue_drain(queue);
	ccd_afe_channel_stop(&queue->channel);

	guard(spinlock_bh)(&queue->lock);
	queue->in_flight = 0;
	queue->bytes_in_flight = 0;
	queue->taken = 0;
}

/* This is kept out of the softirq, where a serial console would cause further losses. */
void ccd_afe_queue_log(struct ccd_afe_queue *queue)
{
	size_t size = READ_ONCE(queue->too_short) ? xchg(&queue->too_short, 0) : 0;

	if (size)
		dev_warn(queue->chip,
			 "samples may be lost: blocks of %zu samples are too short for this rate; read %zu or more at a time (iio_readdev -b)\n",
			 size / sizeof(u16),
			 ccd_afe_queue_bytes_in(queue, CCD_AFE_SHORT_US) / sizeof(u16));
}

void ccd_afe_queue_init(struct ccd_afe_queue *queue, struct device *chip)
{
	queue->chip = chip;
	spin_lock_init(&queue->lock);
	INIT_DELAYED_WORK(&queue->poll, ccd_afe_queue_poll);
}

/* Gets the DMA channel of @owner's node, for as long as the chip is bound. Logs a failure. */
int ccd_afe_queue_connect(struct ccd_afe_queue *queue, struct device *owner,
			  const struct ccd_afe_source *source)
{
	const struct ccd_afe_channel *channel = &queue->channel;
	int ret;

	queue->transfers = devm_kcalloc(queue->chip, CCD_AFE_MAX_DEPTH, sizeof(*queue->transfers),
					GFP_KERNEL);
	if (!queue->transfers)
		return -ENOMEM;

	ret = ccd_afe_channel_get(&queue->channel, queue->chip, owner);
	if (ret)
		return ret;

	queue->source = *source;
	queue->marks = (struct ccd_afe_marks){
		.dev = channel->dev,
		.dense = channel->packets && !source->ends_packets,
		.any_word = source->gives_any_word,
		.wide = channel->word > sizeof(u16),
	};
	if (!channel->chains && !source->waits && !source->good_bytes)
		dev_warn(queue->chip,
			 "this DMA may pause after each transfer, and each pause counts as a loss without overflow-gpios or adi,dma-flow-control\n");

	return 0;
}
