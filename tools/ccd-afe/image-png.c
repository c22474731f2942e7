// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <png.h>
#include <string.h>

#include "file.h"
#include "png-strips.h"

#define INCHES_PER_METRE	(1 / 0.0254)

static void fail(png_structp png, png_const_charp message)
{
	die("%s: %s", file_name(), errno ? strerror(errno) : message);
}

static bool is_ascii(const char *text)
{
	while (*text && isascii(*text))
		text++;

	return !*text;
}

static void put_data(void *png, const void *data, size_t size)
{
	png_write_chunk(png, (png_const_bytep)"IDAT", data, size);
}

void write_png(const char *path, const struct image *image)
{
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, fail, NULL);
	png_infop info = png_create_info_struct(png);
	png_byte bits = image->significant_bits;
	png_color_8 significant = { bits, bits, bits, bits };
	FILE *file = fopen(path, "we");

	if (!info || !file)
		die("%s: %m", file_name());

	errno = 0;
	png_init_io(png, file);
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_IHDR(png, info, image->width, image->height, 16,
		     image->channels == 3 ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_GRAY,
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	png_set_sBIT(png, info, &significant);
	png_set_gAMA(png, info, 1 / image->gamma);
	if (image->dpi[0])
		png_set_pHYs(png, info, lrint(image->dpi[0] * INCHES_PER_METRE),
			     lrint(image->dpi[1] * INCHES_PER_METRE), PNG_RESOLUTION_METER);
	for (const struct tag *tag = image->tags; tag->name; tag++) {
		png_text text = {
			is_ascii(tag->value) ? PNG_TEXT_COMPRESSION_NONE :
					       PNG_ITXT_COMPRESSION_NONE,
			(char *)tag->name, (char *)tag->value,
		};

		png_set_text(png, info, &text, 1);
	}
	png_write_info(png, info);

	compress_rows(image, put_data, png);
	png_write_chunk(png, (png_const_bytep)"IEND", NULL, 0);
	png_destroy_write_struct(&png, &info);
	file_close(file);
}
