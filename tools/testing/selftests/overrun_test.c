// SPDX-License-Identifier: GPL-2.0-only
/* Losses, on a board whose source does not wait: vboard --realtime */

#include <poll.h>

#include "lib/dmabuf.h"
#include "lib/fixture.h"
#include "lib/reader.h"

#define NEEDS_BARE_AXI_DMAC() do {						\
	NEEDS_FREE_RUNNING();							\
	NEEDS(!has("frame_width") && !dma_is_xilinx(), "not for this DMA");	\
} while (0)

/* The simulated core gets a slow clock, or a second would take a minute. */
static double usual_rate(void)
{
	return has("frame_width") ? 1e5 : 1e6;
}

CHIP_TEST(a_clean_run_counts_nothing)
{
	NEEDS_FREE_RUNNING();

	for (size_t scans = 500; scans <= 5000; scans = 3 * scans + 1) {
		begin(1e6, scans, "stop");
		for (int i = 0; i < 12; i++) {
			pass(us_for(scans));
			read_all(scans);
		}
		EXPECT_TRUE(was_whole());
		EXPECT_GE(reader.done, 9 * scans * afe.sheet->channels);
		end();
	}
}

CHIP_TEST(a_pause_of_a_quarter_of_a_second_loses_nothing)
{
	bool fast = afe.sheet->family == FAMILY_AD9803 && !has("frame_width") && !dma_is_xilinx();
	double hz = fast ? 28.6e6 : usual_rate();

	NEEDS_FREE_RUNNING();

	if (fast)
		set("in_voltage0_mode", "aux");
	for (size_t scans = fast ? 65536 : 1024; scans <= (fast ? 1 << 20 : 4096); scans *= 4) {
		begin(hz, scans, "count");
		for (int pause = 0; pause < 2; pause++) {
			pass(250000);
			read_all(1 << 20);
		}
		EXPECT_TRUE(was_whole());
		EXPECT_GE(reader.done, 0.45 * hz - scans * afe.sheet->channels);
		EXPECT_LE(buffer_attr("ring_bytes"), 2 * (2 * hz / 4 + 8 * scans * 3));
		end();
	}
}

CHIP_TEST(a_break_counts_once_it_has_been_read)
{
	NEEDS_FREE_RUNNING();
	NEEDS(!has("frame_width"), "the capture core counts at once");

	for (int capture = 0; capture < 2; capture++) {
		uint16_t samples[3 * 100];
		size_t size = 2 * 100 * afe.sheet->channels;

		begin(1e5, 1000, "count");
		pass(2e6);
		ASSERT_GE(model_number("first-drop"), 25000);
		while (reader.done < 25000) {
			ASSERT_EQ(size, read(reader.fd, samples, size));
			judge(samples, size / 2);
		}
		EXPECT_EQ(0, get_number("overrun_count"));

		read_all(1000);
		pass(2e5);
		read_all(1000);
		EXPECT_EQ(1, reader.jumps);
		EXPECT_GE(get_number("overrun_count"), 1);
		EXPECT_EQ(0, reader.error);
		end();
	}
}

CHIP_TEST(stop_gives_all_up_to_the_break)
{
	struct pollfd ready = { .events = POLLIN };

	NEEDS_FREE_RUNNING();

	for (int capture = 0; capture < 2; capture++) {
		begin(1e5, 1000, "stop");
		EXPECT_EQ(-EBUSY, try_set("overrun_action", "count"));
		pass(2e6);
		for (int i = 0; i < 3; i++) {
			read_all(777);
			pass(1e5);
		}
		read_all(777);
		EXPECT_EQ(EOVERFLOW, reader.error);
		EXPECT_GE(get_number("overrun_count"), 1);
		EXPECT_GE(reader.done, 25000);
		/* What the logic's FIFO held may be missing too. */
		EXPECT_GE(reader.done + 8192 + 4096, model_number("first-drop"));

		ready.fd = reader.fd;
		EXPECT_EQ(1, poll(&ready, 1, 0));
		end();
	}
}

/*
 * The controller has room for two transfers, or five with scatter-gather, where the
 * interrupts merge into one. A reader would hand it more, so it stays away meanwhile.
 */
CHIP_TEST(an_interrupt_that_outlasts_the_controller)
{
	NEEDS_BARE_AXI_DMAC();

	begin(1e6, 1000, "count");
	for (int i = 0; i < 30; i++) {
		model("irq-delay %.0f", i == 5 ? us_for(5500) : 20);
		pass(us_for(i == 5 ? 6000 : 1000));
		read_all(1000);
	}
	EXPECT_EQ(1, reader.jumps);
	/* Each block that has ended unwatched is in doubt, and with the pin the one before. */
	EXPECT_GE(get_number("overrun_count"), 1);
	EXPECT_LE(get_number("overrun_count"), 5);
	EXPECT_GE(reader.done, 28 * 1000 * afe.sheet->channels);
	end();
}

CHIP_TEST(the_last_block_arrives_after_a_late_interrupt)
{
	NEEDS_BARE_AXI_DMAC();

	model("limit 2000");
	model("irq-delay 20000");
	begin(1e6, 1000, "count");
	pass(1e5);
	read_all(1000);
	EXPECT_EQ(2000 * afe.sheet->channels, reader.done);
	EXPECT_EQ(0, reader.jumps);
	end();
}

