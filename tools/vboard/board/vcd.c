// SPDX-License-Identifier: GPL-2.0-only
/* Records the control pins. Pauses are left out, or viewers would drown in samples. */

#include <errno.h>
#include <string.h>

#include "board/vcd.h"

static const struct signal {
	const char *name;
	enum pin pin;
	unsigned int width;
} serial_signals[] = {
	{ "sl", PIN_SL, 1 }, { "sck", PIN_SCK, 1 }, { "sdata", PIN_SDATA, 1 }, { },
}, parallel_signals[] = {
	{ "csb", PIN_CSB, 1 }, { "wrb", PIN_WRB, 1 }, { "rdb", PIN_RDB, 1 }, { "oeb", PIN_OEB, 1 },
	{ "a", PIN_A0, 3 }, { "mpu", PIN_MPU0, 8 }, { },
}, *signals;

static FILE *file;
static const char *file_name;
static char shown[ARRAY_SIZE(parallel_signals)][9];
static unsigned long long time_ns;

void vcd_open(const char *path, bool serial)
{
	file = fopen(path, "we");
	if (!file)
		die("%s: %s", path, strerror(errno));

	file_name = path;
	signals = serial ? serial_signals : parallel_signals;
	fputs("$timescale 1 ns $end\n$scope module vboard $end\n", file);
	for (int i = 0; signals[i].name; i++)
		fprintf(file, "$var wire %u %c %s $end\n", signals[i].width, '!' + i,
			signals[i].name);
	fputs("$upscope $end\n$enddefinitions $end\n", file);
}

void vcd_record(struct pins pins, unsigned int step_ns)
{
	bool stamped = false;

	/* Single pins have pull resistors; the bus can float. */
	pins.driven |= ~PINS_MPU;

	for (int i = 0; file && signals[i].name; i++) {
		unsigned int width = signals[i].width;
		char value[9] = "";

		for (unsigned int bit = 0; bit < width; bit++) {
			uint32_t pin = BIT(signals[i].pin + width - 1 - bit);

			value[bit] = !(pins.driven & pin) ? 'z' : pins.level & pin ? '1' : '0';
		}
		if (!strcmp(value, shown[i]))
			continue;

		if (!stamped) {
			time_ns += step_ns;
			fprintf(file, "#%llu\n", time_ns);
			stamped = true;
		}
		fprintf(file, width > 1 ? "b%s %c\n" : "%s%c\n", value, '!' + i);
		memcpy(shown[i], value, sizeof(value));
	}
}

void vcd_close(void)
{
	if (!file)
		return;

	fprintf(file, "#%llu\n", time_ns + 1000);
	if (fclose(file))
		complain("%s: %s", file_name, strerror(errno));
}
