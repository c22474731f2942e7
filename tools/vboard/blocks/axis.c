// SPDX-License-Identifier: GPL-2.0-only

#include <stddef.h>

#include "blocks/axis.h"

const char *axis_broken_rule(struct beat before, bool ready, struct beat after)
{
	if (!before.valid || ready)
		return NULL;
	if (!after.valid)
		return "withdraws TVALID";
	if (after.data != before.data)
		return "changes TDATA";

	return after.last != before.last ? "changes TLAST" : NULL;
}

bool slice_tick(struct slice *slice, struct beat input, bool taken)
{
	bool ready = !slice->beats[1].valid;

	if (taken) {
		slice->beats[0] = slice->beats[1];
		slice->beats[1].valid = false;
	}
	if (ready)
		slice->beats[slice->beats[0].valid] = input;

	return ready;
}
