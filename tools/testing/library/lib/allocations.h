/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Each of the library's allocations fails in turn. The linker sends its calls of the
 * wrapped functions here. What libiio and the libraries of the formats allocate is not seen.
 */
#ifndef LIBRARY_TESTS_ALLOCATIONS_H
#define LIBRARY_TESTS_ALLOCATIONS_H

#include <dirent.h>
#include <execinfo.h>
#include <pthread.h>
#include <sys/eventfd.h>

#include "fixture.h"

/* The allocation that brings this to 0 fails. */
static long countdown;

/* A long attempt repeats itself. With this, only the first allocation of each call stack counts. */
static bool skips_repeats;
static void *stacks[256][16];
static unsigned int num_stacks;

static bool is_repeat(void)
{
	static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
	bool known = false;
	void **stack;

	pthread_mutex_lock(&lock);
	stack = memset(stacks[num_stacks], 0, sizeof(*stacks));
	backtrace(stack, ARRAY_SIZE(*stacks));
	for (unsigned int i = 0; i < num_stacks; i++)
		known |= !memcmp(stacks[i], stack, sizeof(*stacks));
	if (!known && ++num_stacks == ARRAY_SIZE(stacks))
		bail("too many call stacks");
	pthread_mutex_unlock(&lock);

	return known;
}

static bool fails_now(void)
{
	if ((skips_repeats && is_repeat()) || __atomic_sub_fetch(&countdown, 1, __ATOMIC_SEQ_CST))
		return false;
	errno = ENOMEM;

	return true;
}

#define OR_FAIL(failure, name, ...) ({ \
	__typeof__(name) __real_##name; \
	fails_now() ? (failure) : __real_##name(__VA_ARGS__); \
})

void *__wrap_malloc(size_t size)
{
	return OR_FAIL(NULL, malloc, size);
}

void *__wrap_calloc(size_t count, size_t size)
{
	return OR_FAIL(NULL, calloc, count, size);
}

char *__wrap_realpath(const char *path, char *result)
{
	return OR_FAIL(NULL, realpath, path, result);
}

FILE *__wrap_fopen(const char *path, const char *mode)
{
	return OR_FAIL(NULL, fopen, path, mode);
}

FILE *__wrap_open_memstream(char **text, size_t *size)
{
	return OR_FAIL(NULL, open_memstream, text, size);
}

DIR *__wrap_opendir(const char *path)
{
	return OR_FAIL(NULL, opendir, path);
}

int __wrap_eventfd(unsigned int count, int flags)
{
	return OR_FAIL(-1, eventfd, count, flags);
}

int __wrap_pthread_create(void *id, void *how, void *run, void *to)
{
	return OR_FAIL(ENOMEM, pthread_create, id, how, run, to);
}

/* While this is set, the cause of a failure is the frame's. */
static struct ccd_afe_frame *frame;

/*
 * Makes the first allocation of @attempt fail, then the second, and so on until it needs no
 * more. The library may do without one, and then succeeds. @judge gets each result.
 */
static void fail_in_turn(int (*attempt)(void), bool (*judge)(int result))
{
	unsigned int failures = 0;

	for (long turn = 1, left = 0; left <= 0; turn++) {
		const char *cause;
		int ret;

		num_stacks = 0;
		__atomic_store_n(&countdown, turn, __ATOMIC_SEQ_CST);
		ret = attempt();
		left = __atomic_exchange_n(&countdown, 0, __ATOMIC_SEQ_CST);

		cause = frame ? ccd_afe_frame_error(frame) :
			camera ? ccd_afe_error(camera) : "memory";
		if (ret && (ret != -ENOMEM || left > 0 || !strstr(cause, "memory")))
			bail("allocation %ld: error %d, \"%s\"", turn, ret, cause);
		if (!judge(ret))
			bail("allocation %ld: wrong after %d, \"%s\"; files: %s", turn, ret,
			     cause, files_in("."));
		failures += !!ret;
	}
	if (!failures)
		bail("no allocation has failed");
	fprintf(report, "# %u allocations have failed\n", failures);
}

static int take_one(void)
{
	return capture_and_free(camera);
}

static int calibrate_here(void)
{
	return ccd_afe_calibrate(camera, "frame", 1, switch_light, NULL);
}

/* The next turn shows that the handle works, and the last turn that all of it does. */
static bool is_idle(int result)
{
	return !strcmp(attribute("capture_running"), "0");
}

static bool is_whole_or_absent(int result)
{
	if (result)
		return !count_files(".");

	return same_but_for_dates("frame", "../whole") && !unlink("frame") && !count_files(".");
}

#endif
