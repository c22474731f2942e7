/* SPDX-License-Identifier: GPL-2.0-only */
/* The handle, and what each of its calls does first and last */
#ifndef CCD_AFE_CAMERA_H
#define CCD_AFE_CAMERA_H

#include "correct/profile.h"
#include "device/connect.h"
#include "files/file.h"
#include "options.h"

/* A profile that is in use */
struct calibration {
	char path[PATH_MAX];
	struct profile profile;
	struct correction correction;
	/* NULL until a capture needs them */
	bool *defects;
};

struct ccd_afe {
	struct status status;
	struct events events;
	struct device dev;
	struct matches matches;
	/* The link is new, and the board does not have our settings yet. */
	bool must_redo;

	struct options options;
	unsigned int default_timeout_ms;
	struct pairs tags;
	/* The option "wavelengths", which is too long for the others' room */
	char lines_text[PATH_MAX];
	struct known_lines lines;
	/* The text of an exposure that waits for the camera to be opened, or "auto"; or "" */
	char exposure[SHORT_TEXT];
	struct calibration *calibration;

	/* NULL between captures. The last one may have given all of its frames. */
	struct capture *capture;
	bool completed;
	/* A failure that waits for the next call, since rows came before it */
	struct status delayed;
	/* The file that is being written */
	struct file file;
	/* What ccd_afe_get() returns */
	char answer[PATH_MAX];
};

/* This opens the body of each call that can fail. */
#define BEGIN_CALL(camera)	IN_C_LOCALE_AFTER(clear_status(&(camera)->status))
/* Returns the call's error. A cancel has done its work once it is reported. */
int end_call(struct ccd_afe *camera);

/* Fails unless the camera is open. Between captures, it mends a lost link. */
int need_link(struct ccd_afe *camera);
/* Also fails while a capture runs, and leaves no provisional change behind. */
int need_idle(struct ccd_afe *camera);

/* The profile whose table corrects the frames, or NULL */
static inline struct calibration *table_in_use(const struct ccd_afe *camera)
{
	struct calibration *calibration = camera->calibration;

	return calibration && calibration->profile.rows && !camera->options.uncorrected ?
	       calibration : NULL;
}

/* amend.c: the options' facts outweigh the profile's. */
struct sensor_facts known_facts(const struct ccd_afe *camera);
/* Fails if the profile's wavelengths are in use, and are for a picture that begins elsewhere. */
int check_columns(struct ccd_afe *camera, const struct layout *layout);

/* settings.c: writes an exposure that was set before the camera was open. */
int write_exposure(struct ccd_afe *camera);
bool meters_exposure(const struct ccd_afe *camera);
void drop_calibration(struct ccd_afe *camera);

#endif
