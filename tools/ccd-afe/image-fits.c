// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <fitsio.h>
#include <stdlib.h>
#include <string.h>

#include "file.h"
#include "image.h"

static void write_header(fitsfile *fits, const struct image *image, int *status)
{
	const char *bayer = image->bayer;

	fits_write_key_longwarn(fits, status);
	fits_write_key_str(fits, "ROWORDER", "BOTTOM-UP", NULL, status);
	/* Readers take the pattern from the first row in the file. */
	if (*bayer)
		fits_write_key_str(fits, "BAYERPAT", image->height % 2 ? bayer :
				   fmt("%.2s%.2s", bayer + 2, bayer), NULL, status);

	for (const struct tag *tag = image->tags; tag->name; tag++) {
		const char *key = fmt("HIERARCH CCDAFE %s", tag->name);
		double number;

		if (parse_real(tag->value, &number))
			fits_write_key_dbl(fits, key, number, -12, NULL, status);
		else
			fits_write_key_longstr(fits, key, tag->value, NULL, status);
	}
}

/* FITS starts at the bottom, and has a plane for each colour. */
void write_fits(const char *path, const struct image *image)
{
	long axes[] = { image->width, image->height, image->channels };
	uint16_t *plane = zalloc(image->width, sizeof(*plane));
	char message[FLEN_STATUS];
	fitsfile *fits;
	int status = 0;

	errno = 0;
	/* This call takes the name as it is; fits_create_file() would read commands in it. */
	if (fits_create_diskfile(&fits, path, &status))
		die("%s: %m", file_name());
	fits_create_img(fits, USHORT_IMG, image->channels > 1 ? 3 : 2, axes, &status);
	write_header(fits, image, &status);

	for (long y = image->height; y > 0 && !status; y--) {
		const uint16_t *row = image->next_row();

		for (unsigned int c = 0; c < image->channels; c++) {
			for (unsigned int x = 0; x < image->width; x++)
				plane[x] = row[x * image->channels + c];
			fits_write_pix(fits, TUSHORT, (long []){ 1, y, c + 1 }, image->width, plane,
				       &status);
		}
	}
	free(plane);

	if (fits_close_file(fits, &status)) {
		fits_get_errstatus(status, message);
		die("%s: %s", file_name(),
		    errno == ENOSPC || status == WRITE_ERROR ? strerror(errno) : message);
	}
}
