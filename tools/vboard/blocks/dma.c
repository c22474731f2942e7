// SPDX-License-Identifier: GPL-2.0-only
/* The table of DMA controllers */

#include "blocks/dma.h"

const struct dma_kind * const dma_kinds[] = {
	&axi_dmac,
	&xilinx_dma,
	&msgdma,
	NULL
};
