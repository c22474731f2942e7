// SPDX-License-Identifier: GPL-2.0-only
/* The model of Xilinx's AXI DMA at its registers, against the product guide PG021 */

#include <stdlib.h>
#include <string.h>

#include "kselftest_harness.h"

#include "blocks/dma.h"

enum { DMACR = 0x30, DMASR = 0x34, CURDESC = 0x38, TAILDESC = 0x40, DA = 0x48, LENGTH = 0x58 };
enum { NEXT = 0, BUFFER = 2, CONTROL = 6, STATUS = 7 };

#define STOP		0x7000
#define RUN		0x7001
#define RESET		0x4
#define THRESHOLD(n)	((n) << 16)
#define DESCRIPTOR(n)	(0x8000 + 0x40 * (n))
#define BUFFER_AT(n)	(0x1000 + 0x100 * (n))

/* Each test runs in a process of its own. */
static uint16_t memory[0x8000], next_word = 1;
static bool irq, active;
static void *dma;

static void *map(uint64_t address, uint64_t size)
{
	if (address + size > sizeof(memory))
		abort();

	return (char *)memory + address;
}

static void set_level(void *context, bool level)
{
	*(bool *)context = level;
}

static struct dma_wiring wiring = {
	.width = 8, .memory = map, .irq = { set_level, &irq }, .active = { set_level, &active },
};

static uint32_t get(unsigned int reg)
{
	return xilinx_dma.read(dma, reg);
}

static void put(unsigned int reg, uint32_t value)
{
	xilinx_dma.write(dma, reg, value);
}

/* Offers @count words that count up, and returns how many were taken. */
static unsigned int send(unsigned int count, bool last)
{
	unsigned int taken = 0;

	for (; taken < count && xilinx_dma.room(dma); next_word++)
		taken += xilinx_dma.push(dma, &next_word, 1, last && taken == count - 1);

	return taken;
}

static uint16_t word(unsigned int buffer, unsigned int index)
{
	return memory[BUFFER_AT(buffer) / 2 + index];
}

static uint32_t *descriptor(unsigned int n)
{
	return map(DESCRIPTOR(n), 0x40);
}

static void start_simple(unsigned int buffer, unsigned int bytes)
{
	if (!dma)
		dma = xilinx_dma.create(&wiring);
	put(DMACR, RUN);
	put(DA, BUFFER_AT(buffer));
	put(LENGTH, bytes);
}

/* A ring of eight descriptors of 16 words, of which @count are handed over */
static void start_ring(unsigned int count, unsigned int threshold)
{
	wiring.scatter_gather = true;
	dma = xilinx_dma.create(&wiring);
	for (int i = 0; i < 8; i++) {
		descriptor(i)[NEXT] = DESCRIPTOR((i + 1) % 8);
		descriptor(i)[BUFFER] = BUFFER_AT(i);
		descriptor(i)[CONTROL] = 32;
	}
	put(CURDESC, DESCRIPTOR(0));
	put(DMACR, RUN | THRESHOLD(threshold));
	put(TAILDESC, DESCRIPTOR(count - 1));
}

TEST(a_halted_channel_starts_nothing)
{
	dma = xilinx_dma.create(&wiring);
	EXPECT_EQ(0x10002, get(DMACR));
	put(DA, BUFFER_AT(0));
	put(LENGTH, 32);
	send(16, true);
	EXPECT_EQ(1, get(DMASR));
	EXPECT_EQ(0, word(0, 0));
	EXPECT_FALSE(active);
}

TEST(tlast_ends_a_transfer_short)
{
	start_simple(0, 32);
	EXPECT_TRUE(active);
	send(5, true);
	EXPECT_EQ(0x1002, get(DMASR));
	EXPECT_EQ(10, get(LENGTH));
	EXPECT_EQ(5, word(0, 4));
	EXPECT_EQ(0, word(0, 5));
}

TEST(a_packet_may_fill_the_buffer)
{
	start_simple(0, 32);
	send(16, true);
	EXPECT_EQ(0x1002, get(DMASR));
	EXPECT_EQ(32, get(LENGTH));
}

TEST(a_longer_packet_halts_the_channel_until_a_reset)
{
	start_simple(0, 32);
	send(17, true);
	EXPECT_EQ(0x5011, get(DMASR));
	EXPECT_EQ(0, word(0, 16));

	put(DMASR, 0x5010);
	start_simple(1, 32);
	EXPECT_EQ(0x11, get(DMASR));
	EXPECT_EQ(0, word(1, 0));

	put(DMACR, RESET);
	EXPECT_EQ(0x10006, get(DMACR));
	EXPECT_EQ(0x10002, get(DMACR));
	EXPECT_EQ(1, get(DMASR));
	EXPECT_FALSE(active);
}

