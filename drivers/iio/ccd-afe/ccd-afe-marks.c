// SPDX-License-Identifier: GPL-2.0-only
/*
 * Marks are words that the CPU leaves in the driver's own memory, and that the DMA
 * overwrites as it passes. They tell three things that dmaengine cannot:
 *
 * - How far the DMA has come, where its driver tells that late or never. Xilinx's
 *   driver reports only whole batches. The AXI DMAC's has no residue, and with
 *   scatter-gather it misses a transfer's end whenever two interrupts merge.
 * - Whether a transfer was handed over in time. An interrupt can be late by any
 *   time, so neither its arrival nor a clock would tell. The guard of the transfer
 *   before it does, if it is still there.
 * - How long a packet is. Without scatter-gather, Xilinx's driver in Linux 6.12
 *   and older calls each one full.
 *
 *	|------- step ------- step ---- guard -- end|
 *
 * A 16-bit chip can give any word, and gives the same one again and again for a
 * steady input. So a mark is four words that lie far apart, which neither a level
 * nor a ramp can imitate. No chip of 14 bits or fewer can give any of them.
 *
 * This is the only file that looks at memory during a transfer. It syncs the few
 * bytes that it reads, and it writes only before a transfer is submitted.
 */

#include <linux/bits.h>
#include <linux/dma-mapping.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "ccd-afe-marks.h"

#define CCD_AFE_MARK_WORDS	4
#define CCD_AFE_MARK_SIZE	(CCD_AFE_MARK_WORDS * sizeof(u16))

/* The word depends on its place, so marks may overlap. Each salt gives four other words. */
static u16 ccd_afe_mark_word(const struct ccd_afe_span *span, size_t offset)
{
	static const u16 words[CCD_AFE_MARK_WORDS] = { 0xa5c3, 0x4e69, 0xf2b4, 0x7b17 };

	return words[offset / sizeof(u16) % CCD_AFE_MARK_WORDS] ^
	       (span->salt * 0x2f1b & GENMASK(13, 0));
}

/* In this file, a mark is named by the offset at which it ends. */
static size_t ccd_afe_mark_start(size_t end)
{
	return end - min(end, CCD_AFE_MARK_SIZE);
}

static void ccd_afe_mark(const struct ccd_afe_marks *marks, const struct ccd_afe_span *span,
			 size_t end)
{
	size_t from = ccd_afe_mark_start(end);

	for (size_t at = from; at < end; at += sizeof(u16))
		*(u16 *)(span->vaddr + at) = ccd_afe_mark_word(span, at);
	dma_sync_single_for_device(marks->dev, span->addr + from, end - from, DMA_BIDIRECTIONAL);
}

/* Whether all words from @from to @end are still marks */
static bool ccd_afe_marks_remain(const struct ccd_afe_marks *marks,
				 const struct ccd_afe_span *span, size_t from, size_t end)
{
	size_t at = from;

	dma_sync_single_for_cpu(marks->dev, span->addr + from, end - from, DMA_BIDIRECTIONAL);
	while (at < end && READ_ONCE(*(u16 *)(span->vaddr + at)) == ccd_afe_mark_word(span, at))
		at += sizeof(u16);

	return at == end;
}

/* One sample may equal its word of the mark. A wide DMA writes the last two at once. */
static bool ccd_afe_mark_is_passed(const struct ccd_afe_marks *marks,
				   const struct ccd_afe_span *span, size_t end)
{
	size_t size = marks->any_word && marks->wide ? sizeof(u32) : sizeof(u16);

	return !ccd_afe_marks_remain(marks, span, end - size, end);
}

static size_t ccd_afe_guard_end(const struct ccd_afe_marks *marks, const struct ccd_afe_span *span)
{
	return min(span->size - min(span->size, marks->lead) + CCD_AFE_MARK_SIZE, span->size);
}

