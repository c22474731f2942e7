// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>

#include "capture.h"
#include "device/changes.h"
#include "device/claim.h"

struct ccd_afe *ccd_afe_new(void)
{
	struct ccd_afe *camera = calloc(1, sizeof(*camera));

	if (!camera)
		return NULL;
	if (events_open(&camera->events)) {
		free(camera);
		return NULL;
	}

	camera->dev.status = &camera->status;
	camera->dev.events = &camera->events;
	default_options(&camera->options);

	return camera;
}

int ccd_afe_open(struct ccd_afe *camera, const char *uri, const char *device)
{
	/* It may be one that ccd_afe_list() gave. */
	const char *name = device ? fmt("%s", device) : NULL;

	BEGIN_CALL(camera);
	ccd_afe_close(camera);
	if (!read_default_timeout(&camera->default_timeout_ms, &camera->status) &&
	    !connect_device(&camera->dev, uri, name, &camera->matches) && write_exposure(camera))
		ccd_afe_close(camera);

	return end_call(camera);
}

void ccd_afe_close(struct ccd_afe *camera)
{
	struct device *dev = &camera->dev;

	IN_C_LOCALE;
	end_capture(camera);
	/* The board may be back, and still have our settings. */
	if (dev->changes && link_is_lost(dev->link)) {
		dev->status = &(struct status){ };
		reconnect_device(dev);
		dev->status = &camera->status;
	}
	undo_changes(&camera->dev);
	disconnect_device(&camera->dev);
	drop_calibration(camera);
	camera->must_redo = false;
	camera->completed = false;
	clear_status(&camera->delayed);
}

void ccd_afe_free(struct ccd_afe *camera)
{
	if (!camera)
		return;

	ccd_afe_close(camera);
	events_close(&camera->events);
	free(camera->tags.text);
	free(camera);
}

const char *ccd_afe_error(const struct ccd_afe *camera)
{
	return camera->status.message;
}

void ccd_afe_set_listener(struct ccd_afe *camera, ccd_afe_listener *listener, void *data)
{
	pthread_mutex_lock(&camera->events.lock);
	camera->events.listener = listener;
	camera->events.data = data;
	pthread_mutex_unlock(&camera->events.lock);
}

void ccd_afe_cancel(struct ccd_afe *camera)
{
	cancel(&camera->events);
}

void ccd_afe_abandon(struct ccd_afe *camera, ccd_afe_listener *listener, void *data)
{
	if (listener)
		list_changes(&camera->dev, listener, data);
	file_abandon(&camera->file);
}

int end_call(struct ccd_afe *camera)
{
	if (camera->status.error == -ECANCELED)
		forget_cancel(&camera->events);

	return camera->status.error;
}

int need_link(struct ccd_afe *camera)
{
	struct device *dev = &camera->dev;

	if (!dev->link)
		return fail(&camera->status, -ENOTCONN, "no camera is open");
	if (is_capturing(camera))
		return 0;

	end_capture(camera);
	if (link_is_lost(dev->link)) {
		if (reconnect_device(dev))
			return camera->status.error;
		camera->must_redo = dev->changes;
	}
	dev->timeout_ms = timeout_or(&camera->options, camera->default_timeout_ms);
	link_set_patience(dev->link, 2 * dev->timeout_ms);
	if (camera->must_redo) {
		int ret = redo_changes(dev);

		/* A value that the board now refuses is reported once. */
		camera->must_redo = ret == -EBUSY || link_is_lost(dev->link);
	}

	return camera->status.error;
}

int need_idle(struct ccd_afe *camera)
{
	struct device *dev = &camera->dev;
	int ret;

	if (is_capturing(camera))
		return fail(&camera->status, -EBUSY, "a capture is running: stop it first");

	ret = need_link(camera) ?: roll_back(dev);
	if (ret && !refuse_if_busy(dev))
		fail_system(&camera->status, ret, "cannot put the last capture's settings back: %s",
			    error_text(dev, ret));

	return camera->status.error;
}
