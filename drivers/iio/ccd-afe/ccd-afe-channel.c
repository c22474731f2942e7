// SPDX-License-Identifier: GPL-2.0-only
/* The DMA channel of a capture. This is the only file that knows particular controllers. */

#include <linux/bitops.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/dma-mapping.h>
#include <linux/dmaengine.h>
#include <linux/err.h>
#include <linux/minmax.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/sizes.h>

#include "ccd-afe-channel.h"
#include "ccd-afe-memory.h"

/* This outlasts a descriptor's fetch or a burst on any working memory bus. */
#define CCD_AFE_CHANNEL_SETTLE_US	200

/* So many words may wait in front of the controller. Xilinx's clock converter holds 34. */
#define CCD_AFE_CHANNEL_STRANDED	48
/* After each reset, Xilinx's controller takes so many words without any transfer. */
#define CCD_AFE_CHANNEL_RESET_TAKES	4

/*
 * The AXI DMAC's driver sets no limit, but splits a transfer above 16 MiB at an
 * address that the hardware rounds down.
 */
#define CCD_AFE_CHANNEL_MAX_SIZE	SZ_8M

static void ccd_afe_channel_release(void *chan)
{
	dma_release_channel(chan);
}

/* The driver of Xilinx's AXI DMA reports neither its limits nor its need for TLAST. */
static void ccd_afe_channel_xilinx_limits(struct ccd_afe_channel *channel,
					  struct device *controller)
{
	u32 bits;

	if (device_property_read_u32(controller, "xlnx,sg-length-width", &bits) ||
	    bits < 8 || bits > 26)
		bits = 23;

	channel->max_size = BIT(bits) - 1;
	channel->word = max_t(u32, channel->width, sizeof(u32));
	channel->packets = true;
}

/* Unlike the property functions, this cannot fail for lack of memory. */
static bool ccd_afe_controller_is(struct device *controller, const char *compatible)
{
	return of_device_is_compatible(dev_of_node(controller), compatible);
}

static void ccd_afe_channel_find_limits(struct ccd_afe_channel *channel,
					struct device *controller)
{
	struct dma_slave_caps caps = { };

	/* A controller that does not describe itself is taken to move single samples. */
	dma_get_slave_caps(channel->chan, &caps);
	channel->width = sizeof(u16);
	if (caps.src_addr_widths)
		channel->width = max_t(u32, channel->width, __ffs(caps.src_addr_widths));
	if (caps.dst_addr_widths)
		channel->width = max_t(u32, channel->width, __ffs(caps.dst_addr_widths));

	channel->word = channel->width;
	channel->max_size = dma_get_max_seg_size(controller);
	channel->chains = ccd_afe_controller_is(controller, "adi,axi-dmac-1.00.a");
	if (ccd_afe_controller_is(controller, "xlnx,axi-dma-1.00.a"))
		ccd_afe_channel_xilinx_limits(channel, controller);
	channel->max_size = min3(channel->max_size, dma_max_mapping_size(channel->dev),
				 (size_t)CCD_AFE_CHANNEL_MAX_SIZE);
}

/**
 * ccd_afe_channel_get() - get the channel for as long as the chip is bound
 * @channel: is filled in
 * @chip: the chip's device
 * @owner: the device whose node has the "dmas": the chip or its backend
 *
 * Return: 0, or a negative error that has been logged
 */
int ccd_afe_channel_get(struct ccd_afe_channel *channel, struct device *chip,
			struct device *owner)
{
	struct device *controller;
	const char *name = "rx";
	struct dma_chan *chan;
	int ret;

	if (owner != chip && of_property_match_string(dev_of_node(owner), "dma-names", name) < 0)
		device_property_read_string(owner, "dma-names", &name);

	chan = dma_request_chan(owner, name);
	if (IS_ERR(chan))
		return dev_err_probe(chip, PTR_ERR(chan), "cannot get the %sDMA channel \"%s\"\n",
				     owner == chip ? "" : "backend's ", name);

