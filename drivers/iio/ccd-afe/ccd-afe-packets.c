// SPDX-License-Identifier: GPL-2.0-only
/*
 * Packets whose length the driver does not choose.
 *
 * Xilinx's AXI DMA ends a transfer at TLAST, and fails if the packet does not
 * fit. So every transfer needs room for the longest packet, while a usual one
 * is a single line. Copying the packets into the ring keeps the ring dense.
 */

#include <linux/device.h>
#include <linux/dma-mapping.h>
#include <linux/minmax.h>
#include <linux/sizes.h>

#include "ccd-afe-mark.h"
#include "ccd-afe-packets.h"
#include "ccd-afe-ring.h"

#define CCD_AFE_MAX_PACKET	SZ_256K
/* The search for a packet's end takes so much from the DMA at a time. */
#define CCD_AFE_SEARCH_STEP	SZ_2K

static struct ccd_afe_packets *to_ccd_afe_packets(struct ccd_afe_sink *sink)
{
	return container_of(sink, struct ccd_afe_packets, sink);
}

static struct ccd_afe_packet *ccd_afe_packet_at(struct ccd_afe_packets *packets,
						unsigned int index)
{
	return &packets->slots[(packets->first + index) % ARRAY_SIZE(packets->slots)];
}

static void ccd_afe_packet_mark(struct device *dev, const struct ccd_afe_packet *packet,
				size_t size)
{
	ccd_afe_mark(packet->span.vaddr, size, packet->salt);
	dma_sync_single_for_device(dev, packet->span.addr, size, DMA_BIDIRECTIONAL);
}

/* Without scatter-gather, Xilinx's driver calls every transfer full. The marks know better. */
static size_t ccd_afe_packet_measure(struct device *dev, const struct ccd_afe_packet *packet)
{
	const struct ccd_afe_span *span = &packet->span;
	const u16 *words = span->vaddr;
	unsigned int marks = 0;
	size_t at;

	for (at = 0; at < span->size && marks < CCD_AFE_MARK_WORDS; at += sizeof(u16)) {
		if (at % CCD_AFE_SEARCH_STEP == 0)
			dma_sync_single_for_cpu(dev, span->addr + at,
						min_t(size_t, span->size - at, CCD_AFE_SEARCH_STEP),
						DMA_BIDIRECTIONAL);
		marks = ccd_afe_is_marked(words++, packet->salt) ? marks + 1 : 0;
	}

	return at - marks * sizeof(u16);
}

/*
 * A packet whose last sample equals its word of the mark measures one sample short.
 * Lines are of one length, so the packet before tells. A first one that was taken
 * short shows when the next is longer, since the two slots have different marks.
 */
static size_t ccd_afe_packet_correct(struct ccd_afe_packets *packets, size_t bytes, size_t room)
{
	if (bytes + sizeof(u16) == packets->last_length || bytes + sizeof(u16) == room)
		bytes += sizeof(u16);
	else if (packets->last_length && bytes == packets->last_length + sizeof(u16))
		ccd_afe_queue_break(packets->ring->queue);
	packets->last_length = bytes;

	return bytes;
}

/* Moves the packets that are held into the ring, as far as it has room. Needs the queue's lock. */
void ccd_afe_packets_flush(struct ccd_afe_packets *packets)
{
	struct ccd_afe_ring *ring = packets->ring;

	while (packets->held) {
		struct ccd_afe_packet *packet = ccd_afe_packet_at(packets, 0);

		packet->copied += ccd_afe_ring_append(ring, packet->span.vaddr + packet->copied,
						      packet->length - packet->copied);
		if (packet->copied < packet->length)
			return;

		ring->broken |= packet->break_after;
		ccd_afe_packet_mark(ring->queue->channel.dev, packet, packet->length);
		packets->first = (packets->first + 1) % ARRAY_SIZE(packets->slots);
		packets->held--;
	}
}

