/* SPDX-License-Identifier: GPL-2.0-only */
/* The options that describe a capture, and their texts */
#ifndef CCD_AFE_OPTIONS_H
#define CCD_AFE_OPTIONS_H

#include "files/header.h"
#include "frames/setup.h"

#define NUM_OPTIONS	32

struct options {
	struct wish wish;
	unsigned int timeout_ms, buffer, pedestal;
	int line_distance;
	double gamma, dpi[2], full_well_mv, electrons_per_mv, dark_exposure;
	/* As in struct header, or "" */
	char type[8];
	char format[SHORT_TEXT];
	bool black_level, floats, fill_defects, uncorrected, resume, area, in_chip, command_line;

	/* All of the above follows from these. */
	char texts[NUM_OPTIONS][SHORT_TEXT];
};

void default_options(struct options *options);
/* From the environment */
int read_default_timeout(unsigned int *ms, struct status *status);
unsigned int timeout_or(const struct options *options, unsigned int default_ms);
/* Returns the number of the option with this plain name, or -1. */
int find_option(const char *name);
/* A failure changes nothing. A @text of NULL gives the default. */
int set_option(struct options *options, int number, const char *text, struct status *status);

#endif
