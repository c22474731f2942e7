/* SPDX-License-Identifier: GPL-2.0-only */
/* Transfers on a chip's control port that have been asked to fail */
#ifndef VBOARD_BUS_FAULTS_H
#define VBOARD_BUS_FAULTS_H

#include <stdbool.h>

/* @skip transfers pass, and then @errors fail: after the chip has taken them, if @late. */
struct bus_faults {
	unsigned int skip, errors;
	bool late;
};

/* Counts one transfer, and returns true if it is to fail. */
static inline bool bus_fails(struct bus_faults *faults)
{
	if (!faults->errors)
		return false;
	if (faults->skip) {
		faults->skip--;
		return false;
	}
	faults->errors--;

	return true;
}

#endif
