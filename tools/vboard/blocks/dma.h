/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a DMA controller from a 16-bit AXI4-Stream to memory looks like to the
 * board. Times are the board's, in nanoseconds.
 */
#ifndef VBOARD_DMA_H
#define VBOARD_DMA_H

#include <stddef.h>

#include "blocks/wires.h"
#include "lib/tree.h"

/* How the controller was built, and what it is wired to */
struct dma_wiring {
	/* The bytes in a word of the memory bus */
	unsigned int width;
	bool scatter_gather;
	/* Xilinx's only: the width of a length, or 0; and whether a halt waits for TLAST */
	unsigned int length_bits;
	bool slow_halt;
	/* The file that holds the model, for a controller that is loaded at run time */
	const char *library;
	/* Ends the run if the range is not in the guest's memory. */
	void *(*memory)(uint64_t address, uint64_t size);
	/* The interrupt is a level. The board delays it and delivers it. */
	struct wire irq;
	/*
	 * High from the first transfer after a reset until the next reset. When it
	 * rises, the logic in front starts a capture with pixel 0. When it falls,
	 * that logic stops and empties its FIFO.
	 */
	struct wire active;
};

/* The controller's node has the label @label, and 4 KiB of registers at @base. */
struct dma_node {
	const char *label;
	unsigned int base, irq;
};

struct dma_kind {
	/* The word of --with that selects it */
	const char *name;
	/* The cell after the phandle in a client's "dmas" */
	unsigned int request;
	/* The default depth of the FIFO in the logic in front of it, in words */
	unsigned int fifo_words;
	/* It needs TLAST, so the logic ends a packet at each line. */
	bool needs_packets;
	/* With --realtime, the logic has an overflow pin by default. */
	bool overflow_pin;

	/* Returns the state that the other functions get. @wiring stays valid. */
	void *(*create)(const struct dma_wiring *wiring);
	/* Writes the whole node. The bus clock has the label "fabric". */
	void (*describe)(void *dma, struct tree *tree, const struct dma_node *node);
	uint32_t (*read)(void *dma, unsigned int reg);
	void (*write)(void *dma, unsigned int reg, uint32_t value);
	/*
	 * Does what is due by @now, which never goes back, and returns the time of
	 * the next such event, or NEVER. The other functions act at the last @now.
	 * It may be NULL.
	 */
	int64_t (*advance)(void *dma, int64_t now);
	/*
	 * Returns 0 while TREADY is low. Otherwise it returns how many words can
	 * come, without TLAST, up to and including the one that ends a transfer.
	 * The board looks again after that many, so a smaller number is safe.
	 */
	size_t (*room)(void *dma);
	/*
	 * Offers from 1 to room() words, the last of them with TLAST if @last.
	 * Returns how many it has taken. If that is 0, room() must be 0 afterwards.
	 */
	size_t (*push)(void *dma, const uint16_t *words, size_t count, bool last);
};

/* The controllers, up to a NULL. The first is the default. */
extern const struct dma_kind * const dma_kinds[];

extern const struct dma_kind axi_dmac, xilinx_dma, msgdma;
/* Not in the table: --dma-library selects it. */
extern const struct dma_kind dma_library;

/* A controller as the stream's source sees it */
struct sink {
	void *state;
	size_t (*room)(void *state);
	size_t (*push)(void *state, const uint16_t *words, size_t count, bool last);
};

#endif
