// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "claim.h"
#include "watch.h"

#define LOOK_MS		200

static struct {
	const struct device *dev;
	struct libiio_buffer *buffer;
	pthread_t thread;
	int wake_fd;
	bool active, ending, cancelled;
} watch;

/* The main thread waits for samples meanwhile, and draws no bar of its own. */
static struct {
	pthread_mutex_t lock;
	double began_ms, duration_ms;
} exposure = { PTHREAD_MUTEX_INITIALIZER };

void watch_exposure(double duration)
{
	pthread_mutex_lock(&exposure.lock);
	if (exposure.duration_ms)
		progress("", 1, 1);
	exposure.began_ms = now_ms();
	exposure.duration_ms = 1000 * duration;
	pthread_mutex_unlock(&exposure.lock);
}

static void show_exposure(void)
{
	pthread_mutex_lock(&exposure.lock);
	if (exposure.duration_ms)
		progress("exposing", fmin(1000 * (now_ms() - exposure.began_ms) /
					  exposure.duration_ms, 999), 1000);
	pthread_mutex_unlock(&exposure.lock);
}

/* A DMABUF behind a break is never completed then. */
static bool has_stopped_at_a_loss(void)
{
	char text[32];

	return !libiio_read(watch.dev->link, "overrun_count", text, sizeof(text)) && atoi(text) &&
	       !libiio_read(watch.dev->link, "overrun_action", text, sizeof(text)) &&
	       !strcmp(text, "stop");
}

static void *keep_watch(void *unused)
{
	struct pollfd woken = { watch.wake_fd, POLLIN };

	/* iiod stops the buffer after a failed read. A second look lets that error arrive first. */
	for (unsigned int bad_looks = 0; bad_looks < 2 && !libiio_link_is_lost();) {
		if (poll(&woken, 1, LOOK_MS) > 0)
			break;
		show_exposure();
		bad_looks = claim_state(watch.dev) == CLAIM_HELD && !has_stopped_at_a_loss() ?
			    0 : bad_looks + 1;
	}

	if (!__atomic_load_n(&watch.ending, __ATOMIC_SEQ_CST)) {
		__atomic_store_n(&watch.cancelled, true, __ATOMIC_SEQ_CST);
		libiio_cancel(watch.buffer);
	}

	return NULL;
}

void watch_begin(const struct device *dev, struct libiio_buffer *buffer)
{
	watch = (typeof(watch)){ dev, buffer, .wake_fd = eventfd(0, EFD_CLOEXEC) };
	if (watch.wake_fd < 0)
		die("cannot watch the capture: %m");

	watch.thread = start_thread(keep_watch, NULL);
	__atomic_store_n(&watch.active, true, __ATOMIC_SEQ_CST);
}

void watch_cancel(void)
{
	if (__atomic_load_n(&watch.active, __ATOMIC_SEQ_CST))
		eventfd_write(watch.wake_fd, 1);
}

bool watch_has_cancelled(void)
{
	return __atomic_load_n(&watch.cancelled, __ATOMIC_SEQ_CST);
}

void watch_end(void)
{
	if (!__atomic_exchange_n(&watch.active, false, __ATOMIC_SEQ_CST))
		return;

	__atomic_store_n(&watch.ending, true, __ATOMIC_SEQ_CST);
	eventfd_write(watch.wake_fd, 1);
	pthread_join(watch.thread, NULL);
	close(watch.wake_fd);
}