TEST(the_length_loses_its_high_bits)
{
	wiring.length_bits = 8;
	start_simple(0, 256 + 32);
	send(17, true);
	EXPECT_EQ(0x5011, get(DMASR));
}

TEST(four_early_beats_lead_the_first_buffer)
{
	dma = xilinx_dma.create(&wiring);
	EXPECT_EQ(4, send(10, false));
	start_simple(0, 32);
	send(1, true);
	EXPECT_EQ(10, get(LENGTH));
	EXPECT_EQ(1, word(0, 0));
}

TEST(an_early_tlast_ends_the_transfer_at_once)
{
	dma = xilinx_dma.create(&wiring);
	send(1, true);
	send(2, false);
	start_simple(0, 32);
	EXPECT_TRUE(irq);
	EXPECT_EQ(2, get(LENGTH));
	start_simple(1, 32);
	EXPECT_EQ(2, word(1, 0));
}

TEST(a_reset_loses_the_early_beats)
{
	dma = xilinx_dma.create(&wiring);
	send(4, false);
	put(DMACR, RESET);
	get(DMACR);
	start_simple(0, 32);
	send(1, true);
	EXPECT_EQ(5, word(0, 0));
}

TEST(an_unaligned_buffer_breaks_a_rule)
{
	dma = xilinx_dma.create(&wiring);
	put(DMACR, RUN);
	put(DA, BUFFER_AT(0) + 4);
	put(LENGTH, 32);
	EXPECT_TRUE(run_failed);
}

TEST(a_halt_flushes_the_packet_in_progress)
{
	start_simple(0, 32);
	send(5, false);
	put(DMACR, STOP);
	EXPECT_EQ(1, get(DMASR));
	send(1, true);
	EXPECT_EQ(0, word(0, 5));
}

TEST(a_slow_halt_waits_for_the_packet_in_progress)
{
	wiring.slow_halt = true;
	start_ring(4, 1);
	send(5, false);
	put(DMACR, STOP);
	send(20, false);
	EXPECT_EQ(0, get(DMASR) & 1);
	send(1, true);
	EXPECT_EQ(1, get(DMASR) & 1);
	EXPECT_EQ(26, word(1, 9));
}

TEST(a_slow_halt_does_not_wait_between_packets)
{
	wiring.slow_halt = true;
	start_simple(0, 32);
	put(DMACR, STOP);
	EXPECT_EQ(1, get(DMASR));
}

TEST(a_packet_spans_descriptors)
{
	start_ring(4, 1);
	send(32, false);
	EXPECT_FALSE(irq);
	send(3, true);
	EXPECT_TRUE(irq);
	send(1, true);
	EXPECT_EQ(0x88000020, descriptor(0)[STATUS]);
	EXPECT_EQ(0x80000020, descriptor(1)[STATUS]);
	EXPECT_EQ(0x84000006, descriptor(2)[STATUS]);
	EXPECT_EQ(0x8c000002, descriptor(3)[STATUS]);
	EXPECT_EQ(33, word(2, 0));
	EXPECT_EQ(36, word(3, 0));
}

TEST(the_threshold_counts_packets)
{
	start_ring(8, 2);
	for (int i = 0; i < 2; i++) {
		send(20, true);
		EXPECT_FALSE(irq);
		send(20, true);
		EXPECT_TRUE(irq);
		put(DMASR, 0x1000);
	}
}

TEST(interrupts_merge)
{
	start_ring(4, 1);
	send(16, true);
	send(16, true);
	put(DMACR, 1);
	EXPECT_FALSE(irq);
	put(DMACR, RUN);
	EXPECT_TRUE(irq);
	put(DMASR, 0x1000);
	EXPECT_FALSE(irq);
}

TEST(a_running_channel_resumes_behind_the_tail_whatever_curdesc_says)
{
	start_ring(1, 1);
	EXPECT_EQ(16 + 4, send(100, false));
	EXPECT_EQ(0x1000a, get(DMASR));
	put(CURDESC, DESCRIPTOR(5));
	put(TAILDESC, DESCRIPTOR(5));
	EXPECT_EQ(DESCRIPTOR(1), get(CURDESC));
	EXPECT_EQ(17, word(1, 0));
}

TEST(a_completed_descriptor_is_an_error)
{
	start_ring(2, 1);
	descriptor(1)[STATUS] = 0x80000000;
	send(16, false);
	EXPECT_EQ(0x14109, get(DMASR));
}

TEST(an_empty_descriptor_is_an_error)
{
	start_ring(2, 1);
	descriptor(1)[CONTROL] = 0;
	send(16, false);
	EXPECT_EQ(0x14019, get(DMASR));
	EXPECT_EQ(0x10000000, descriptor(1)[STATUS]);
}

TEST_HARNESS_MAIN
