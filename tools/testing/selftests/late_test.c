// SPDX-License-Identifier: GPL-2.0-only
/* Late softirqs and fragmented memory, at full speed: vboard --realtime --chip ad9806 */

#include "lib/fixture.h"
#include "lib/reader.h"

#define BLOCK	65536

#define NEEDS_FAST_CHIP() do {							\
	NEEDS_FREE_RUNNING();							\
	NEEDS_FAMILY(FAMILY_AD9803);						\
	NEEDS(!dma_is_simple(), "this DMA has only one transfer waiting");	\
} while (0)

static bool source_vouches(void)
{
	return has("frame_width") || afe_has_property("overflow-gpios");
}

/* For Xilinx's DMA the board's logic ends a packet at each line. */
static void begin_fast(double hz, const char *action)
{
	set("in_voltage0_mode", "aux");
	if (!has("frame_width"))
		set_geometry(BLOCK, 2);
	begin(hz, BLOCK, action);
}

/* The core sends nothing in a line's blanking. */
static double samples_a_second(void)
{
	double width = has("frame_width") ? get_number("frame_width") : 0;

	return width ? reader.hz * width / (width + get_number("frame_blank_columns")) : reader.hz;
}

/* Returns whether all samples have come, but for those that a late softirq may still hold. */
static bool keeps_up_for(int ms)
{
	for (int passed = 0; passed < ms; passed += 35) {
		pass(35000);
		read_all(BLOCK);
	}

	return model_number("first-drop") < 0 && !reader.error &&
	       reader.done > samples_a_second() * (ms - 25) / 1000;
}

/* The simulated core needs seconds for what the others do at once. */
static int usual_ms(void)
{
	return has("frame_width") ? rounds(105, 350) : 700;
}

CHIP_TEST(softirqs_that_are_late_lose_nothing)
{
	NEEDS_FAST_CHIP();

	model("softirq-delay 20000");
	begin_fast(28.6e6, source_vouches() ? "stop" : "count");
	EXPECT_TRUE(keeps_up_for(usual_ms()));
	/* Where nothing can vouch for a block that ended unwatched, it stays in doubt. */
	EXPECT_EQ(source_vouches(), !get_number("overrun_count"));
	end();
}

CHIP_TEST(softirqs_that_outlast_the_queue_are_reported)
{
	NEEDS_FAST_CHIP();

	model("softirq-delay 150000");
	begin_fast(1e6 * (has("frame_width") ? 1 : 28.6), "count");
	pass(400000);
	read_all(BLOCK);
	EXPECT_GE(model_number("first-drop"), 0);
	EXPECT_GT(reader.done, (size_t)model_number("first-drop"));
	EXPECT_GT(get_number("overrun_count"), 0);
	end();
}

CHIP_TEST(the_queue_is_as_deep_after_a_loss)
{
	long dropped;

	NEEDS_FAST_CHIP();
	NEEDS(!has("frame_width"), "only the board's logic counts what it drops");

	model("softirq-delay 150000");
	begin_fast(28.6e6, "count");
	pass(100000);
	model("softirq-delay 20000");
	pass(100000);
	read_all(BLOCK);
	dropped = model_number("dropped");
	EXPECT_GT(dropped, 0);

	for (int i = 0; i < 10; i++) {
		pass(35000);
		read_all(BLOCK);
	}
	EXPECT_EQ(dropped, model_number("dropped"));
	end();
}

CHIP_TEST(fragmented_memory_loses_nothing)
{
	NEEDS_FAST_CHIP();

	fragment_memory(true);
	log_mark();
	/* After each interrupt, Xilinx's DMA leaves the source to its FIFO. */
	model("irq-delay %d", dma_is_xilinx() ? 20 : 1000);
	begin_fast(18e6, "stop");
	EXPECT_TRUE(keeps_up_for(usual_ms()));
	if (!has("frame_width")) {
		pass(250000);
		read_all(BLOCK);
	}
	EXPECT_TRUE(was_whole());
	end();
	/* Packets of the board's logic go through the driver's reserve in any case. */
	if (has("frame_width") || !dma_is_xilinx())
		EXPECT_TRUE(logged_once("memory is too fragmented"));
}

CHIP_TEST(both_at_once_lose_nothing)
{
	NEEDS_FAST_CHIP();
	NEEDS(source_vouches(), "the source cannot vouch for its data");

	fragment_memory(true);
	model("softirq-delay 20000");
	begin_fast(28.6e6, "stop");
	EXPECT_TRUE(keeps_up_for(usual_ms()));
	EXPECT_TRUE(was_whole());
	end();
}

/* The ring is nearly full when a batch is due, so that batch begins short. */
CHIP_TEST(late_softirqs_after_a_long_pause_lose_nothing)
{
	static uint16_t samples[BLOCK];

	NEEDS_FAST_CHIP();
	NEEDS(has("frame_width") && dma_is_xilinx(), "not for this DMA");

	for (int ms = 200; ms < 250; ms += 16) {
		begin(1e6, 4000, "stop");
		pass(1000 * ms);
		for (int i = 0; i < 70; i++)
			judge(samples, fmax(read(reader.fd, samples, 2 * 4000), 0) / 2);
		model("softirq-delay 20000");
		pass(120000);
		read_all(4000);
		EXPECT_TRUE(was_whole());
		end();
	}
}

/* Xilinx's driver tells of a batch of transfers only when the last of them has ended. */
CHIP_TEST(a_source_that_stops_within_a_batch_is_read_whole)
{
	NEEDS_FREE_RUNNING();

	for (int blocks = 1; blocks < 40; blocks = 2 * blocks + 1) {
		model("size 500x2");
		model("limit %d", 1000 * blocks);
		begin(1e6, 1000, "stop");
		pass(us_for(2000 * blocks + 3000));
		read_all(1000);
		EXPECT_EQ(1000 * blocks * afe.sheet->channels, reader.done);
		EXPECT_TRUE(was_whole());
		end();
	}
}

/* Xilinx's driver has a ring of 512 descriptors, which a stop in mid-batch must leave in order. */
CHIP_TEST(a_long_capture_follows_a_short_one)
{
	NEEDS_FREE_RUNNING();
	NEEDS(dma_is_xilinx() && !dma_is_simple(), "not for this DMA");

	model("size 200x2");
	for (int steps = 1; steps <= 25; steps += 24) {
		begin(1e6, 200, "stop");
		for (int i = 0; i < steps; i++) {
			pass(us_for(200 * 50));
			read_all(1000);
		}
		EXPECT_TRUE(was_whole());
		EXPECT_GE(reader.done, 200 * (45 * steps - 10));
		EXPECT_GE(reader.done + 2000, model_number("position"));
		end();
	}
}

TEST_HARNESS_MAIN
