/* SPDX-License-Identifier: GPL-2.0-only */
/* Values as people type them: in any letter case, with spaces, units and exponents */
#ifndef CCD_AFE_VALUES_H
#define CCD_AFE_VALUES_H

#include "util.h"

struct unit {
	const char *name;
	double factor;
};

/* Each list ends with a unit that has no name. */
extern const struct unit no_units[], hertz[], decibels[], millivolts[], milliseconds[], seconds[];

/* These two return NULL, or why @text cannot be taken. */
const char *parse_quantity(const char *text, const struct unit *units, double *value);
const char *parse_count(const char *text, const struct unit *units, unsigned int min,
			unsigned int max, unsigned int *value);
/* The word of @choices that @text means, or NULL */
const char *match_choice(const char *text, const struct unit *units, const char *choices);
/* A copy without the spaces around it */
char *trimmed(const char *text);

#endif
