/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef VBOARD_UTIL_H
#define VBOARD_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "../../include/kernel-style.h"

/* The exit status when the board, not the command, has failed */
#define EXIT_BOARD	125

#define US		1000LL
#define MS		1000000LL
#define SECOND		1000000000LL
#define NEVER		INT64_MAX

extern bool run_failed;

__printf(1, 2) __noreturn void die(const char *format, ...);
__printf(1, 2) void complain(const char *format, ...);
__printf(1, 2) char *text(const char *format, ...);
/* Returns zeroed memory, or ends the run. */
void *allocate(size_t size);
int64_t now_ns(void);
uint64_t mix(uint64_t key);

static inline unsigned int bits_of(unsigned int value, unsigned int msb, unsigned int lsb)
{
	return value >> lsb & (BIT(msb - lsb + 1) - 1);
}

static inline unsigned int reversed(unsigned int value, unsigned int bits)
{
	unsigned int result = 0;

	for (unsigned int bit = 0; bit < bits; bit++)
		result = result << 1 | (value >> bit & 1);

	return result;
}

static inline uint64_t least(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static inline int64_t earliest(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static inline int64_t latest(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

#endif
