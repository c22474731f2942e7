/* SPDX-License-Identifier: GPL-2.0-only */
/* What is true of each frame of a capture */
#ifndef CCD_AFE_DESCRIBE_H
#define CCD_AFE_DESCRIBE_H

#include "camera.h"
#include "correct/picture.h"

/* What the options alone tell */
void describe_options(struct header *header, const struct options *options);
/* All but the number and the time, once the device is set up */
int describe_frames(struct header *header, const struct ccd_afe *camera,
		    const struct recipe *recipe);
/*
 * Reads again those settings that another program can change during a capture. Returns
 * the name of one that has changed, "a setting" if only the driver's count shows a change,
 * or NULL. A setting that cannot be read stays.
 */
const char *refresh_settings(struct header *header, const struct device *dev, unsigned int input);

#endif
