/* SPDX-License-Identifier: GPL-2.0-only */
/* Writes device tree source. */
#ifndef VBOARD_TREE_H
#define VBOARD_TREE_H

#include <stdio.h>

#include "lib/util.h"

struct tree {
	FILE *file;
	int depth;
};

/* Writes one line, and indents by the braces that end or begin it. */
__printf(2, 3) void tree_line(struct tree *tree, const char *format, ...);

#endif
