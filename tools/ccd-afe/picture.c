// SPDX-License-Identifier: GPL-2.0-only

#include "picture.h"

static struct {
	const struct recipe *recipe;
	const struct image *image;
	/* Line y of the frame is kept in ring[y % 3]. */
	uint16_t *ring[3], *rgb;
	float *dark;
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
	const float *dark = recipe->correction.dark + row;
	const uint16_t *line = recipe->next_line();

	if (recipe->black_level) {
		follow_black(picture.dark, dark, line, layout, recipe->bits);
		dark = picture.dark;
	}
	correct(picture.ring[y % 3], line + first, dark + first,
		recipe->correction.gain + row + first, picture_width(layout) * layout->channels,
		recipe->bits);
}

/* The mosaic as it starts after the crop */
static void cropped_pattern(const struct layout *layout, char pattern[5])
{
	for (int i = 0; i < 4; i++)
		pattern[i] = bayer_colour(layout->bayer, first_column(layout) + i % 2, i / 2);
	pattern[4] = '\0';
}

static uint16_t *next_row(void)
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
	demosaic(picture.rgb, (uint16_t *[]){
		picture.ring[y ? (y - 1) % 3 : 1], picture.ring[y % 3], picture.ring[below % 3],
	}, picture.image->width, pattern, y);

	return picture.rgb;
}

void picture_begin(const struct recipe *recipe, struct image *image)
{
	const struct layout *layout = &recipe->layout;

	*image = (struct image){
		picture_width(layout), layout->height, recipe->demosaic ? 3 : layout->channels,
		.next_row = next_row,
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
		picture.ring[i] = zalloc(line_samples(layout), sizeof(uint16_t));
	picture.rgb = zalloc(3 * image->width, sizeof(uint16_t));
	picture.dark = zalloc(line_samples(layout), sizeof(float));
}
