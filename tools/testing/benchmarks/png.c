// SPDX-License-Identifier: GPL-2.0-only
/* png FILE.png: the program's PNG writer, on a 16-bit PPM from standard input */

#include <endian.h>

#include "../../ccd-afe/image.h"

static struct image image = { .channels = 3, .significant_bits = 16, .gamma = 1 };
static uint16_t *row;

static uint16_t *next_row(void)
{
	if (!fread(row, 3 * image.width * sizeof(*row), 1, stdin))
		die("the picture is too short");
	for (size_t i = 0; i < 3 * image.width; i++)
		row[i] = be16toh(row[i]);

	return row;
}

int main(int argc, char **argv)
{
	struct tag none = { };

	if (argc != 2 || scanf("P6 %u %u 65535%*c", &image.width, &image.height) != 2)
		die("usage: png FILE.png <FILE.ppm");

	row = zalloc(3 * image.width, sizeof(*row));
	image.tags = &none;
	image.next_row = next_row;
	write_png(argv[1], &image);
}
