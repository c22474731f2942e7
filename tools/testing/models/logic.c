// SPDX-License-Identifier: GPL-2.0-only
/* The logic between the chip and the DMA. A sample comes each microsecond. */

#include <kselftest_harness.h>

#include "rig.h"

static bool overflow_pin(void)
{
	return reg_read(BLOCK_GPIO + GPIO_IN) & BIT(GPIO_OVERFLOW);
}

TEST(the_fifo_covers_a_gap_of_its_depth_and_no_more)
{
	rig_init(WITH_OVERFLOW_PIN, true);
	ctl("fifo 30");
	submit(0, 400);
	pass(230);
	EXPECT_EQ(-1, ctl("first-drop"));
	EXPECT_FALSE(overflow_pin());
	pass(1);
	EXPECT_EQ(230, ctl("first-drop"));
	EXPECT_TRUE(overflow_pin());

	pass(9);
	submit(400, 400);
	pass(170);
	EXPECT_EQ(230, counting(0, 0));
	EXPECT_EQ(170, counting(2 * 230, 240));
	EXPECT_EQ(10, ctl("dropped"));
	EXPECT_EQ(410, ctl("position"));
}

TEST(the_overflow_pin_stays_high_until_the_next_capture)
{
	rig_init(WITH_OVERFLOW_PIN, true);
	ctl("fifo 30");
	submit(0, 400);
	pass(300);
	reg_write(CONTROL, 0);
	reg_write(CONTROL, ENABLE);
	pass(300);
	EXPECT_TRUE(overflow_pin());
	EXPECT_EQ(300, ctl("position"));

	/* The FIFO has been emptied, so pixel 0 leads. */
	submit(1000, 400);
	EXPECT_FALSE(overflow_pin());
	pass(200);
	EXPECT_EQ(200, counting(1000, 0));
}

TEST(tlast_waits_in_the_fifo_with_its_word)
{
	rig_init(WITH_PACKETS, true);
	ctl("size 50x4");
	ctl("fifo 1000");
	submit(0, 1000);
	pass(200);
	submit(1000, 1000);
	submit(2000, 1000);
	EXPECT_EQ(50, counting(1000, 50));
	EXPECT_EQ(50, counting(2000, 100));
}

TEST(a_source_that_waits_loses_nothing)
{
	rig_init(0, false);
	submit(0, 400);
	pass(100000);
	submit(400, 400);
	pass(0);
	EXPECT_EQ(400, counting(0, 0));
	EXPECT_EQ(400, ctl("position"));
}

TEST_HARNESS_MAIN
