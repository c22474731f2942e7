/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_CHANNEL_H
#define CCD_AFE_CHANNEL_H

#include <linux/dmaengine.h>
#include <linux/types.h>

/**
 * struct ccd_afe_channel - a DMA channel, and the limits of its controller
 * @chan: the channel
 * @dev: the device that memory is mapped for
 * @width: the bytes in a DMA word. Every transfer is whole words.
 * @word: what it is known to write at once: @width, or more if it takes part of a word
 * @max_size: the longest transfer that the controller takes in one piece
 * @newest: the transfer that was issued last
 * @packets: only TLAST ends a transfer. Otherwise it ends when it is full.
 * @gathers: with @packets: the controller has been seen to have scatter-gather
 * @chains: the controller is known to go on to the next transfer by itself.
 *	Others may wait for their interrupt's handler.
 */
struct ccd_afe_channel {
	struct dma_chan *chan;
	struct device *dev;
	unsigned int width;
	unsigned int word;
	size_t max_size;
	dma_cookie_t newest;
	bool packets;
	bool gathers;
	bool chains;
};

int ccd_afe_channel_get(struct ccd_afe_channel *channel, struct device *chip,
			struct device *owner);
void ccd_afe_channel_issue(struct ccd_afe_channel *channel, dma_cookie_t last);
bool ccd_afe_channel_is_busy(const struct ccd_afe_channel *channel);
void ccd_afe_channel_stop(const struct ccd_afe_channel *channel);
int ccd_afe_channel_flush(const struct ccd_afe_channel *channel);

#endif
