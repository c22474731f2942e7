// SPDX-License-Identifier: GPL-2.0-only
/*
 * Enough of Altera's modular scatter-gather DMA for the kernel's driver to offer a channel.
 * That driver cannot stop a transfer, so a client must refuse the channel and start none.
 */

#include "blocks/dma.h"

enum { STATUS = 0x00, CSR_SIZE = 0x20, DESCRIPTOR = 0x20, DESCRIPTOR_CONTROL = 0x3c };

#define STATUS_NO_DESCRIPTORS	BIT(1)
#define STATUS_NO_RESPONSES	BIT(3)
#define DESCRIPTOR_GO		BIT(31)

static void *msgdma_create(const struct dma_wiring *wiring)
{
	return NULL;
}

static void msgdma_describe(void *dma, struct tree *tree, const struct dma_node *node)
{
	tree_line(tree, "%s: dma-controller@%x {", node->label, node->base);
	tree_line(tree, "compatible = \"altr,socfpga-msgdma\";");
	tree_line(tree, "reg = <0x%x 0x%x>, <0x%x 0x20>;", node->base, CSR_SIZE,
		  node->base + DESCRIPTOR);
	tree_line(tree, "reg-names = \"csr\", \"desc\";");
	tree_line(tree, "interrupts = <%u>;", node->irq);
	tree_line(tree, "#dma-cells = <1>;");
	tree_line(tree, "};");
}

static uint32_t msgdma_read(void *dma, unsigned int reg)
{
	return reg == STATUS ? STATUS_NO_DESCRIPTORS | STATUS_NO_RESPONSES : 0;
}

static void msgdma_write(void *dma, unsigned int reg, uint32_t value)
{
	if (reg == DESCRIPTOR_CONTROL && value & DESCRIPTOR_GO)
		complain("mSGDMA: a transfer is started that the kernel's driver cannot stop");
}

static size_t msgdma_room(void *dma)
{
	return 0;
}

static size_t msgdma_push(void *dma, const uint16_t *words, size_t count, bool last)
{
	return 0;
}

const struct dma_kind msgdma = {
	.name = "msgdma",
	.create = msgdma_create,
	.describe = msgdma_describe,
	.read = msgdma_read,
	.write = msgdma_write,
	.room = msgdma_room,
	.push = msgdma_push,
};