/* For dense marks: renews those in the first @size bytes of a block. */
void ccd_afe_marks_cover(const struct ccd_afe_marks *marks, const struct ccd_afe_span *span,
			 size_t size)
{
	size_t count = DIV_ROUND_UP(size ?: 1, CCD_AFE_MARK_SIZE);

	ccd_afe_mark(marks, span, CCD_AFE_MARK_SIZE);
	memset64(span->vaddr, *(u64 *)span->vaddr, count);
	dma_sync_single_for_device(marks->dev, span->addr, count * CCD_AFE_MARK_SIZE,
				   DMA_BIDIRECTIONAL);
}

/* For the others: readies a transfer that is about to be submitted. */
void ccd_afe_marks_place(const struct ccd_afe_marks *marks, const struct ccd_afe_span *span)
{
	if (marks->lead)
		ccd_afe_mark(marks, span, ccd_afe_guard_end(marks, span));
	for (size_t end = marks->step; end && end < span->size; end += marks->step)
		ccd_afe_mark(marks, span, end);
	ccd_afe_mark(marks, span, span->size);
}

bool ccd_afe_marks_guard_remains(const struct ccd_afe_marks *marks,
				 const struct ccd_afe_span *span)
{
	size_t end = ccd_afe_guard_end(marks, span);

	return ccd_afe_marks_remain(marks, span, ccd_afe_mark_start(end), end);
}

/* For dense marks: whether the DMA has stayed before @offset */
static bool ccd_afe_is_untouched(const struct ccd_afe_marks *marks,
				 const struct ccd_afe_span *span, size_t offset)
{
	return offset == span->size ||
	       ccd_afe_marks_remain(marks, span, offset,
				    min(offset + CCD_AFE_MARK_SIZE, span->size));
}

/**
 * ccd_afe_marks_show_end() - whether the DMA has finished with a transfer
 * @marks: the capture's marks
 * @span: the transfer's memory
 * @next: that of the next transfer, or NULL
 * @reported: the controller's driver has called the transfer complete
 *
 * Return: true if it has
 */
bool ccd_afe_marks_show_end(const struct ccd_afe_marks *marks, const struct ccd_afe_span *span,
			    const struct ccd_afe_span *next, bool reported)
{
	if (marks->dense)
		return reported || (next && !ccd_afe_is_untouched(marks, next, 0));
	if (ccd_afe_mark_is_passed(marks, span, span->size) ||
	    (reported && span->size < CCD_AFE_MARK_SIZE))
		return true;

	/* The last sample may equal its word of the mark. Four in a row do not. */
	if (ccd_afe_marks_remain(marks, span, ccd_afe_mark_start(span->size), span->size))
		return false;

	return reported || (next && ccd_afe_mark_is_passed(marks, next, next->size));
}

/* Returns how many bytes of @span the DMA has written for certain; @known is the last result. */
size_t ccd_afe_marks_progress(const struct ccd_afe_marks *marks, const struct ccd_afe_span *span,
			      size_t known)
{
	size_t most = span->size, step = marks->step;

	while (marks->dense && known < most) {
		size_t middle = ALIGN_DOWN(known + (most - known) / 2, sizeof(u16));

		if (ccd_afe_is_untouched(marks, span, middle))
			most = middle;
		else
			known = middle + sizeof(u16);
	}

	while (step && known + step < most && ccd_afe_mark_is_passed(marks, span, known + step))
		known += step;

	return known;
}

/*
 * Returns the length of the packet that has ended in @span.
 *
 * A packet whose last sample equals its word of the mark measures one sample short.
 * Lines are of one length, so the packet before tells. A first one that was taken
 * short shows when the next is longer, since no two blocks have the same salt.
 */
size_t ccd_afe_marks_packet(struct ccd_afe_marks *marks, const struct ccd_afe_span *span,
			    bool *last_was_cut)
{
	size_t last = marks->last_length, bytes = last;

	if (!last || !ccd_afe_is_untouched(marks, span, last) ||
	    ccd_afe_is_untouched(marks, span, last - sizeof(u16)))
		bytes = ccd_afe_marks_progress(marks, span, 0);

	if (marks->any_word && (bytes + sizeof(u16) == last || bytes + sizeof(u16) == span->size))
		bytes += sizeof(u16);
	else if (marks->any_word && last && bytes == last + sizeof(u16))
		*last_was_cut = true;
	marks->last_length = bytes;

	return bytes;
}
