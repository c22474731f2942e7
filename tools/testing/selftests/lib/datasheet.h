/* SPDX-License-Identifier: GPL-2.0-only */
/* What the datasheets say, in floating point, apart from the drivers and the models */
#ifndef SELFTESTS_DATASHEET_H
#define SELFTESTS_DATASHEET_H

#include <stdbool.h>

struct mode {
	const char *name;
	int first_code, last_code;
	double (*db)(int code);
	double default_db;
	/* A code's place in the gain register, and the value of the mode field */
	int shift, select;
	double max_hz;
	bool midscale;
};

enum family { FAMILY_AD9803, FAMILY_AD9843A, FAMILY_AD9807, FAMILY_AD9826 };

struct datasheet {
	const char *name;
	enum family family;
	int bits, channels;
	double span_mv;
	/* Black lies this far above the nominal clamp level. */
	int black_excess;
	int gain_register;
	struct mode modes[5];
	/* What 255 steps of the offset DAC give */
	double offset_mv;
};

#define for_each_mode(m, sheet) \
	for (const struct mode *(m) = (sheet)->modes; (m)->name; (m)++)

const struct datasheet *datasheet(const char *name);
int nearest_code(const struct mode *mode, double db);
extern const struct mode ad9843a_cds;

#endif
