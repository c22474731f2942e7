// SPDX-License-Identifier: GPL-2.0-only
/* The attributes by which a program knows whose capture is running */

#include <signal.h>

#include "lib/fixture.h"

CHIP_TEST(capture_count_shows_a_restart)
{
	NEEDS_CAPTURE();

	EXPECT_EQ(0, get_number("capture_count"));
	for (int i = 1; i <= 3; i++) {
		ASSERT_EQ(0, start_by_hand(all_channels(), 256));
		EXPECT_EQ(i, get_number("capture_count"));
		EXPECT_EQ(1, get_number("capture_running"));
		ASSERT_EQ(0, stop_by_hand());
		EXPECT_EQ(i, get_number("capture_count"));
		EXPECT_EQ(0, get_number("capture_running"));
	}
}

CHIP_TEST(change_count_shows_a_change_that_is_undone)
{
	const char *gain;
	int before;

	NEEDS_CAPTURE();
	NEEDS_GAIN();

	gain = strdupa(in(0, "hardwaregain"));
	set(gain, "6");
	before = get_number("change_count");
	set(gain, "6");
	EXPECT_EQ(-EINVAL, try_set(gain, "99"));
	EXPECT_EQ(before, get_number("change_count"));
	set(gain, "9");
	set(gain, "6");
	EXPECT_EQ(before + 2, get_number("change_count"));
}

/* A colour chip has to be told which inputs to convert. */
CHIP_TEST(a_capture_is_no_change)
{
	int before;

	NEEDS_CAPTURE();

	before = get_number("change_count");
	ASSERT_EQ(0, start_by_hand(1, 256));
	ASSERT_EQ(0, stop_by_hand());
	ASSERT_EQ(0, start_by_hand(all_channels(), 256));
	ASSERT_EQ(0, stop_by_hand());
	EXPECT_EQ(before, get_number("change_count"));
}

CHIP_TEST(a_killed_reader_has_no_capture)
{
	int started[2], status;
	pid_t child;
	char byte;

	NEEDS_CAPTURE();

	ASSERT_EQ(0, pipe(started));
	child = fork();
	if (!child) {
		start(all_channels(), 256);
		if (write(started[1], "", 1) == 1)
			pause();
		_exit(1);
	}
	close(started[1]);
	ASSERT_EQ(1, read(started[0], &byte, 1));
	EXPECT_EQ(1, get_number("capture_running"));

	/* It is not waited for yet, so it is still listed. */
	kill(child, SIGKILL);
	ASSERT_EQ(0, waitid(P_PID, child, &(siginfo_t){ }, WEXITED | WNOWAIT));
	EXPECT_EQ(0, get_number("capture_running"));
	waitpid(child, &status, 0);
	EXPECT_EQ(1, buffer_attr("enable"));
	EXPECT_EQ(0, get_number("capture_running"));
}

CHIP_TEST(overrun_action_counts_by_default)
{
	NEEDS_CAPTURE();

	EXPECT_STREQ("count", get("overrun_action"));
	EXPECT_STREQ("count stop", get("overrun_action_available"));
	EXPECT_EQ(-EINVAL, try_set("overrun_action", "ignore"));
	set("overrun_action", "stop");
	EXPECT_STREQ("stop", get("overrun_action"));
}

CHIP_TEST(with_stop_a_suspend_ends_the_capture)
{
	size_t count = 100 * afe.sheet->channels;
	struct iio_buffer *buffer;

	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS_SUSPEND();

	set("overrun_action", "stop");
	model("limit 150");
	buffer = start(all_channels(), 100);
	await_data(count * sizeof(uint16_t));
	ASSERT_EQ(0, suspend_and_resume());
	model("limit 0");

	EXPECT_EQ(count, counting(refill(buffer), count, 0));
	EXPECT_EQ(-EOVERFLOW, iio_buffer_refill(buffer));
	EXPECT_EQ(1, get_number("overrun_count"));
	iio_buffer_destroy(buffer);
	EXPECT_TRUE(captures_counter());
}

TEST_HARNESS_MAIN
