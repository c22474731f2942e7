/* SPDX-License-Identifier: GPL-2.0-only */
/* What a file says about its picture */
#ifndef CCD_AFE_HEADER_H
#define CCD_AFE_HEADER_H

#include "correct/wavelengths.h"

#define MAX_SETTINGS_BYTES	8192

/* It holds no pointer, so it can be copied, or wait on a disk. */
struct header {
	unsigned int width, height, channels;
	/* The chip's bits, how far its codes are shifted up, and how far they could be */
	unsigned int bits, shift, headroom;
	bool floats, black_level, filled, demosaiced;
	/* The image is a region, and not the sensor's whole picture. */
	bool is_part;
	/* The mosaic at the top left, the profile's file, and the kind of frame, as in "Dark" */
	char chip[64], bayer[5], profile[SHORT_TEXT], type[8];
	/* A setting that was changed while this frame may have been on its way, or "" */
	char changed[64];
	/* The driver's change_count from before the settings were read, or "" */
	char change_count[16];
	/* Across and down; 0 if not known */
	double gamma, dpi[2];

	/* As ccd_afe_frame_number() has them. One that is not known is NAN. */
	double number, time, exposure, gain, offset;
	double binning_x, binning_y, origin_x, origin_y, pixel_width, pixel_height;
	double saturation, white, pedestal, electrons_per_code, full_well, averaged;
	struct dispersion dispersion;

	/* The driver's attributes, as pairs */
	size_t settings_size;
	char settings[MAX_SETTINGS_BYTES];
};

/* Where the middle of an image's column lies in the unbinned picture */
static inline double pixel_of(const struct header *header, unsigned int column)
{
	return (header->origin_x + column + 0.5) * header->binning_x - 0.5;
}

/* Pairs are keys and values in turn, each with its terminating 0. */
struct pairs {
	char *text;
	size_t size;
};

static inline const char *next_text(const char *text)
{
	return text + __builtin_strlen(text) + 1;
}

#define for_each_pair(key, pairs, size)                             \
	for (const char *(key) = (pairs); (key) < (pairs) + (size); \
	     (key) = next_text(next_text(key)))

/* Gives an attribute its value, or adds it. Returns false if that was its value already. */
bool note_setting(struct header *header, const char *attr, const char *value);
/* Adds KEY=VALUE to a user's tags. Fails if no format could carry it as it is. */
int add_user_tag(struct pairs *users, const char *text, struct status *status);

struct tag {
	const char *name, *value;
	/* It comes from the user, and stays text whatever it looks like. */
	bool users;
};

/*
 * The tags of a file, up to one with no name. They point into @header and @users, and the
 * caller frees them. Fails if one of the user's would take the place of one of ours.
 */
struct tag *make_tags(const struct header *header, const struct pairs *users,
		      struct status *status);
/* The header's time in UTC, to the microsecond and without a zone */
const char *date_text(const struct header *header, char text[SHORT_TEXT]);

#endif