	ret = devm_add_action_or_reset(chip, ccd_afe_channel_release, chan);
	if (ret)
		return ret;

	controller = chan->device->dev;
	if (!chan->device->device_terminate_all)
		return dev_err_probe(chip, -EOPNOTSUPP,
				     "the driver of the DMA controller %s cannot stop a transfer\n",
				     dev_name(controller));

	/* With this link the chip is unbound before the controller, and probed again after it. */
	if (!device_link_add(chip, controller, DL_FLAG_AUTOPROBE_CONSUMER))
		return dev_err_probe(chip, -EINVAL, "cannot link to the DMA controller %s\n",
				     dev_name(controller));

	channel->chan = chan;
	channel->dev = dmaengine_get_dma_device(chan);
	ccd_afe_channel_find_limits(channel, controller);

	return 0;
}

/* Starts the transfers that have been submitted, of which @last is the last. */
void ccd_afe_channel_issue(struct ccd_afe_channel *channel, dma_cookie_t last)
{
	struct dma_tx_state state = { };

	channel->newest = last;
	dma_async_issue_pending(channel->chan);

	/* Xilinx's driver ignores the tree's word on scatter-gather. Only a residue shows it. */
	if (channel->packets && !channel->gathers) {
		dmaengine_tx_status(channel->chan, last, &state);
		channel->gathers = state.residue;
	}
}

/* Whether the last issued transfer is yet to end. Its driver knows that before the callback. */
bool ccd_afe_channel_is_busy(const struct ccd_afe_channel *channel)
{
	return dmaengine_tx_status(channel->chan, channel->newest, NULL) != DMA_COMPLETE;
}

/* Aborts all transfers. When this returns, the controller writes to memory no more. */
void ccd_afe_channel_stop(const struct ccd_afe_channel *channel)
{
	/*
	 * Xilinx's driver resets its controller without its lock, so a handler on
	 * another CPU can start the waiting transfer after the first reset.
	 */
	if (channel->packets) {
		dmaengine_terminate_sync(channel->chan);
		dmaengine_terminate_sync(channel->chan);
		return;
	}

	/*
	 * If the AXI DMAC is stopped while it fetches a descriptor, it takes the
	 * rest of that fetch for the next capture's descriptor. After a stop it
	 * still finishes its burst, which its driver does not wait for.
	 */
	fsleep(CCD_AFE_CHANNEL_SETTLE_US);
	dmaengine_terminate_sync(channel->chan);
	fsleep(CCD_AFE_CHANNEL_SETTLE_US);
}

/* Throws away the words that wait in front of the controller. The source must be off. */
int ccd_afe_channel_flush(const struct ccd_afe_channel *channel)
{
	size_t size = min_t(size_t, PAGE_SIZE, rounddown(channel->max_size, channel->width));
	struct ccd_afe_memory scratch = { .dev = channel->dev, .chunk_size = size, .count = 1 };
	struct dma_async_tx_descriptor *desc;
	int ret;

	/* A transfer would not do for Xilinx's controller, which cannot halt within a packet. */
	if (channel->packets) {
		for (int i = 0; i < CCD_AFE_CHANNEL_STRANDED / CCD_AFE_CHANNEL_RESET_TAKES; i++) {
			ccd_afe_channel_stop(channel);
			fsleep(CCD_AFE_CHANNEL_SETTLE_US);
		}
		return 0;
	}

	ret = ccd_afe_memory_alloc(&scratch);
	if (ret)
		return ret;

	desc = dmaengine_prep_slave_single(channel->chan, scratch.chunks->addr, size,
					   DMA_DEV_TO_MEM, 0);
	ret = desc ? dma_submit_error(dmaengine_submit(desc)) : -ENOMEM;
	if (!ret) {
		dma_async_issue_pending(channel->chan);
		ccd_afe_channel_stop(channel);
	}
	ccd_afe_memory_free(&scratch);

	return ret;
}
