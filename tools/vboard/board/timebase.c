// SPDX-License-Identifier: GPL-2.0-only

#include "board/timebase.h"

int64_t timebase_target(struct timebase *time, int64_t host)
{
	int64_t elapsed = host - time->host, extra;

	time->host = host;
	if (time->held) {
		time->behind = 0;
		return time->standing ? time->now : latest(time->now, time->run_until);
	}
	if (time->standing) {
		time->behind = earliest(time->behind + elapsed, TIMEBASE_MAX_BEHIND);
		return time->now;
	}

	time->behind = latest(time->behind, 0);
	extra = earliest(time->behind, elapsed);
	time->behind -= extra;

	return time->now + elapsed + extra;
}

void timebase_settle(struct timebase *time, int64_t target)
{
	time->behind = earliest(time->behind + target - time->now, TIMEBASE_MAX_BEHIND);
}

int64_t timebase_host_time(const struct timebase *time, int64_t event)
{
	int64_t wait = event - time->now;

	if (wait <= 0)
		return 0;
	if (time->standing)
		return NEVER;
	if (time->held)
		return time->now < time->run_until ? 0 : NEVER;

	return event == NEVER ? NEVER : time->host + latest(wait / 2, wait - time->behind);
}

bool timebase_is_running(const struct timebase *time)
{
	return time->held && (time->now < time->run_until || time->standing);
}
