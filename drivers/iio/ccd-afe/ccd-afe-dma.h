/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_DMA_H
#define CCD_AFE_DMA_H

#include <linux/types.h>

struct ccd_afe_dma;
struct device;
struct iio_buffer;

struct ccd_afe_dma *ccd_afe_dma_attach(struct device *dev, struct iio_buffer *buffer,
				       bool source_waits);
unsigned int ccd_afe_dma_breaks(struct ccd_afe_dma *dma);
size_t ccd_afe_dma_block_size(struct ccd_afe_dma *dma);
void ccd_afe_dma_abort(struct ccd_afe_dma *dma);
void ccd_afe_dma_interrupt(struct ccd_afe_dma *dma);
void ccd_afe_dma_fail(struct ccd_afe_dma *dma, int error);
void ccd_afe_dma_hang_up(void *data);

#endif
