// SPDX-License-Identifier: GPL-2.0-only
/* The AXI DMAC's model is as harsh as the Verilog. A sample comes each microsecond. */

#include <kselftest_harness.h>

#include "rig.h"

TEST(lengths_are_even_and_addresses_round_down)
{
	rig_init(0, true);
	reg_write(X_LENGTH, 0);
	EXPECT_EQ(1, reg_read(X_LENGTH));
	reg_write(X_LENGTH, ~0);
	EXPECT_EQ(0xffffff, reg_read(X_LENGTH));

	submit(0x106, 10);
	pass(100);
	EXPECT_EQ(5, counting(0x100, 0));
}

TEST(a_descriptors_address_rounds_down_too)
{
	rig_init(WITH_SG, true);
	submit(0x106, 10);
	pass(100);
	EXPECT_EQ(5, counting(0x100, 0));
}

TEST(data_reaches_memory_in_bursts)
{
	rig_init(0, true);
	submit(0, 300);
	pass(63);
	EXPECT_EQ(0, counting(0, 0));
	pass(1);
	EXPECT_EQ(64, counting(0, 0));
	pass(85);
	EXPECT_EQ(128, counting(0, 0));
	EXPECT_EQ(0, reg_read(TRANSFER_DONE));
	pass(1);
	EXPECT_EQ(150, counting(0, 0));
	EXPECT_EQ(1, reg_read(TRANSFER_DONE));
}

TEST(one_transfer_runs_and_one_waits)
{
	rig_init(0, true);
	submit(0, 2000);
	EXPECT_EQ(0, reg_read(SUBMIT));
	submit(2000, 2000);
	pass(999);
	EXPECT_EQ(1, reg_read(SUBMIT));
	pass(1);
	EXPECT_EQ(0, reg_read(SUBMIT));

	/* Then TREADY is low. */
	pass(1010);
	EXPECT_EQ(2000, counting(0, 0));
	EXPECT_EQ(10, ctl("dropped"));
}

TEST(scatter_gather_takes_four_and_one_waits)
{
	rig_init(WITH_SG, true);
	for (int i = 0; i < 5; i++) {
		submit(4096 * i, 4096);
		pass(100);
		EXPECT_EQ(i == 4, reg_read(SUBMIT));
	}
	pass(20000);
	EXPECT_EQ(5 * 2048, counting(0, 0));
}

TEST(completions_merge)
{
	rig_init(WITH_SG, true);
	submit(0, 400);
	submit(400, 400);
	pass(1000);
	EXPECT_EQ(3, reg_read(TRANSFER_DONE));
	EXPECT_EQ(EOT, reg_read(IRQ_PENDING));
	reg_write(IRQ_PENDING, EOT);
	pass(1000);
	EXPECT_EQ(0, reg_read(IRQ_PENDING));
	EXPECT_EQ(1, irqs);
}

TEST(an_abort_writes_one_more_burst)
{
	rig_init(0, true);
	submit(0, 1000);
	pass(70);
	reg_write(CONTROL, 0);
	EXPECT_NE(UNTOUCHED, memory[127]);
	EXPECT_EQ(UNTOUCHED, memory[128]);
}

TEST(an_abort_stays_within_its_transfer)
{
	rig_init(0, true);
	submit(0, 160);
	pass(70);
	reg_write(CONTROL, 0);
	EXPECT_NE(UNTOUCHED, memory[79]);
	EXPECT_EQ(UNTOUCHED, memory[80]);
}

TEST(a_stop_during_a_fetch_is_a_complaint)
{
	rig_init(WITH_SG, true);
	submit(0, 1000);
	pass(49);
	reg_write(CONTROL, 0);
	EXPECT_TRUE(run_failed);
}

TEST(a_stop_after_the_fetch_or_with_its_bit_is_none)
{
	rig_init(WITH_SG, true);
	submit(0, 1000);
	pass(50);
	reg_write(CONTROL, 0);

	reg_write(CONTROL, ENABLE | ENABLE_SG);
	submit(0, 1000);
	reg_write(CONTROL, ENABLE_SG);
	EXPECT_FALSE(run_failed);
}

TEST(tlast_ends_a_transfer_and_its_length_is_reported)
{
	rig_init(WITH_PACKETS, true);
	ctl("size 100x4");
	submit(0, 1000);
	submit(1000, 200);
	pass(200);
	EXPECT_EQ(100, counting(0, 0));
	EXPECT_EQ(100, counting(1000, 100));

	/* The second had its TLAST in the right place. */
	EXPECT_EQ(BIT(31) | 3, reg_read(TRANSFER_DONE));
	EXPECT_EQ(200, reg_read(PARTIAL_LENGTH));
	EXPECT_EQ(0, reg_read(PARTIAL_ID));
	EXPECT_EQ(3, reg_read(TRANSFER_DONE));
}

TEST_HARNESS_MAIN
