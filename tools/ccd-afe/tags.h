/* SPDX-License-Identifier: GPL-2.0-only */
/* What a file says about its picture */
#ifndef CCD_AFE_TAGS_H
#define CCD_AFE_TAGS_H

#include "image.h"
#include "options.h"

/* Takes KEY=VALUE apart. Ends the program if no format could carry it as it is. */
struct tag parse_tag(const char *text);
/* Gives @image its tags and its observation. @white_level is a profile's, or 0. */
void describe_image(struct image *image, const struct device *dev, const struct options *options,
		    const struct layout *layout, unsigned int shift, unsigned int white_level);
/* For each frame, in seconds since 1970 */
void date_image(struct image *image, double time);

#endif
