/* SPDX-License-Identifier: GPL-2.0-only */
/* AXI4-Stream, tick by tick: its rules, and a register slice */
#ifndef VBOARD_AXIS_H
#define VBOARD_AXIS_H

#include "lib/util.h"

/* What a source drives during one tick */
struct beat {
	bool valid, last;
	uint16_t data;
};

struct slice {
	struct beat beats[2];
};

/* Returns which rule a source breaks that drives @before and then @after, or NULL. */
const char *axis_broken_rule(struct beat before, bool ready, struct beat after);

static inline struct beat slice_output(const struct slice *slice)
{
	return slice->beats[0];
}

/* One tick, in which the output is @taken or not. Returns TREADY towards the source. */
bool slice_tick(struct slice *slice, struct beat input, bool taken);

#endif
