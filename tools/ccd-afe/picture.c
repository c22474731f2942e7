// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "defects.h"
#include "picture.h"
#include "robust.h"

static struct {
	const struct recipe *recipe;
	const struct image *image;
	/* Line y of the frame is kept in ring[y % 3]. */
	float *ring[3], *rgb, *dark;
	uint16_t *row, *gamma;
	struct black black;
	struct clipping clipping;
	unsigned int lines_taken, y;
} picture;

struct correction plain_correction(const struct layout *layout, float gain)
{
	struct correction correction = {
		1, zalloc(line_samples(layout), sizeof(float)),
		zalloc(line_samples(layout), sizeof(float)),
	};

	for (size_t i = 0; i < line_samples(layout); i++)
		correction.gain[i] = gain;

	return correction;
}

static void take_line(void)
{
	const struct recipe *recipe = picture.recipe;
	const struct layout *layout = &recipe->layout;
	unsigned int y = picture.lines_taken++;
	size_t row = y % recipe->correction.rows * line_samples(layout);
	size_t first = (size_t)first_column(layout) * layout->channels;
	size_t count = (size_t)picture_width(layout) * layout->channels;
	const float *dark = recipe->correction.dark + row;
	const uint16_t *line = recipe->next_line();
	float *values = picture.ring[y % 3];

	if (recipe->black_level) {
		black_follow(&picture.black, picture.dark, dark, line);
		dark = picture.dark;
	}
	count_codes(&picture.clipping, line + first, count, recipe->bits);
	correct(values, line + first, dark + first, recipe->correction.gain + row + first, count,
		recipe->bits);
	if (recipe->defects)
		fill_defects(values, recipe->defects + row + first, layout);
	for (size_t i = 0; recipe->pedestal && i < count; i++)
		values[i] += recipe->pedestal;
	if (recipe->floats)
		return;

	count_values(&picture.clipping, values, count);
	/* The colours are interpolated from the samples that a file of the mosaic would hold. */
	if (recipe->demosaic) {
		quantise(picture.row, values, count);
		for (size_t i = 0; i < count; i++)
			values[i] = picture.row[i];
	}
}

/* The mosaic as it starts after the crop */
static void cropped_pattern(const struct layout *layout, char pattern[5])
{
	for (int i = 0; i < 4; i++)
		pattern[i] = bayer_colour(layout->bayer, first_column(layout) + i % 2, i / 2);
	pattern[4] = '\0';
}

static const float *next_float_row(void)
{
	unsigned int height = picture.image->height, y, below;
	char pattern[5];

	if (picture.y == height) {
		picture.y = 0;
		picture.lines_taken = 0;
	}
	y = picture.y++;
	below = y + 1 < height ? y + 1 : y - 1;

	while (picture.lines_taken <= y + (picture.recipe->demosaic && below > y))
		take_line();
	if (!picture.recipe->demosaic)
		return picture.ring[y % 3];

	cropped_pattern(&picture.recipe->layout, pattern);
	demosaic(picture.rgb, (float *[]){
		picture.ring[y ? (y - 1) % 3 : 1], picture.ring[y % 3], picture.ring[below % 3],
	}, picture.image->width, pattern, y);

	return picture.rgb;
}

static uint16_t *next_row(void)
{
	size_t count = (size_t)picture.image->width * picture.image->channels;

	quantise(picture.row, next_float_row(), count);
	for (size_t i = 0; picture.gamma && i < count; i++)
		picture.row[i] = picture.gamma[picture.row[i]];

	return picture.row;
}

static uint16_t *gamma_table(double gamma)
{
	uint16_t *table = zalloc(UINT16_MAX + 1, sizeof(*table));

	for (unsigned int i = 0; i <= UINT16_MAX; i++)
		table[i] = lrint(UINT16_MAX * pow((double)i / UINT16_MAX, 1 / gamma));

	return table;
}

void picture_begin(const struct recipe *recipe, struct image *image)
{
	const struct layout *layout = &recipe->layout;

	*image = (struct image){
		picture_width(layout), layout->height, recipe->demosaic ? 3 : layout->channels,
		.floats = recipe->floats, .gamma = recipe->gamma,
		.next_row = next_row, .next_float_row = next_float_row,
	};
	if (recipe->demosaic && (!*layout->bayer || image->width < 2 || image->height < 2))
		die_usage("--demosaic needs a mosaic, of 2 x 2 pixels or more");
	if (recipe->black_level && layout->black < 2)
		die_usage("--black-level needs two black columns or more: give --black");
	if (!recipe->demosaic)
		cropped_pattern(layout, image->bayer);

	picture.recipe = recipe;
	picture.image = image;
	for (int i = 0; i < 3; i++)
		picture.ring[i] = zalloc(line_samples(layout), sizeof(float));
	picture.rgb = zalloc(3 * image->width, sizeof(float));
	picture.row = zalloc(3 * image->width, sizeof(uint16_t));
	picture.dark = zalloc(line_samples(layout), sizeof(float));
	picture.gamma = recipe->gamma == 1 ? NULL : gamma_table(recipe->gamma);
	black_begin(&picture.black, layout, recipe->bits);
}

const struct clipping *picture_clipping(void)
{
	return &picture.clipping;
}
