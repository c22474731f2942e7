// SPDX-License-Identifier: GPL-2.0-only
/* The board's time, and the interrupts in it */

#include <kselftest_harness.h>

#include "rig.h"

TEST(an_interrupt_is_as_late_as_stated)
{
	rig_init(0, true);
	submit(0, 400);
	pass(1000);
	EXPECT_EQ(220 * US, irq_time);

	reg_write(IRQ_PENDING, EOT);
	ctl("irq-delay 333");
	submit(0, 400);
	pass(1000);
	EXPECT_EQ(1533 * US, irq_time);
	EXPECT_EQ(2000 * US, ctl("time"));
}

TEST(time_stands_until_a_write_or_an_interrupt_is_served)
{
	rig_init(0, true);
	submit(0, 400);
	ctl("run 1000");
	EXPECT_EQ(0, ctl("time"));
	board_served(&board);
	EXPECT_EQ(220 * US, ctl("time"));
	EXPECT_EQ(220 * US, ctl("time"));
	EXPECT_TRUE(board_is_running(&board));
	board_served(&board);
	EXPECT_EQ(1000 * US, ctl("time"));
	EXPECT_FALSE(board_is_running(&board));
}

TEST(a_line_that_a_handler_leaves_high_interrupts_again)
{
	rig_init(0, true);
	reg_write(IRQ_MASK, 0);
	submit(0, 400);
	pass(1000);
	EXPECT_EQ(1, irqs);
	reg_write(IRQ_PENDING, SOT);
	pass(1000);
	EXPECT_EQ(2, irqs);
}

TEST(a_busy_wait_passes_time_and_lets_interrupts_in)
{
	rig_init(WITH_SG, true);
	submit(0, 40);
	EXPECT_TRUE(board_delay(&board, 200 * US));
	EXPECT_EQ(90 * US, irq_time);
	EXPECT_FALSE(board_delay(&board, 0));
	EXPECT_EQ(200 * US, ctl("time"));
}

TEST(a_busy_wait_ends_a_fetch_without_realtime_too)
{
	rig_init(WITH_SG, false);
	submit(0, 400);
	board_delay(&board, 50 * US);
	reg_write(CONTROL, 0);
	EXPECT_FALSE(run_failed);
}

TEST(no_fraction_of_a_sample_gets_lost)
{
	rig_init(0, true);
	reg_write(BLOCK_CLOCK + VBOARD_CLOCK_RATE, 28636363);
	submit(0, 400);
	for (int i = 0; i < 1000; i++)
		pass(250);
	EXPECT_EQ(28636363 / 4, ctl("position"));
}

static int64_t follow(struct timebase *time, int64_t host)
{
	time->now = timebase_target(time, host);

	return time->now;
}

TEST(lost_time_is_made_up_at_double_speed)
{
	struct timebase time = { .standing = true };

	EXPECT_EQ(0, follow(&time, 3 * MS));
	time.standing = false;
	EXPECT_EQ(4 * MS, timebase_host_time(&time, 2 * MS));
	EXPECT_EQ(2 * MS, follow(&time, 4 * MS));
	EXPECT_EQ(9 * MS, timebase_host_time(&time, 9 * MS));
	EXPECT_EQ(9 * MS, follow(&time, 9 * MS));
}

TEST(a_long_stall_of_the_host_is_written_off)
{
	struct timebase time = { .standing = true };

	follow(&time, SECOND);
	time.standing = false;
	EXPECT_EQ(SECOND + TIMEBASE_MAX_BEHIND, follow(&time, 2 * SECOND));
}

TEST_HARNESS_MAIN
