// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

#include "file.h"
#include "image.h"

#define STRIP_BYTES	(256 << 10)

__printf(2, 0) static void fail(const char *module, const char *format, va_list args)
{
	char message[256];

	vsnprintf(message, sizeof(message), format, args);
	die("%s: %s", file_name(), errno ? strerror(errno) : message);
}

static void describe(TIFF *tiff, const struct tag *tags)
{
	char *text;
	size_t len;
	FILE *lines = open_memstream(&text, &len);

	if (!lines)
		die("out of memory");
	for (; tags->name; tags++)
		fprintf(lines, "%s=%s\n", tags->name, tags->value);
	file_close(lines);
	TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, text);
	free(text);
}

void write_tiff(const char *path, const struct image *image)
{
	unsigned int row_bytes = 2 * image->width * image->channels;
	TIFF *tiff;

	errno = 0;
	TIFFSetErrorHandler(fail);
	/* Plain TIFF ends at 4 GiB. */
	tiff = TIFFOpen(path, (double)row_bytes * image->height > 4e9 ? "w8" : "w");
	TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, image->width);
	TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, image->height);
	TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 16);
	TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, image->channels);
	TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
		     image->channels == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
	TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
	TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, STRIP_BYTES / row_bytes + 1);
	describe(tiff, image->tags);

	for (unsigned int y = 0; y < image->height; y++)
		if (TIFFWriteScanline(tiff, image->next_row(), y, 0) < 0)
			die("%s: %m", file_name());
	if (!TIFFFlush(tiff))
		die("%s: %m", file_name());
	TIFFClose(tiff);
}
