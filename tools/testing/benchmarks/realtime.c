// SPDX-License-Identifier: GPL-2.0-only
/* realtime CHIP: the smallest buffer, a power of two, that holds the top rate for ten seconds */

#include <stdlib.h>
#include <string.h>

#include "../selftests/lib/afe.h"

#define DURATION	10

/* This process's memory and the kernel's */
static long memory_kib(void)
{
	FILE *file = fopen("/proc/meminfo", "r");
	long total = 0, kib;
	char name[64];

	while (fscanf(file, "%63s %ld%*[^\n]", name, &kib) == 2)
		if (!strcmp(name, "AnonPages:") || !strcmp(name, "SUnreclaim:"))
			total += kib;
	fclose(file);

	return total;
}

static bool holds(size_t scans, double hz)
{
	struct iio_buffer *buffer = start(all_channels(), scans);
	size_t count = scans * afe.sheet->channels;
	long after_a_second = 0;
	uint64_t done = 0;
	bool whole;

	while (done < DURATION * hz && counting(refill(buffer), count, done) == count) {
		done += count;
		if (!after_a_second && done > hz)
			after_a_second = memory_kib();
	}
	/* The counter cannot show a loss of whole periods; the board can. */
	whole = done >= DURATION * hz && !model_number("dropped");
	if (whole)
		printf("%-8s %4.1f MS/s  -b %-8zu overrun_count %s, memory %+ld KiB\n",
		       afe.sheet->name, hz / 1e6, scans, get("overrun_count"),
		       memory_kib() - after_a_second);
	iio_buffer_destroy(buffer);

	return whole;
}

int main(int argc, char **argv)
{
	const struct mode *fastest;

	if (argc != 2 || !afe_find(argv[1]))
		bail("usage: realtime CHIP, on a board with that chip");
	afe_reset();

	fastest = afe.sheet->modes;
	for_each_mode(mode, afe.sheet)
		if (mode->max_hz > fastest->max_hz)
			fastest = mode;
	set(in(0, "mode"), fastest->name);
	set_number(in(0, "sampling_frequency"), fastest->max_hz);

	for (size_t scans = 4096; scans * afe.sheet->channels <= 1 << 20; scans *= 2)
		if (holds(scans, fastest->max_hz))
			return 0;

	printf("%s: no buffer holds %.1f MS/s\n", argv[1], fastest->max_hz / 1e6);

	return 1;
}
