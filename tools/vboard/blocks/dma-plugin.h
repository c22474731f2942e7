/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a shared library for "vboard --dma-library" exports, as the symbol vboard_dma_plugin.
 * The library simulates a controller with the registers of the AXI DMAC, clock cycle by clock
 * cycle, from a 16-bit stream without TLAST to memory. This file is both C and C++.
 */
#ifndef VBOARD_DMA_PLUGIN_H
#define VBOARD_DMA_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define VBOARD_DMA_PLUGIN_VERSION	1

/* The board's memory. An access outside it ends the board with an error. */
struct vboard_dma_memory {
	void *context;
	void (*read)(void *context, uint64_t address, void *data, size_t size);
	void (*write)(void *context, uint64_t address, const void *data, size_t size);
};

struct vboard_dma_plugin {
	/* VBOARD_DMA_PLUGIN_VERSION */
	unsigned int version;

	/*
	 * Returns a controller that has left its reset, or NULL. The board makes one for each
	 * chip, and passes it to the other calls as @dma. @memory stays valid.
	 */
	void *(*create)(const struct vboard_dma_memory *memory);

	/* One access at byte offset @reg. It takes the cycles that it needs, with TVALID low. */
	uint32_t (*read)(void *dma, unsigned int reg);
	void (*write)(void *dma, unsigned int reg, uint32_t value);

	/* TREADY in the coming cycle. It must not wait for TVALID. */
	bool (*ready)(void *dma);

	/*
	 * One clock cycle. @word is TDATA, or NULL for TVALID low; the board offers a word only
	 * when the controller is ready. It stops the clock after VBOARD_DMA_QUIET_CYCLES cycles
	 * without a word, a register access or a memory access, until there is one again.
	 */
	void (*tick)(void *dma, const uint16_t *word);

	/* The level of the interrupt line */
	bool (*irq)(void *dma);
};

#define VBOARD_DMA_QUIET_CYCLES		256

#endif
