// SPDX-License-Identifier: GPL-2.0-only

#include <endian.h>
#include <errno.h>
#include <png.h>
#include <string.h>

#include "file.h"
#include "image.h"

static void fail(png_structp png, png_const_charp message)
{
	die("%s: %s", file_name(), errno ? strerror(errno) : message);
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
	/* Noise does not repay more effort. */
	png_set_compression_level(png, 2);
	for (const struct tag *tag = image->tags; tag->name; tag++) {
		png_text text = {
			PNG_TEXT_COMPRESSION_NONE, (char *)tag->name, (char *)tag->value,
		};

		png_set_text(png, info, &text, 1);
	}
	png_write_info(png, info);

	if (htole16(1) == 1)
		png_set_swap(png);
	for (unsigned int y = 0; y < image->height; y++)
		png_write_row(png, (png_bytep)image->next_row());
	png_write_end(png, NULL);
	png_destroy_write_struct(&png, &info);
	file_close(file);
}
