// SPDX-License-Identifier: GPL-2.0-only
/* The two formats that can go down a pipe: PGM or PPM, and bare samples */

#include <endian.h>

#include "file.h"
#include "image.h"

static bool send_rows(FILE *file, const struct image *image, bool big_endian)
{
	size_t count = (size_t)image->width * image->channels;

	for (unsigned int y = 0; y < image->height; y++) {
		uint16_t *row = image->next_row();

		for (size_t i = 0; i < count; i++)
			row[i] = big_endian ? htobe16(row[i]) : htole16(row[i]);
		if (fwrite(row, sizeof(*row), count, file) != count)
			return false;
	}

	return true;
}

bool send_raw(FILE *file, const struct image *image)
{
	return send_rows(file, image, false);
}

bool send_pnm(FILE *file, const struct image *image)
{
	fprintf(file, "P%d\n", image->channels == 3 ? 6 : 5);
	for (const struct tag *tag = image->tags; tag->name; tag++)
		fprintf(file, "# %s=%s\n", tag->name, tag->value);
	fprintf(file, "%u %u\n%u\n", image->width, image->height, UINT16_MAX);

	return send_rows(file, image, true) && !fflush(file);
}

void write_pnm(const char *path, const struct image *image)
{
	FILE *file = fopen(path, "we");

	if (!file || !send_pnm(file, image))
		die("%s: %m", file_name());
	file_close(file);
}
