/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCD_AFE_UTIL_H
#define CCD_AFE_UTIL_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "../include/kernel-style.h"

#define CCD_AFE_VERSION	"0.1.0"
#define EXIT_USAGE	2

/* Ends the program. What has to be undone hangs on atexit(). */
__printf(1, 2) __noreturn void die(const char *format, ...);
__printf(1, 2) __noreturn void die_usage(const char *format, ...);
__printf(1, 2) void note(const char *format, ...);
/* The result lasts for the next 15 calls. */
__printf(1, 2) const char *fmt(const char *format, ...);
void *zalloc(size_t count, size_t size);
char *copy(const char *text);
bool ends_with(const char *text, const char *end);

/* Plain decimals only, and nothing after them */
bool parse_real(const char *text, double *value);
bool parse_whole(const char *text, unsigned int min, unsigned int max, unsigned int *value);

/* The monotonic clock */
double now_ms(void);

/* A bar on a terminal, once the work has taken a while. It goes when @done is @total. */
void progress(const char *what, uint64_t done, uint64_t total);

/* The thread takes no signals, which are meant to end the main thread's waits. */
pthread_t start_thread(void *(*run)(void *data), void *data);

/*
 * Ctrl-C and its like run @wake, and take effect at the next check_interrupt().
 * A second Ctrl-C runs @abandon and ends the program at once. Both run in the handler.
 */
void catch_interrupts(void (*wake)(void), void (*abandon)(void));
/* Writes @text to standard error, in a way that is safe in a handler. */
void say_safely(const char *text);
void check_interrupt(void);

#endif
