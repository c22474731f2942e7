// SPDX-License-Identifier: GPL-2.0-only
/*
 * Chooses the way from the DMA to the reader, and starts and stops it:
 *
 *	queue --+----------------> ring --+--> read()
 *		+--> packets -------^     +--> copy --> scattered DMABUFs
 *		+--> contiguous DMABUFs
 */

#include <linux/device.h>
#include <linux/lcm.h>
#include <linux/minmax.h>
#include <linux/poll.h>
#include <linux/sizes.h>

#include "ccd-afe-stream.h"
#include "compat.h"

/* The ring covers a pause of a quarter of a second. */
#define CCD_AFE_PAUSES_PER_SEC	4
/* The page allocator can find this much in one piece, without CMA. */
#define CCD_AFE_MAX_BLOCK	SZ_1M
/* Packets are copied, so blocks of any size would do for them. */
#define CCD_AFE_PACKETS_BLOCK	SZ_32K
/* Blocks with steps are larger if that can be had. */
#define CCD_AFE_MAX_GROUP	SZ_4M
#define CCD_AFE_POLL_MS		10
#define CCD_AFE_FLUSHES		4

static struct ccd_afe_stream *to_ccd_afe_stream(struct ccd_afe_sink *sink)
{
	return container_of(sink, struct ccd_afe_stream, ring_sink);
}

static bool ccd_afe_stream_next(struct ccd_afe_sink *sink, struct ccd_afe_span *span)
{
	struct ccd_afe_stream *stream = to_ccd_afe_stream(sink);
	u64 position = stream->queue.position + stream->queue.bytes_in_flight, distance;

	if (!ccd_afe_ring_room(&stream->ring, stream->queue.in_flight, span))
		return false;

	if (stream->for_dmabufs && !stream->plan.uniform)
		distance = ccd_afe_dmabufs_distance(&stream->dmabufs, position);
	else
		distance = ccd_afe_plan_distance(&stream->plan, position);
	if (distance)
		span->size = ccd_afe_plan_block(&stream->plan, distance);

	return distance;
}

static void ccd_afe_stream_filled(struct ccd_afe_sink *sink, size_t bytes)
{
	ccd_afe_ring_push(&to_ccd_afe_stream(sink)->ring, bytes);
}

static void ccd_afe_stream_advanced(struct ccd_afe_sink *sink, size_t bytes)
{
	ccd_afe_stream_filled(sink, bytes);
	to_ccd_afe_stream(sink)->ring.open = true;
}

static void ccd_afe_stream_broken(struct ccd_afe_sink *sink)
{
	to_ccd_afe_stream(sink)->ring.open = false;
	to_ccd_afe_stream(sink)->ring.broken = true;
}

static const struct ccd_afe_sink_ops ccd_afe_ring_ops = {
	.next = ccd_afe_stream_next,
	.filled = ccd_afe_stream_filled,
	.advanced = ccd_afe_stream_advanced,
	.broken = ccd_afe_stream_broken,
};

static void ccd_afe_stream_notify(struct ccd_afe_queue *queue)
{
	struct ccd_afe_stream *stream = container_of(queue, struct ccd_afe_stream, queue);

	ccd_afe_dmabufs_wake(&stream->dmabufs);
	wake_up_interruptible_poll(stream->readers, EPOLLIN | EPOLLRDNORM);
}

static void ccd_afe_stream_poll(struct work_struct *work)
{
	struct ccd_afe_stream *stream = container_of(work, struct ccd_afe_stream, poll.work);

	ccd_afe_queue_poll(&stream->queue);
	schedule_delayed_work(&stream->poll, msecs_to_jiffies(CCD_AFE_POLL_MS));
}

/* The reader has made room in the ring. */
void ccd_afe_stream_consumed(struct ccd_afe_ring *ring)
{
	struct ccd_afe_stream *stream = container_of(ring, struct ccd_afe_stream, ring);

	guard(spinlock_irqsave)(&stream->queue.lock);

	if (ring->by_cpu)
		ccd_afe_packets_flush(&stream->packets);
	ccd_afe_queue_refill(&stream->queue);
}

void ccd_afe_stream_fail(struct ccd_afe_stream *stream, int error)
{
	guard(spinlock_irqsave)(&stream->queue.lock);
	ccd_afe_queue_fail(&stream->queue, error);
}

static void ccd_afe_stream_plan(struct ccd_afe_stream *stream,
				const struct ccd_afe_request *request)
{
	const struct ccd_afe_queue *queue = &stream->queue;
	struct ccd_afe_plan *plan = &stream->plan;

	plan->step = 0;
	plan->max_block = min_t(size_t, queue->channel.max_size, CCD_AFE_MAX_BLOCK);
	plan->uniform = request->padded || (queue->channel.packets && !stream->ring.by_cpu);

	if (request->dmabufs) {
		plan->unit = queue->channel.width;
		plan->period = ccd_afe_dmabufs_usual_size(&stream->dmabufs);
		plan->half = plan->period;
		plan->parts = 1;
	} else {
		plan->unit = lcm(request->scan, queue->channel.width);
		ccd_afe_plan_for_read(plan, request->length, request->watermark, request->scan,
				      request->byte_rate);
	}
}

