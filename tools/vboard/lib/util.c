// SPDX-License-Identifier: GPL-2.0-only

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "lib/util.h"

#define MAX_COMPLAINTS	20

bool run_failed;

static void say(const char *format, va_list args)
{
	fputs("vboard: ", stderr);
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	exit(EXIT_BOARD);
}

/* A rule of the hardware has been broken. The run goes on, and fails at its end. */
void complain(const char *format, ...)
{
	static unsigned int count;
	va_list args;

	run_failed = true;
	if (count++ >= MAX_COMPLAINTS)
		return;

	va_start(args, format);
	say(format, args);
	va_end(args);
}

char *text(const char *format, ...)
{
	va_list args;
	char *result;

	va_start(args, format);
	if (vasprintf(&result, format, args) < 0)
		die("out of memory");
	va_end(args);

	return result;
}

void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		die("out of memory");

	return memory;
}

int64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);

	return now.tv_sec * SECOND + now.tv_nsec;
}

/* SplitMix64's finaliser: the same key always gives the same random bits. */
uint64_t mix(uint64_t key)
{
	key += 0x9e3779b97f4a7c15;
	key = (key ^ key >> 30) * 0xbf58476d1ce4e5b9;
	key = (key ^ key >> 27) * 0x94d049bb133111eb;

	return key ^ key >> 31;
}