static bool ccd_afe_packets_next(struct ccd_afe_sink *sink, struct ccd_afe_span *span)
{
	struct ccd_afe_packets *packets = to_ccd_afe_packets(sink);
	unsigned int taken = packets->held + packets->ring->queue->in_flight;

	*span = ccd_afe_packet_at(packets, taken)->span;

	return taken < ARRAY_SIZE(packets->slots);
}

static void ccd_afe_packets_filled(struct ccd_afe_sink *sink, size_t bytes)
{
	struct ccd_afe_packets *packets = to_ccd_afe_packets(sink);
	struct ccd_afe_packet *packet = ccd_afe_packet_at(packets, packets->held);
	const struct ccd_afe_queue *queue = packets->ring->queue;
	struct device *dev = queue->channel.dev;

	if (bytes == packet->span.size) {
		bytes = ccd_afe_packet_measure(dev, packet);
		if (queue->source.gives_any_word)
			bytes = ccd_afe_packet_correct(packets, bytes, packet->span.size);
		if (queue->error)
			return;
	} else {
		dma_sync_single_for_cpu(dev, packet->span.addr, bytes, DMA_BIDIRECTIONAL);
	}

	packets->held++;
	packet->length = bytes;
	packet->copied = 0;
	packet->break_after = false;
	ccd_afe_packets_flush(packets);
}

static void ccd_afe_packets_broken(struct ccd_afe_sink *sink)
{
	struct ccd_afe_packets *packets = to_ccd_afe_packets(sink);

	if (packets->held)
		ccd_afe_packet_at(packets, packets->held - 1)->break_after = true;
	else
		packets->ring->broken = true;
}

static const struct ccd_afe_sink_ops ccd_afe_packets_ops = {
	.next = ccd_afe_packets_next,
	.filled = ccd_afe_packets_filled,
	.broken = ccd_afe_packets_broken,
	.sizes_are_fixed = true,
};

/* Readies the slots that are not held, after the DMA has been stopped. Needs the queue's lock. */
void ccd_afe_packets_wipe(struct ccd_afe_packets *packets)
{
	for (unsigned int i = packets->held; i < ARRAY_SIZE(packets->slots); i++) {
		struct ccd_afe_packet *packet = ccd_afe_packet_at(packets, i);

		packet->salt = packets->wiped++;
		ccd_afe_packet_mark(packets->ring->queue->channel.dev, packet, packet->span.size);
	}
	packets->last_length = 0;
}

static void ccd_afe_packets_free(void *data)
{
	struct ccd_afe_packets *packets = data;

	for (unsigned int i = 0; i < ARRAY_SIZE(packets->slots); i++) {
		const struct ccd_afe_span *span = &packets->slots[i].span;

		if (span->vaddr)
			dma_free_noncoherent(packets->ring->queue->channel.dev, span->size,
					     span->vaddr, span->addr, DMA_BIDIRECTIONAL);
	}
}

/* The slots last for as long as the chip is bound. */
int ccd_afe_packets_init(struct ccd_afe_packets *packets, struct ccd_afe_ring *ring)
{
	const struct ccd_afe_channel *channel = &ring->queue->channel;
	size_t size = min_t(size_t, channel->max_size, CCD_AFE_MAX_PACKET);
	int ret;

	packets->sink.ops = &ccd_afe_packets_ops;
	packets->ring = ring;
	ring->by_cpu = true;

	ret = devm_add_action(ring->queue->chip, ccd_afe_packets_free, packets);
	if (ret)
		return ret;

	for (unsigned int i = 0; i < ARRAY_SIZE(packets->slots); i++) {
		struct ccd_afe_span *span = &packets->slots[i].span;

		span->size = rounddown(size, channel->width);
		span->vaddr = dma_alloc_noncoherent(channel->dev, span->size, &span->addr,
						    DMA_BIDIRECTIONAL, GFP_KERNEL);
		if (!span->vaddr)
			return -ENOMEM;
	}

	return 0;
}