static struct ccd_afe_sink *ccd_afe_stream_choose_sink(struct ccd_afe_stream *stream)
{
	const struct ccd_afe_channel *channel = &stream->queue.channel;

	if (stream->ring.by_cpu)
		return &stream->packets.sink;

	if (stream->for_dmabufs && !channel->packets && channel->max_size >= PAGE_SIZE &&
	    ccd_afe_dmabufs_are_contiguous(&stream->dmabufs))
		return &stream->dmabufs.sink;

	return &stream->ring_sink;
}

/* If memory is too fragmented for the blocks, smaller ones are tried. */
static int ccd_afe_stream_make_ring(struct ccd_afe_stream *stream,
				    const struct ccd_afe_request *request)
{
	struct ccd_afe_plan *plan = &stream->plan;
	u64 depth = request->dmabufs ? 2 * plan->period : (u64)request->length * request->scan;
	size_t block;

	if (!stream->queue.source.waits)
		depth = max_t(u64, depth, request->byte_rate / CCD_AFE_PAUSES_PER_SEC);

	block = stream->ring.by_cpu ? CCD_AFE_PACKETS_BLOCK : ccd_afe_plan_largest(plan);

	/* A block may be a unit shorter than the largest. */
	while (ccd_afe_ring_resize(&stream->ring, block,
				   depth + div_u64(depth * plan->unit, block))) {
		if (block <= PAGE_SIZE) {
			dev_err(stream->queue.chip, "no memory for a ring of %llu bytes\n", depth);
			return -ENOMEM;
		}

		block /= 2;
		if (!stream->ring.by_cpu) {
			plan->max_block = block;
			block = ccd_afe_plan_largest(plan);
		}
	}

	return 0;
}

/* A source that waits is as fast as the interrupts allow, and has no loss to look for. */
static bool ccd_afe_stream_make_grouped_ring(struct ccd_afe_stream *stream,
					     const struct ccd_afe_request *request)
{
	struct ccd_afe_queue *queue = &stream->queue;
	u64 depth = (u64)request->length * request->scan;
	struct ccd_afe_plan plan = stream->plan;

	if (!queue->source.waits || queue->source.good_bytes || !queue->channel.chains ||
	    request->dmabufs)
		return false;

	ccd_afe_plan_group(&plan, min_t(size_t, queue->channel.max_size, CCD_AFE_MAX_GROUP));
	/* The ring's spare blocks count towards the length. */
	depth -= min_t(u64, depth, CCD_AFE_QUEUE_DEPTH * plan.max_block);
	if (!plan.step || ccd_afe_ring_resize(&stream->ring, plan.max_block, depth) ||
	    stream->ring.memory.count <= CCD_AFE_QUEUE_DEPTH)
		return false;

	stream->plan = plan;
	queue->step = plan.step;

	return true;
}

/* Drops what is left of the last capture, and sets up the next. Logs a failure. */
int ccd_afe_stream_prepare(struct ccd_afe_stream *stream, const struct ccd_afe_request *request)
{
	struct ccd_afe_queue *queue = &stream->queue;

	scoped_guard(spinlock_irqsave, &queue->lock) {
		if (queue->error == -ENODEV)
			return -ENODEV;

		stream->for_dmabufs = request->dmabufs;
		ccd_afe_stream_plan(stream, request);
		ccd_afe_ring_clear(&stream->ring);
		stream->ring.breaks = 0;
		stream->packets.held = 0;

		queue->sink = ccd_afe_stream_choose_sink(stream);
		queue->byte_rate = request->byte_rate;
		queue->stop_at_break = request->stop_at_break;
		queue->broken_here = false;
		queue->error = 0;
		queue->step = 0;
	}

	if (ccd_afe_stream_make_grouped_ring(stream, request))
		return 0;
	if (queue->sink != &stream->dmabufs.sink)
		return ccd_afe_stream_make_ring(stream, request);

	ccd_afe_ring_free(&stream->ring);

	return 0;
}

/* A source that sends @total bytes is to pad them to a multiple of the result, at most @limit. */
u64 ccd_afe_stream_padding(const struct ccd_afe_stream *stream, u64 total, u64 limit)
{
	if (stream->queue.sink == &stream->dmabufs.sink)
		return stream->queue.channel.width;

	return ccd_afe_plan_padding(&stream->plan, total, limit);
}

/* The size of the packets that the source is to make; 0 for none */
size_t ccd_afe_stream_packet_size(const struct ccd_afe_stream *stream)
{
	if (!stream->queue.channel.packets || stream->ring.by_cpu)
		return 0;

	return ccd_afe_plan_largest(&stream->plan);
}

