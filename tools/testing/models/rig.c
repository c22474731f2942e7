// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <string.h>

#include "rig.h"

#define FLAGS_LAST_AND_REPORT	6
#define DESCRIPTOR_LAST_AND_IRQ	3
#define DESCRIPTORS		0x1f000

struct board board;
uint16_t memory[1 << 16];
unsigned int irqs;
int64_t irq_time;

static void *rig_memory(uint64_t address, uint64_t size)
{
	if (address + size > sizeof(memory))
		die("DMA to 0x%llx, outside the rig's memory", (unsigned long long)address);

	return (char *)memory + address;
}

static void rig_irq(unsigned int line)
{
	if (line == VBOARD_IRQ_SERVE)
		return;

	irqs++;
	irq_time = board.slots[0].data.time.now;
}

void rig_init(unsigned int wiring, bool realtime)
{
	memset(memory, UNTOUCHED & 0xff, sizeof(memory));
	board.config = (struct board_config){
		.wiring = wiring,
		.clock_hz = 1000000,
		.ticks = 1,
		.realtime = realtime,
		.dma = &axi_dmac,
		.dma_width = 8,
		.memory = rig_memory,
		.raise_irq = rig_irq,
	};
	board_add(&board, &bare);
	board.slots[0].data.time.held = true;
	ctl("source counter");
	reg_write(IRQ_MASK, SOT);
	reg_write(CONTROL, wiring & WITH_SG ? ENABLE | ENABLE_SG : ENABLE);
}

long ctl(const char *command)
{
	char answer[VBOARD_CONTROL_SIZE] = "";
	FILE *file = fmemopen(answer, sizeof(answer), "w");
	enum control_result result = control(&board, command, file);

	fclose(file);
	if (result == CONTROL_FAILED)
		die("%s", answer);

	return atol(answer);
}

void pass(unsigned int us)
{
	ctl(text("run %u", us));
	do {
		board_served(&board);
	} while (!board_run(&board) || board_is_running(&board));
}

uint32_t reg_read(unsigned int offset)
{
	return board_read(&board, VBOARD_IO_BASE + offset);
}

void reg_write(unsigned int offset, uint32_t value)
{
	board_write(&board, VBOARD_IO_BASE + offset, value);
}

void submit(uint32_t address, uint32_t bytes)
{
	static uint32_t next = DESCRIPTORS;
	uint32_t descriptor[16] = { DESCRIPTOR_LAST_AND_IRQ, [2] = address, [9] = bytes - 1 };

	if (board.config.wiring & WITH_SG) {
		memcpy(rig_memory(next, sizeof(descriptor)), descriptor, sizeof(descriptor));
		reg_write(SG_ADDRESS, next);
		next += sizeof(descriptor);
	} else {
		reg_write(DEST_ADDRESS, address);
		reg_write(X_LENGTH, bytes - 1);
		reg_write(FLAGS, FLAGS_LAST_AND_REPORT);
	}
	reg_write(SUBMIT, 1);
}

size_t counting(uint32_t address, unsigned int first)
{
	size_t count = 0;

	while (memory[address / 2 + count] == (first + count) % BIT(bare.bits))
		count++;

	return count;
}
