// SPDX-License-Identifier: GPL-2.0-only

#include <endian.h>

#include "correct.h"

/* Written so that the compiler makes vector code of it */
void correct(uint16_t *restrict out, const uint16_t *restrict in, const float *restrict dark,
	     const float *restrict gain, size_t count, unsigned int bits)
{
	uint16_t mask = BIT(bits) - 1;

	for (size_t i = 0; i < count; i++) {
		int value = ((le16toh(in[i]) & mask) - dark[i]) * gain[i] + 0.5F;

		value = value < 0 ? 0 : value;
		out[i] = value > UINT16_MAX ? UINT16_MAX : value;
	}
}

/* Even and odd columns often leave the sensor by different registers, so each has its own. */
void follow_black(float *out, const float *dark, const uint16_t *line,
		  const struct layout *layout, unsigned int bits)
{
	unsigned int period = 2 * layout->channels;

	for (unsigned int phase = 0; phase < period; phase++) {
		size_t first = (size_t)layout->dummy * layout->channels + phase;
		double sum = 0, count = 0;

		for (size_t i = first; i < first_column(layout) * layout->channels; i += period) {
			sum += le16toh(line[i]) % BIT(bits) - dark[i];
			count++;
		}
		for (size_t i = first; i < line_samples(layout); i += period)
			out[i] = dark[i] + sum / count;
	}
}

/* A missing colour is the mean of the neighbours that have it. Edges are mirrored. */
void demosaic(uint16_t *rgb, uint16_t * const rows[3], unsigned int width, const char *pattern,
	      unsigned int y)
{
	for (unsigned int x = 0; x < width; x++) {
		unsigned int columns[] = { x ? x - 1 : 1, x, x + 1 < width ? x + 1 : x - 1 };

		for (int c = 0; c < 3; c++) {
			bool own = bayer_colour(pattern, x, y) == "RGB"[c];
			unsigned int sum = 0, count = 0;

			for (int i = 0; i < 9 && !own; i++) {
				unsigned int column = columns[i % 3];

				if (bayer_colour(pattern, column, y + 1 + i / 3) != "RGB"[c])
					continue;
				sum += rows[i / 3][column];
				count++;
			}
			*rgb++ = own ? rows[1][x] : (sum + count / 2) / count;
		}
	}
}