/* Words of the last capture may still be on offer, or in register slices on their way. */
static int ccd_afe_stream_flush(struct ccd_afe_stream *stream)
{
	const struct ccd_afe_queue *queue = &stream->queue;
	const struct ccd_afe_source *source = &queue->source;
	int ret;

	if (!source->is_offering)
		return 0;

	for (unsigned int i = 0; i < CCD_AFE_FLUSHES; i++) {
		bool was_offering = source->is_offering(source->data);

		ret = ccd_afe_channel_flush(&queue->channel);
		if (ret) {
			dev_err(queue->chip, "cannot empty the way to the DMA: %pe\n",
				ERR_PTR(ret));
			return ret;
		}
		if (!was_offering)
			return 0;
	}

	dev_err(queue->chip, "the DMA takes no data from the capture core\n");

	return -EIO;
}

/* Starts the DMA, after a prepare or an interrupt. The source must be off. Logs a failure. */
int ccd_afe_stream_start(struct ccd_afe_stream *stream)
{
	struct ccd_afe_queue *queue = &stream->queue;
	int ret;

	ret = ccd_afe_stream_flush(stream);
	if (ret)
		return ret;

	if (stream->ring.by_cpu) {
		guard(spinlock_irqsave)(&queue->lock);
		ccd_afe_packets_wipe(&stream->packets);
	}

	/* Xilinx's controller holds the words that it has taken since its last reset. */
	if (queue->channel.packets)
		ccd_afe_channel_stop(&queue->channel);

	guard(spinlock_irqsave)(&queue->lock);

	if (queue->error)
		return 0;

	stream->dmabufs.direct = queue->sink == &stream->dmabufs.sink;
	stream->dmabufs.copying = stream->for_dmabufs && !stream->dmabufs.direct;
	ccd_afe_queue_start(queue);
	if (queue->step)
		schedule_delayed_work(&stream->poll, msecs_to_jiffies(CCD_AFE_POLL_MS));

	return queue->error == -EOVERFLOW ? 0 : queue->error;
}

/* The data in the ring stays for read(). DMABUFs go back to the reader. */
void ccd_afe_stream_stop(struct ccd_afe_stream *stream)
{
	ccd_afe_queue_freeze(&stream->queue);
	cancel_delayed_work_sync(&stream->poll);
	ccd_afe_channel_stop(&stream->queue.channel);
	ccd_afe_dmabufs_stop(&stream->dmabufs);
	ccd_afe_queue_log(&stream->queue);
}

/* Drops the transfers in flight, and puts a break in their place. A start goes on from there. */
void ccd_afe_stream_interrupt(struct ccd_afe_stream *stream)
{
	struct ccd_afe_queue *queue = &stream->queue;
	unsigned int breaks;

	ccd_afe_queue_freeze(queue);
	cancel_delayed_work_sync(&stream->poll);
	ccd_afe_channel_stop(&queue->channel);

	scoped_guard(spinlock_irqsave, &queue->lock) {
		breaks = stream->ring.breaks;
		ccd_afe_queue_break(queue);
		if (!stream->for_dmabufs || queue->error)
			return;
	}

	/* The DMABUFs come back now, and poll() does not say that they are empty. */
	ccd_afe_dmabufs_stop(&stream->dmabufs);

	guard(spinlock_irqsave)(&queue->lock);
	stream->ring.breaks = max(stream->ring.breaks, breaks + 1);
	stream->packets.held = 0;
	ccd_afe_ring_clear(&stream->ring);
}

void ccd_afe_stream_init(struct ccd_afe_stream *stream, struct device *chip,
			 wait_queue_head_t *readers)
{
	stream->queue.chip = chip;
	stream->queue.notify = ccd_afe_stream_notify;
	spin_lock_init(&stream->queue.lock);
	stream->ring.queue = &stream->queue;
	stream->ring_sink.ops = &ccd_afe_ring_ops;
	ccd_afe_dmabufs_init(&stream->dmabufs, &stream->ring, ccd_afe_stream_consumed);
	INIT_DELAYED_WORK(&stream->poll, ccd_afe_stream_poll);
	stream->readers = readers;
}

/* Gets the DMA channel of @owner's node, for as long as the chip is bound. Logs a failure. */
int ccd_afe_stream_connect(struct ccd_afe_stream *stream, struct device *owner,
			   const struct ccd_afe_source *source)
{
	struct ccd_afe_queue *queue = &stream->queue;
	int ret;

	queue->source = *source;
	ret = ccd_afe_channel_get(&queue->channel, queue->chip, owner);
	if (ret)
		return ret;

	if (!queue->channel.chains && !source->waits && !source->good_bytes)
		dev_warn(queue->chip,
			 "this DMA may pause after each transfer, and each pause counts as a loss without overflow-gpios or adi,dma-flow-control\n");

	if (!queue->channel.packets || source->ends_packets)
		return 0;

	return ccd_afe_packets_init(&stream->packets, &stream->ring);
}
