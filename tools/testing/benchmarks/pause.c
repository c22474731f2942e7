// SPDX-License-Identifier: GPL-2.0-only
/* The longest pause that a reader may make at 28.6 MS/s, in the board's own time */

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "../selftests/lib/afe.h"

#define RATE	28600000

static int write_attr(const char *id, const char *name, int value)
{
	return write_file(fmt("/sys/bus/iio/devices/%s/buffer0/%s", id, name), fmt("%d", value));
}

/* The reader is away from the start, until the board drops its first sample. */
static double longest_pause_ms(const char *name, int slot, int scans)
{
	const char *id = iio_device_get_id(iio_context_find_device(afe.context, name));
	long drop;

	afe.slot = slot;
	model("hold");
	if (write_attr(id, "in_voltage0_en", 1) || write_attr(id, "length", 4 * scans) ||
	    (!slot && write_attr(id, "watermark", scans)) || write_attr(id, "enable", 1))
		bail("%s: no capture", name);
	model("run 2000000");
	drop = model_number("first-drop");
	write_attr(id, "enable", 0);
	afe.slot = 0;

	return drop * 1e3 / RATE;
}

int main(void)
{
	if (!afe_find("ad9806"))
		bail("the board has no AD9806");
	afe_reset();
	set("in_voltage0_mode", "aux");
	set_number("in_voltage0_sampling_frequency", RATE);

	for (int scans = 64 << 10; scans <= 1 << 20; scans *= 4) {
		double ours = longest_pause_ms("ad9806", 0, scans);
		double bare = longest_pause_ms("bare", 1, scans);

		printf("-b %-8d longest pause %.0f ms, bare %.0f ms; ring %.1f MiB\n",
		       scans, ours, bare, buffer_attr("ring_bytes") / 1048576.0);
	}
}
