// SPDX-License-Identifier: GPL-2.0-only

#include <stdarg.h>
#include <string.h>

#include "lib/tree.h"

void tree_line(struct tree *tree, const char *format, ...)
{
	va_list args;

	tree->depth -= *format == '}';
	fprintf(tree->file, "%.*s", tree->depth, "\t\t\t\t\t\t");
	va_start(args, format);
	vfprintf(tree->file, format, args);
	va_end(args);
	fputc('\n', tree->file);
	tree->depth += format[strlen(format) - 1] == '{';
}
