// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "afe.h"

void bail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	printf("# ");
	vprintf(format, args);
	printf("\n");
	va_end(args);
	fflush(stdout);
	abort();
}

const char *fmt(const char *format, ...)
{
	static char ring[16][PATH_MAX];
	static unsigned int next;
	char *text = ring[next++ % ARRAY_SIZE(ring)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(*ring), format, args);
	va_end(args);

	return text;
}

int write_file(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY), ret;

	if (fd < 0)
		return -errno;

	ret = write(fd, value, strlen(value)) < 0 ? -errno : 0;
	close(fd);

	return ret;
}

const char *read_file(const char *path)
{
	char text[256] = "";
	int fd = open(path, O_RDONLY);

	if (read(fd, text, sizeof(text) - 1) < 0)
		text[0] = '\0';
	close(fd);

	return fmt("%s", text);
}

double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec + now.tv_nsec / 1e9;
}

int rounds(int quick, int soak)
{
	return getenv("CCD_AFE_SOAK") ? soak : quick;
}

unsigned int pick(unsigned int below)
{
	static bool seeded;

	if (!seeded) {
		unsigned int seed = atoi(getenv("CCD_AFE_SEED") ?: "1");

		printf("# CCD_AFE_SEED=%u\n", seed);
		fflush(stdout);
		srandom(seed * 8 + afe.slot + 1);
		seeded = true;
	}

	return random() % below;
}
