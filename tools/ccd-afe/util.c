// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "util.h"

#define BAR_WIDTH	40

static bool bar_shown;
static sig_atomic_t caught;
/* Standard error, which libiio.c points elsewhere for moments */
static int safe_fd = STDERR_FILENO;
static void (*on_interrupt)(void);
static void (*on_second_interrupt)(void);

static void clear_bar(void)
{
	if (bar_shown)
		fputs("\r\033[K", stderr);
	bar_shown = false;
}

__printf(1, 0) static void say(const char *format, va_list args)
{
	int error = errno;

	clear_bar();
	/* The live view's writer may hold this, and wait for its viewer. */
	if (!ftrylockfile(stdout)) {
		fflush(stdout);
		funlockfile(stdout);
	}
	fputs("ccd-afe: ", stderr);
	errno = error;
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
}

void note(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	check_interrupt();
	va_start(args, format);
	say(format, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void die_usage(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	exit(EXIT_USAGE);
}

const char *fmt(const char *format, ...)
{
	static char ring[16][8192];
	static unsigned int next;
	char *text = ring[next++ % ARRAY_SIZE(ring)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(*ring), format, args);
	va_end(args);

	return text;
}

void *zalloc(size_t count, size_t size)
{
	void *memory = calloc(count ?: 1, size);

	if (!memory)
		die("out of memory");

	return memory;
}

char *copy(const char *text)
{
	size_t size = strlen(text) + 1;

	return memcpy(zalloc(size, 1), text, size);
}

bool ends_with(const char *text, const char *end)
{
	size_t len = strlen(text), end_len = strlen(end);

	return len >= end_len && !strcasecmp(text + len - end_len, end);
}

bool parse_real(const char *text, double *value)
{
	char *end;

	*value = strtod(text, &end);

	return *text && !*end && !text[strspn(text, "+-.0123456789")] && isfinite(*value);
}

bool parse_whole(const char *text, unsigned int min, unsigned int max, unsigned int *value)
{
	double real;

	/* 5.000 is five to some and five thousand to others. */
	if (strchr(text, '.') || !parse_real(text, &real) || real < min || real > max)
		return false;
	*value = real;

	return true;
}

double now_ms(void)
{
	struct timespec clock;

	clock_gettime(CLOCK_MONOTONIC, &clock);

	return clock.tv_sec * 1e3 + clock.tv_nsec / 1e6;
}

void progress(const char *what, uint64_t done, uint64_t total)
{
	static double due;
	double now;

	if (done >= total) {
		clear_bar();
		due = 0;
		return;
	}

	now = now_ms();
	if (!due)
		due = isatty(STDERR_FILENO) ? now + 300 : INFINITY;
	if (now < due)
		return;

	fprintf(stderr, "\r%s [", what);
	for (unsigned int i = 0; i < BAR_WIDTH; i++)
		fputc(i < (double)done / total * BAR_WIDTH ? '#' : ' ', stderr);
	fprintf(stderr, "] %3.0f%%", floor(100.0 * done / total));
	bar_shown = true;
	due = now + 100;
}

pthread_t start_thread(void *(*run)(void *data), void *data)
{
	sigset_t all, before;
	pthread_t thread;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	errno = pthread_create(&thread, NULL, run, data);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (errno)
		die("cannot start a thread: %m");

	return thread;
}

void say_safely(const char *text)
{
	if (write(safe_fd, text, strlen(text)) < 0)
		return;
}

static void interrupt(int number)
{
	int error = errno;

	if (__atomic_exchange_n(&caught, number, __ATOMIC_RELAXED) && number == SIGINT) {
		say_safely("ccd-afe: interrupted again, so it ends at once\n");
		on_second_interrupt();
		_exit(128 + number);
	}
	on_interrupt();
	errno = error;
}

void catch_interrupts(void (*wake)(void), void (*abandon)(void))
{
	/* Not restarted, so that a wait for a key or for a full pipe ends too. */
	struct sigaction action = { .sa_handler = interrupt }, old;
	static const int signals[] = { SIGINT, SIGTERM, SIGHUP };

	safe_fd = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
	on_interrupt = wake;
	on_second_interrupt = abandon;
	for (unsigned int i = 0; i < ARRAY_SIZE(signals); i++)
		if (!sigaction(signals[i], NULL, &old) && old.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

void check_interrupt(void)
{
	int number = __atomic_load_n(&caught, __ATOMIC_RELAXED);

	if (!number)
		return;

	note("interrupted");
	exit(128 + number);
}
