// SPDX-License-Identifier: GPL-2.0-only
/* overrun_count, on a board whose source does not wait: vboard --realtime */

#include "lib/fixture.h"

#define NEEDS_FREE_RUNNING_COUNTER() do {					\
	NEEDS_MODELS();								\
	NEEDS_CAPTURE();							\
	NEEDS(!afe_has_property("adi,dma-flow-control"), "the source waits");	\
	NEEDS(!has("frame_width"), "the capture core does the counting");	\
} while (0)

/* The two blocks hold it all, so no timing can spoil it. */
CHIP_TEST(a_break_counts_once_it_has_been_read)
{
	size_t count = 5000 * afe.sheet->channels;
	struct iio_buffer *buffer;

	NEEDS_FREE_RUNNING_COUNTER();

	set(in(0, "sampling_frequency"), "100000");
	for (int capture = 0; capture < 2; capture++) {
		buffer = start(all_channels(), 5000);
		while (model_number("dropped") < 100)
			usleep(20000);

		for (int i = 0; i < 4; i++) {
			EXPECT_EQ(count, counting(refill(buffer), count, i * count));
			EXPECT_EQ(0, get_number("overrun_count"));
		}
		refill(buffer);
		EXPECT_EQ(1, get_number("overrun_count"));
		iio_buffer_destroy(buffer);
	}
}

/* A block takes half a second, and needs a few milliseconds. */
CHIP_TEST(a_clean_run_counts_nothing)
{
	size_t scans = 2500 / afe.sheet->channels, count = scans * afe.sheet->channels;
	struct iio_buffer *buffer;

	NEEDS_FREE_RUNNING_COUNTER();

	set(in(0, "sampling_frequency"), "10000");
	buffer = start(all_channels(), scans);
	for (int i = 0; i < 8; i++)
		EXPECT_EQ(count, counting(refill(buffer), count, i * count));
	EXPECT_EQ(0, get_number("overrun_count"));
	iio_buffer_destroy(buffer);
}

/* The reader dawdles for about as long as the other block lasts. */
CHIP_TEST(no_loss_goes_unreported)
{
	size_t scans = 1200 / afe.sheet->channels, count = scans * afe.sheet->channels;
	unsigned int next = 0, reported = 0, seen = 0;
	struct iio_buffer *buffer;

	NEEDS_FREE_RUNNING_COUNTER();

	set(in(0, "sampling_frequency"), "1000000");
	buffer = start(all_channels(), scans);
	for (int i = 0; i < rounds(600, 20000); i++) {
		const uint16_t *samples = refill(buffer);
		unsigned int now = get_number("overrun_count");

		if (counting(samples, count, next) != count) {
			ASSERT_GT(now, reported);
			seen++;
		}
		next = samples[count - 1] + 1;
		reported = now;
		usleep(pick(2000));
	}
	EXPECT_GT(seen, 0);
	iio_buffer_destroy(buffer);
}

TEST_HARNESS_MAIN
