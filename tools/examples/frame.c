// SPDX-License-Identifier: GPL-2.0-only
/* Takes one frame from an AD9806 with libiio 0.x. Build it with: cc frame.c -o frame -liio */

#include <iio.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define PIXELS	(640 * 480)

static void need(bool condition, const char *otherwise)
{
	if (!condition) {
		fprintf(stderr, "frame: %s\n", otherwise);
		exit(1);
	}
}

static long long number(const struct iio_device *chip, const char *name)
{
	long long value;

	need(!iio_device_attr_read_longlong(chip, name, &value), "cannot read an attribute");

	return value;
}

int main(int argc, char **argv)
{
	struct iio_context *context = iio_create_context_from_uri(argc > 1 ? argv[1] : "local:");
	struct iio_device *chip = context ? iio_context_find_device(context, "ad9806") : NULL;
	struct iio_channel *input;
	struct iio_buffer *buffer;
	long long ours, sum = 0;

	need(chip, "no AD9806 found");
	iio_context_set_timeout(context, 60000);
	need(!number(chip, "capture_running"), "another program is capturing");
	input = iio_device_find_channel(chip, "voltage0", false);
	need(iio_channel_attr_write(input, "hardwaregain", "6dB") > 0, "cannot set the gain");

	ours = number(chip, "capture_count") + 1;
	iio_channel_enable(input);
	buffer = iio_device_create_buffer(chip, PIXELS, false);
	need(buffer && iio_buffer_refill(buffer) == 2 * PIXELS, "no frame came");
	/* A restart clears overrun_count, so that is read first. */
	need(!number(chip, "overrun_count"), "samples were lost");
	need(number(chip, "capture_count") == ours, "another program restarted the capture");

	for (const uint16_t *at = iio_buffer_start(buffer); at != iio_buffer_end(buffer); at++)
		sum += *at;
	printf("mean %.1f\n", (double)sum / PIXELS);
	iio_buffer_destroy(buffer);
	iio_context_destroy(context);
}
