/* SPDX-License-Identifier: GPL-2.0-only */
/* The three ways from a capture to its output. Each gives the picture its lines. */
#ifndef CCD_AFE_RECORD_H
#define CCD_AFE_RECORD_H

#include "options.h"
#include "picture.h"

struct recording {
	const struct device *dev;
	const struct options *options;
	struct recipe recipe;
	struct image image;
};

/* record.c: all frames to one file or to standard output, as they come */
void record_stream(struct recording *recording,
		   bool (*send)(FILE *file, const struct image *image));
/* record.c: a file for each frame */
void record_files(struct recording *recording,
		  void (*write)(const char *path, const struct image *image));
/* live.c: the newest frames to standard output, until Ctrl-C */
void record_live(struct recording *recording);

#endif