/* The model complains of a stop during a descriptor's fetch, which follows each submission. */
CHIP_TEST(a_stop_at_any_moment_spoils_no_later_capture)
{
	NEEDS_FREE_RUNNING();

	for (int us = 0; us < 140; us += 10) {
		begin(1e6, 600, "stop");
		if (us)
			pass(us_for(600) + us);
		read_all(600);
		EXPECT_TRUE(was_whole());
		end();
	}
}

CHIP_TEST(blocks_that_are_too_short_get_one_line)
{
	NEEDS_BARE_AXI_DMAC();

	log_mark();
	model("irq-delay 100");
	begin(5e6, 64, "count");
	for (int i = 0; i < 5; i++) {
		pass(500);
		read_all(64);
	}
	EXPECT_GT(reader.jumps, 5);
	end();
	EXPECT_TRUE(logged_once("too short"));

	/* A reader that is away is another matter. */
	begin(1e5, 1000, "count");
	pass(1e6);
	read_all(1000);
	end();
	EXPECT_STREQ("", log_lines(&(int){ 0 }));
}

/* The FIFO covers a pause of the DMA, and the pin says so. */
CHIP_TEST(the_overflow_pin_spares_a_false_alarm)
{
	NEEDS_BARE_AXI_DMAC();
	NEEDS(afe_has_property("overflow-gpios"), "the board has no such pin");

	model("fifo 1000");
	begin(1e6, 1000, "stop");
	for (int i = 0; i < 10; i++) {
		model("irq-delay %.0f", i == 3 ? us_for(1000) + 300 : 20);
		pass(us_for(1000));
		read_all(1000);
	}
	EXPECT_TRUE(was_whole());
	end();
	model("fifo 0");
}

static void dmabuf_round(int (*attach)(struct block *, int, size_t), const char *action)
{
	size_t size = 24 * 200;
	struct block blocks[4];
	int buffer, ret = 0, refused = 0;

	hold(1e5, action);
	buffer = open_buffer(reader.fd);
	for (int i = 0; i < 4; i++)
		if (attach(&blocks[i], buffer, size) || block_enqueue(&blocks[i]))
			bail("DMABUF: %m");
	if (start_by_hand(all_channels(), 2))
		bail("no capture");

	/* The reader keeps up for a while, and is then away for two seconds. */
	for (int i = 0; refused < 4 && reader.done <= (size_t)model_number("first-drop"); i++) {
		struct block *block = &blocks[i % 4];
		struct pollfd ready = { block->fd, POLLIN };

		if (i == 10)
			pass(2e6);
		while (!poll(&ready, 1, 0) && !(reader.stops && get_number("overrun_count")))
			pass(4000);
		if (!poll(&ready, 1, 0))
			break;

		judge(block->samples, size / 2);
		ret = block_enqueue(block);
		refused += !!ret;
	}
	if (reader.done < 13 * size / 2 || !get_number("overrun_count") ||
	    (ret && ret != -EOVERFLOW))
		bail("%s: %zu samples, error %d, overrun_count %s", action, reader.done, ret,
		     get("overrun_count"));

	stop_by_hand();
	for (int i = 0; i < 4; i++)
		block_free(&blocks[i]);
	close(buffer);
	end();
}

CHIP_TEST(a_loss_between_dmabufs_is_reported)
{
	NEEDS_FREE_RUNNING();
	NEEDS_DMABUF();

	dmabuf_round(block_attach_contiguous, "count");
	dmabuf_round(block_attach_contiguous, "stop");
	dmabuf_round(block_attach, "count");
	dmabuf_round(block_attach, "stop");
}

/* From @low to @high, with every order of magnitude as likely */
static double between(double low, double high)
{
	return low * pow(high / low, pick(1000) / 1000.0);
}

static void random_round(int round)
{
	bool outlasts_ring = !pick(5);
	double hz = outlasts_ring ? 2e4 : rint(between(1e5, 5e6));
	size_t scans = between(130, outlasts_ring || source_is_slow() ? 1000 : 2e4);
	/* For packets, even the smallest ring lasts for seconds at that rate. */
	double pause = between(2e5, 2e6) + (dma_is_xilinx() && !has("frame_width") ? 8e6 : 0);
	bool late = pick(2), soft = pick(2);

	printf("# round %d: %.0f Hz, %zu scans\n", round, hz, scans);
	begin(hz, scans, pick(2) ? "stop" : "count");
	for (int step = 0; step < 12; step++) {
		double held = soft && !pick(4) ? us_for(scans) * between(0.1, 100) : 0;

		model("irq-delay %.1f", late && !pick(4) ? us_for(scans) * pick(30) / 10 :
							   pick(30));
		model("softirq-delay %.1f", held);
		pass(outlasts_ring && step == 5 ? pause : held + us_for(scans) * pick(250) / 100);
		if (pick(3))
			read_all(between(scans / 4, 4 * scans));
	}
	read_all(scans);
	if (reader.error && (reader.error != EOVERFLOW || !reader.stops))
		bail("read: %s", strerror(reader.error));
}

CHIP_TEST(whole_or_reported_whatever_the_timing)
{
	int whole = 0, broken = 0;

	NEEDS_FREE_RUNNING();

	for (int round = 0; round < rounds(30, 200); round++) {
		random_round(round);
		whole += model_number("first-drop") < 0 && reader.done;
		broken += model_number("first-drop") >= 0;
		end();
	}
	EXPECT_GT(whole, 2);
	EXPECT_GT(broken, 2);
}

TEST_HARNESS_MAIN
