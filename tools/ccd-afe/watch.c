// SPDX-License-Identifier: GPL-2.0-only

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "claim.h"
#include "watch.h"

#define LOOK_MS		200

static struct {
	const struct device *dev;
	struct iio_buffer *buffer;
	pthread_t thread;
	int end_fd;
	bool active, cancelled;
} watch;

static void *keep_watch(void *unused)
{
	struct pollfd end = { watch.end_fd, POLLIN };

	/* iiod stops the buffer after a failed read. A second look lets that error arrive first. */
	for (unsigned int bad_looks = 0; bad_looks < 2;) {
		if (poll(&end, 1, LOOK_MS) > 0)
			return NULL;
		bad_looks = claim_state(watch.dev) == CLAIM_HELD ? 0 : bad_looks + 1;
	}

	__atomic_store_n(&watch.cancelled, true, __ATOMIC_SEQ_CST);
	iio_buffer_cancel(watch.buffer);

	return NULL;
}

void watch_begin(const struct device *dev, struct iio_buffer *buffer)
{
	sigset_t all, before;
	int error;

	watch = (typeof(watch)){ dev, buffer, .end_fd = eventfd(0, EFD_CLOEXEC) };
	if (watch.end_fd < 0)
		die("cannot watch the capture: %m");

	/* Signals must go to the main thread, whose waits they are meant to end. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	error = pthread_create(&watch.thread, NULL, keep_watch, NULL);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (error)
		die("cannot watch the capture: %s", strerror(error));
	watch.active = true;
}

bool watch_has_cancelled(void)
{
	return __atomic_load_n(&watch.cancelled, __ATOMIC_SEQ_CST);
}

void watch_end(void)
{
	if (!watch.active)
		return;

	eventfd_write(watch.end_fd, 1);
	pthread_join(watch.thread, NULL);
	close(watch.end_fd);
	watch.active = false;
}
