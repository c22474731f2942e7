/* SPDX-License-Identifier: GPL-2.0-only */
/* Between a profile and a chip. These end the program on an error. */
#ifndef CCD_AFE_APPLY_H
#define CCD_AFE_APPLY_H

#include "device.h"
#include "profile.h"

void load_profile(const struct device *dev, const char *path, struct profile *profile);
void apply_profile(const struct device *dev, const char *path, const struct profile *profile);
/* Replaces the profile's settings with all of the chip's. */
void note_settings(const struct device *dev, struct profile *profile);
/* After note_settings() */
void warn_of_changes(const struct device *dev, const char *path, const struct profile *profile);
/* Has the chip do the profile's correction, through the capture core's table. */
void put_in_chip(const struct device *dev, const struct profile *profile);

#endif
