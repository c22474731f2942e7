// SPDX-License-Identifier: GPL-2.0-only
/* Power states and system sleep. The models complain of a recovery time cut short. */

#include "lib/fixture.h"

CHIP_TEST(idle_modes)
{
	NEEDS_MODELS();
	NEEDS_SERIAL();
	NEEDS_CAPTURE();

	for (char *list = strdupa(get("idle_mode_available")); list;) {
		const char *idle = strsep(&list, " ");
		const char *state = strcmp(idle, "normal") ? "asleep" : "awake";
		bool by_pin = !strcmp(idle, "standby") && afe_has_property("standby-gpios");

		set("idle_mode", idle);
		EXPECT_STREQ(state, model("state"));
		EXPECT_EQ(by_pin, !!strstr(model("pins"), "stby=1"));
		EXPECT_TRUE(captures_counter());
		EXPECT_STREQ(state, model("state"));
		EXPECT_TRUE(registers_agree());

		/* Waking it by hand does not shorten the wait. */
		set("idle_mode", "normal");
		EXPECT_TRUE(captures_counter());
	}
}

CHIP_TEST(unbind_powers_down)
{
	NEEDS_MODELS();

	afe_unbind();
	if (afe.sheet->family != FAMILY_AD9807)
		EXPECT_STRNE("awake", model("state"));
	if (!afe_has_always_on_supplies())
		EXPECT_STREQ("off", model("state"));
	EXPECT_NE(NULL, strstr(model("pins"), "oeb=1"));
	EXPECT_EQ(0, afe_bind());
}

CHIP_TEST(suspend_keeps_every_setting)
{
	NEEDS_MODELS();
	NEEDS_SUSPEND();

	for (int i = 0; i < 3; i++) {
		long power_ons = model_number("power-ons");
		char *before;

		randomise_settings();
		before = snapshot();
		ASSERT_EQ(0, suspend_and_resume());
		EXPECT_EQ(power_ons + !afe_has_always_on_supplies(), model_number("power-ons"));
		EXPECT_STREQ(before, snapshot());
		EXPECT_TRUE(registers_agree());
		if (has("overrun_count"))
			EXPECT_TRUE(captures_counter());
	}
}

/* A block is one refill. The counter starts anew when the DMA does. */
CHIP_TEST(a_capture_across_suspend_reports_the_break)
{
	size_t count = 100 * afe.sheet->channels;

	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS_SUSPEND();

	/* The source has sent four blocks; one and a half; half of one. */
	for (int halves = 8; halves > 0; halves = halves == 8 ? 3 : halves - 2) {
		struct iio_buffer *buffer;

		/* A packet arrives whole, wherever the blocks end. */
		if (halves % 2 && dma_is_xilinx() && !has("frame_width"))
			break;

		model("limit %d", 50 * halves);
		buffer = start(all_channels(), 100);
		await_data(halves / 2 * count * sizeof(uint16_t));
		ASSERT_EQ(0, suspend_and_resume());
		model("limit 0");

		for (int i = 0; i < halves / 2; i++) {
			EXPECT_EQ(count, counting(refill(buffer), count, i * count));
			EXPECT_EQ(0, get_number("overrun_count"));
		}
		for (int i = 0; i < 9; i++) {
			EXPECT_EQ(count, counting(refill(buffer), count, i * count));
			EXPECT_EQ(1, get_number("overrun_count"));
		}
		iio_buffer_destroy(buffer);
	}
}

CHIP_TEST(a_suspend_within_a_long_transfer)
{
	size_t scans = 32768, count = scans * afe.sheet->channels;
	struct iio_buffer *buffer;

	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS_SUSPEND();
	NEEDS(!source_is_slow(), "the source is too slow");

	model("limit %zu", scans + 1000);
	buffer = start(all_channels(), scans);
	await_data(count * sizeof(uint16_t));
	ASSERT_EQ(0, suspend_and_resume());
	model("limit 0");

	for (int i = 0; i < 20; i++) {
		ASSERT_EQ(count, counting(refill(buffer), count, i ? (i - 1) * count : 0));
		ASSERT_EQ(!!i, get_number("overrun_count"));
	}
	iio_buffer_destroy(buffer);
}

TEST_HARNESS_MAIN
