// SPDX-License-Identifier: GPL-2.0-only
/* Reads a scene: PNG, JPEG or PNM */

#include <ctype.h>
#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>
#include <jerror.h>
#include <png.h>

#include "scene/image.h"
#include "lib/util.h"

#define MAX_PIXELS	(64 << 20)

static jmp_buf failed;
static char reason[JMSG_LENGTH_MAX];

static __noreturn void fail(const char *why)
{
	snprintf(reason, sizeof(reason), "%s", why);
	longjmp(failed, 1);
}

static void allocate_pixels(struct image *image, uint64_t width, uint64_t height,
			    unsigned int white)
{
	if (!width || !height || width * height > MAX_PIXELS)
		fail("a scene has from 1 to 64 Mi pixels");

	*image = (struct image){ width, height, white, calloc(width * height, 6) };
	if (!image->pixels)
		fail("out of memory");
}

static void png_failed(png_structp png, const char *why)
{
	fail(why);
}

static void png_warned(png_structp png, const char *why)
{
}

static void load_png(struct image *image, FILE *file)
{
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, png_failed,
						 png_warned);
	png_infop info = png_create_info_struct(png);
	int passes;

	png_init_io(png, file);
	png_read_info(png, info);
	png_set_expand(png);
	png_set_expand_16(png);
	png_set_gray_to_rgb(png);
	png_set_strip_alpha(png);
	png_set_swap(png);
	passes = png_set_interlace_handling(png);
	png_read_update_info(png, info);

	allocate_pixels(image, png_get_image_width(png, info), png_get_image_height(png, info),
			65535);
	while (passes--)
		for (size_t y = 0; y < image->height; y++)
			png_read_row(png, (png_bytep)image->pixels[y * image->width], NULL);
	png_destroy_read_struct(&png, &info, NULL);
}

static void jpeg_failed(j_common_ptr jpeg)
{
	jpeg->err->format_message(jpeg, reason);
	longjmp(failed, 1);
}

/* libjpeg would pad a file that is cut short with grey. */
static void jpeg_warned(j_common_ptr jpeg, int level)
{
	if (level < 0 && jpeg->err->msg_code == JWRN_JPEG_EOF)
		jpeg_failed(jpeg);
}

static void load_jpeg(struct image *image, FILE *file)
{
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	JSAMPARRAY row;

	jpeg.err = jpeg_std_error(&errors);
	errors.error_exit = jpeg_failed;
	errors.emit_message = jpeg_warned;
	jpeg_create_decompress(&jpeg);
	jpeg_stdio_src(&jpeg, file);
	jpeg_read_header(&jpeg, TRUE);
	allocate_pixels(image, jpeg.image_width, jpeg.image_height, 255);

	jpeg.out_color_space = JCS_RGB;
	jpeg_start_decompress(&jpeg);
	row = jpeg.mem->alloc_sarray((j_common_ptr)&jpeg, JPOOL_IMAGE, image->width * 3, 1);
	for (size_t y = 0; y < image->height; y++) {
		jpeg_read_scanlines(&jpeg, row, 1);
		for (size_t i = 0; i < image->width * 3; i++)
			image->pixels[y * image->width + i / 3][i % 3] = row[0][i];
	}
	jpeg_destroy_decompress(&jpeg);
}

static unsigned int pnm_byte(FILE *file)
{
	int c = getc(file);

	if (c == EOF)
		fail("the file is cut short");

	return c;
}

/* A plain bitmap has no spaces between its digits. */
static unsigned int pnm_number(FILE *file, bool one_digit)
{
	unsigned int value = 0;
	int c;

	while (isspace(c = pnm_byte(file)) || c == '#')
		if (c == '#')
			while (pnm_byte(file) != '\n')
				;
	if (!isdigit(c))
		fail("a number is expected in the PNM file");
	if (one_digit)
		return c - '0';

	for (; isdigit(c); c = getc(file)) {
		value = value * 10 + c - '0';
		if (value > MAX_PIXELS)
			fail("a number in the PNM file is too large");
	}

	return value;
}

static unsigned int pnm_sample(FILE *file, char kind, unsigned int white, unsigned int x)
{
	static unsigned int bits;

	switch (kind) {
	case '1':
		return !pnm_number(file, true);
	case '2':
	case '3':
		return pnm_number(file, false);
	case '4':
		bits = x % 8 ? bits << 1 : pnm_byte(file);
		return !(bits & 0x80);
	default:
		bits = pnm_byte(file);
		return white > 255 ? bits << 8 | pnm_byte(file) : bits;
	}
}

static void load_pnm(struct image *image, FILE *file, char kind)
{
	unsigned int width = pnm_number(file, false), height = pnm_number(file, false);
	unsigned int white = strchr("14", kind) ? 1 : pnm_number(file, false);
	bool colour = strchr("36", kind);

	if (!white || white > 65535)
		fail("a PNM file's maximum is from 1 to 65535");

	allocate_pixels(image, width, height, white);
	for (size_t i = 0; i < (size_t)width * height; i++) {
		unsigned int value = 0;

		for (int c = 0; c < 3; c++) {
			if (colour || !c)
				value = pnm_sample(file, kind, white, i % width);
			if (value > white)
				fail("a sample is above the PNM file's maximum");
			image->pixels[i][c] = value;
		}
	}
}

static void load(struct image *image, FILE *file)
{
	unsigned char magic[2] = { };

	if (fread(magic, 1, sizeof(magic), file) != sizeof(magic) && ferror(file))
		fail(strerror(errno));

	if (magic[0] == 'P' && magic[1] >= '1' && magic[1] <= '6') {
		load_pnm(image, file, magic[1]);
		return;
	}

	rewind(file);
	if (magic[0] == 0x89 && magic[1] == 'P')
		load_png(image, file);
	else if (magic[0] == 0xff && magic[1] == 0xd8)
		load_jpeg(image, file);
	else
		fail("not a PNG, JPEG or PNM file");
}

const char *image_load(struct image *image, const char *path)
{
	FILE *file = fopen(path, "rbe");

	if (!file)
		return strerror(errno);

	image->pixels = NULL;
	if (setjmp(failed)) {
		free(image->pixels);
		fclose(file);
		return reason;
	}
	load(image, file);
	fclose(file);

	return NULL;
}
