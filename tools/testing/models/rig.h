/* SPDX-License-Identifier: GPL-2.0-only */
/* A board without a guest. The tests play the kernel's part, with the board's time held. */
#ifndef MODELS_RIG_H
#define MODELS_RIG_H

#include "board/board.h"

/* The AXI DMAC's registers and bits */
enum {
	IRQ_MASK = 0x80, IRQ_PENDING = 0x84, CONTROL = 0x400, SUBMIT = 0x408, FLAGS = 0x40c,
	DEST_ADDRESS = 0x410, X_LENGTH = 0x418, TRANSFER_DONE = 0x428, PARTIAL_LENGTH = 0x44c,
	PARTIAL_ID = 0x450, SG_ADDRESS = 0x47c,
};

enum { ENABLE = 1, ENABLE_SG = 4 };
enum { SOT = 1, EOT = 2 };

/* What memory holds where nothing has been written */
#define UNTOUCHED	0xaaaa

extern struct board board;
extern uint16_t memory[1 << 16];
/* The DMA's interrupts so far, and the board's time at the last one */
extern unsigned int irqs;
extern int64_t irq_time;

/* One slot, whose source counts at 1 MS/s. The DMAC is enabled; only EOT interrupts. */
void rig_init(unsigned int wiring, bool realtime);
/* Runs a command of vboard-ctl, and returns the number that it prints. */
long ctl(const char *command);
/* Lets @us pass, and answers each request to serve without running a handler. */
void pass(unsigned int us);
uint32_t reg_read(unsigned int offset);
void reg_write(unsigned int offset, uint32_t value);
/* Submits a transfer of @bytes to @address, as the kernel's driver does. */
void submit(uint32_t address, uint32_t bytes);
/* Returns how many words from @address on count up from @first. */
size_t counting(uint32_t address, unsigned int first);

#endif
