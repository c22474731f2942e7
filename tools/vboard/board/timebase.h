/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A slot's time. It follows the host's, but stands still while the guest serves
 * the DMA, so that the host's load never makes a driver look late.
 */
#ifndef VBOARD_TIMEBASE_H
#define VBOARD_TIMEBASE_H

#include "lib/util.h"

/* Lost time is made up at double speed, up to this much. The rest is written off. */
#define TIMEBASE_MAX_BEHIND	(10 * MS)

struct timebase {
	int64_t now;
	/* The host's time at the last look, and the time that is still to be made up */
	int64_t host, behind;
	/* The guest is serving the DMA. */
	bool standing;
	/* It ignores the host's time, and moves only as far as @run_until. */
	bool held;
	int64_t run_until;
};

/* Returns the time that the slot should have reached when the host's clock shows @host. */
int64_t timebase_target(struct timebase *time, int64_t host);
/* Notes how far the slot has fallen short of @target, or got ahead of it. */
void timebase_settle(struct timebase *time, int64_t target);
/* Returns the host's time at which the slot's will reach @event, or NEVER. */
int64_t timebase_host_time(const struct timebase *time, int64_t event);
/* Returns true until a run has reached its end and its interrupts have been served. */
bool timebase_is_running(const struct timebase *time);

#endif
