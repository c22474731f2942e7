/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef VBOARD_UTIL_H
#define VBOARD_UTIL_H

#include <stdbool.h>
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
int64_t now_ns(void);
uint64_t mix(uint64_t key);

#endif
