// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <lcms2.h>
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

static const cmsCIExyY d65 = { 0.3127, 0.3290, 1 };

static const cmsCIExyYTRIPLE primaries = {
	{ 0.64, 0.33, 1 }, { 0.30, 0.60, 1 }, { 0.15, 0.06, 1 },
};

/* Viewers learn a TIFF's gamma only from an ICC profile. The colours are taken for sRGB's. */
static void tag_gamma(TIFF *tiff, const struct image *image)
{
	cmsToneCurve *curve = cmsBuildGamma(NULL, image->gamma);
	cmsToneCurve *curves[] = { curve, curve, curve };
	cmsUInt32Number size = 4096;
	cmsHPROFILE profile = NULL;
	char data[4096];

	if (curve)
		profile = image->channels == 3 ? cmsCreateRGBProfile(&d65, &primaries, curves) :
						 cmsCreateGrayProfile(&d65, curve);
	if (!profile || !cmsSaveProfileToMem(profile, data, &size))
		die("%s: cannot make an ICC profile", file_name());
	TIFFSetField(tiff, TIFFTAG_ICCPROFILE, size, data);
	cmsCloseProfile(profile);
	cmsFreeToneCurve(curve);
}

/* In a TIFF of floats, white is 1. */
static void *next_row(const struct image *image, float *scaled)
{
	const float *row;

	if (!image->floats)
		return image->next_row();

	row = image->next_float_row();
	for (size_t i = 0; i < (size_t)image->width * image->channels; i++)
		scaled[i] = row[i] / UINT16_MAX;

	return scaled;
}

void write_tiff(const char *path, const struct image *image)
{
	unsigned int bytes = image->floats ? sizeof(float) : sizeof(uint16_t);
	unsigned int row_bytes = bytes * image->width * image->channels;
	float *scaled = zalloc(row_bytes, 1);
	TIFF *tiff;

	errno = 0;
	TIFFSetErrorHandler(fail);
	/* Plain TIFF ends at 4 GiB. */
	tiff = TIFFOpen(path, (double)row_bytes * image->height > 4e9 ? "w8" : "w");
	TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, image->width);
	TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, image->height);
	TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * bytes);
	if (image->floats)
		TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
	TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, image->channels);
	TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
		     image->channels == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
	TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
	TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, STRIP_BYTES / row_bytes + 1);
	if (image->dpi[0]) {
		TIFFSetField(tiff, TIFFTAG_XRESOLUTION, image->dpi[0]);
		TIFFSetField(tiff, TIFFTAG_YRESOLUTION, image->dpi[1]);
		TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
	}
	tag_gamma(tiff, image);
	describe(tiff, image->tags);

	for (unsigned int y = 0; y < image->height; y++)
		if (TIFFWriteScanline(tiff, next_row(image, scaled), y, 0) < 0)
			die("%s: %m", file_name());
	if (!TIFFFlush(tiff))
		die("%s: %m", file_name());
	TIFFClose(tiff);
	free(scaled);
}
