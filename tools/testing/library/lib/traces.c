// SPDX-License-Identifier: GPL-2.0-only

#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "board.h"
#include "traces.h"

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#include "sanitizers.h"
#else
#define __sanitizer_get_current_allocated_bytes()	0
#define __sanitizer_set_report_fd(fd)			((void)(fd))
#endif
#ifndef __SANITIZE_ADDRESS__
#define __lsan_do_recoverable_leak_check()		0
#endif

#ifdef __SANITIZE_THREAD__
/*
 * libiio 0.x skips bytes with recv(NULL, MSG_TRUNC), which passes for a write to address 0.
 * At a timeout, libiio 1.x takes two locks of its own in the wrong order.
 */
__gnu(visibility("default")) const char *__tsan_default_suppressions(void)
{
	return "race_top:recv\ndeadlock:iiod_responder_signal_io\n";
}
#endif

struct process {
	unsigned int descriptors, threads;
	/* For each signal: its handler, and whether it is blocked or pending */
	void (*handlers[NSIG])(int signal);
	bool held[NSIG];
	locale_t locale;
	mode_t umask;
};

bool link_has_failed;

static struct process before;
static char *settings;
static int output;

static struct process look(void)
{
	struct process process = {
		count_files("/proc/self/fd"), count_files("/proc/self/task"),
		.locale = uselocale(NULL), .umask = umask(0),
	};
	sigset_t blocked, pending;

	umask(process.umask);
	pthread_sigmask(SIG_BLOCK, NULL, &blocked);
	sigpending(&pending);
	for (int i = 1; i < SIGRTMIN - 2; i++) {
		struct sigaction action = { };

		sigaction(i, NULL, &action);
		process.handlers[i] = action.sa_handler;
		process.held[i] = sigismember(&blocked, i) || sigismember(&pending, i);
	}

	return process;
}

char *board_settings(void)
{
	/* Counters are no settings. A capture that still runs does show. */
	return strdup(board_run(&board, "grep -s . $(ls | grep -vE '%s'); true",
				"_available|^overrun_[cs]|^c[a-z]*_count|^exposure_|_missed"));
}

size_t allocated_bytes(void)
{
	return __sanitizer_get_current_allocated_bytes();
}

static void *tell_id(void *id)
{
	*(pid_t *)id = gettid();

	return NULL;
}

void traces_begin(void)
{
	pthread_t thread;
	pid_t id;

	/* ThreadSanitizer starts a thread of its own with the first. */
	pthread_create(&thread, NULL, tell_id, &id);
	pthread_join(thread, NULL);
	AWAIT(access(text("/proc/self/task/%d", id), F_OK));

	__sanitizer_set_report_fd((void *)(long)fileno(report));
	output = memfd_create("output", MFD_CLOEXEC);
	dup2(output, STDOUT_FILENO);
	dup2(output, STDERR_FILENO);
	settings = board_settings();
	before = look();
}

static bool expect(bool good, const char *fault)
{
	if (!good)
		fprintf(report, "# %s\n", fault);

	return good;
}

static bool is_excused(const char *line)
{
	static const char * const starts[] = {
		"ERROR: READ ", "ERROR: WRITE ALL", "ERROR: Unable to send command",
		"ERROR: Create socket", "ERROR: Open unlocked",
		"WARNING: Unable to set R/W timeout",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(starts); i++)
		if (link_has_failed && !strncmp(line, starts[i], strlen(starts[i])))
			return true;

	return false;
}

static bool printed_nothing(void)
{
	char printed[4096] = "";
	bool good = true;

	fflush(NULL);
	if (pread(output, printed, sizeof(printed) - 1, 0) < 0)
		bail("cannot read the output: %m");

	for (char *rest = printed, *line; (line = strsep(&rest, "\n"));)
		good &= expect(!*line || is_excused(line), text("this was printed: %s", line));

	return good;
}

static bool settings_are_back(void)
{
	char *after = board_settings();
	bool same = !strcmp(after, settings);

	for (char *rest = after, *line; (line = strsep(&rest, "\n"));)
		expect(strstr(settings, line), text("not put back: %s", line));
	free(after);

	return same;
}

bool left_no_traces(void)
{
	struct process after;
	bool good;

	/* A thread that has been joined may be listed for a moment longer. */
	AWAIT(count_files("/proc/self/task") <= before.threads);
	after = look();

	good = expect(after.descriptors == before.descriptors,
		      text("%u descriptors were open, and now %s", before.descriptors,
			   files_in("/proc/self/fd")));
	good &= expect(!memcmp(after.handlers, before.handlers, sizeof(after.handlers)) &&
		       !memcmp(after.held, before.held, sizeof(after.held)),
		       "a signal's handling has changed");
	good &= expect(after.locale == before.locale, "the thread's locale has changed");
	good &= expect(after.umask == before.umask, "the umask has changed");
	good &= printed_nothing();
	good &= settings_are_back();

	return good & !__lsan_do_recoverable_leak_check();
}
