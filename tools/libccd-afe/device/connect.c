// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <string.h>

#include "base/values.h"
#include "claim.h"
#include "connect.h"

/* These watch over a capture, or look up its exposures, and say nothing about the camera. */
static bool is_bookkeeping(const char *name)
{
	static const char * const names[] = {
		"waiting_for_supplier", "capture_count", "capture_running", "exposure_count",
		"exposure_index", "exposure_start", "change_count",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(name, names[i]))
			return true;

	return false;
}

static void add_attr(struct device *dev, const char *name)
{
	unsigned int place = 0;

	if (ends_with(name, "_available") || is_bookkeeping(name))
		return;

	while (place < dev->num_attrs && strcmp(dev->attrs[place], name) < 0)
		place++;
	if (dev->num_attrs == MAX_ATTRS || (dev->attrs[place] && !strcmp(dev->attrs[place], name)))
		return;

	memmove(&dev->attrs[place + 1], &dev->attrs[place],
		(dev->num_attrs++ - place) * sizeof(*dev->attrs));
	dev->attrs[place] = name;
}

/* A front end is known by what its first input offers. */
static bool is_front_end(const struct link_device *chip)
{
	const struct device dev = { .chip = chip };

	return chip->name && chip->inputs && chip->inputs <= MAX_INPUTS && *in(&dev, 0, "mode") &&
	       (*in(&dev, 0, "clamp_level") || *in(&dev, 0, "clamp_mode") ||
		*in(&dev, 0, "clamp_bias"));
}

static bool is_called(const struct link_device *chip, const char *name)
{
	return !strcasecmp(name, chip->name) || !strcasecmp(name, chip->id) ||
	       !strcasecmp(name, chip->label ?: "");
}

/* The scheme goes into lower case, as libiio wants it. */
static int take_uri(struct device *dev, const char *text)
{
	static const char schemes[][8] = { "ip:", "local:", "usb:", "serial:", "xml:" };
	const char *server = getenv("IIOD_REMOTE");
	char *uri = dev->uri;

	*uri = '\0';
	if (!text && !server)
		return 0;

	trim(format_into(uri, sizeof(dev->uri), text ? "%s" : "ip:%s", text ?: server));
	for (unsigned int i = 0; i < ARRAY_SIZE(schemes); i++) {
		if (!strncasecmp(uri, schemes[i], strlen(schemes[i]))) {
			memcpy(uri, schemes[i], strlen(schemes[i]));
			return 0;
		}
	}

	return fail_usage(dev->status, "--uri: \"%s\" does not say how to reach the board: %s%s",
			  uri, "write ip:", uri);
}

static struct link *open_link(const struct device *dev)
{
	struct link *link = NULL;
	int ret = link_open(*dev->uri ? dev->uri : NULL, &link);

	if (ret == -ENOMEM)
		fail(dev->status, ret, "out of memory");
	else if (ret && !*dev->uri)
		fail(dev->status, -ENODEV, "no IIO devices here: %s. For another machine's, %s",
		     strerror(-ret), dev->status->dashes ? "give -u ip:HOST" : "open ip:HOST");
	else if (ret == -EPIPE || ret == -ETIMEDOUT)
		fail(dev->status, -ENOLINK, "cannot reach %s: it does not answer", dev->uri);
	else if (ret)
		fail(dev->status, -ENOLINK, "cannot reach %s: %s%s", dev->uri, strerror(-ret),
		     ret == -ECONNREFUSED ? "; does iiod run there, and on that port?" : "");

	return link;
}

static void adopt(struct device *dev, const struct link_device *chip)
{
	disconnect_device(dev);
	dev->link = chip->link;
	dev->chip = chip;
	dev->name = chip->name;
	dev->inputs = chip->inputs;
	dev->bits = chip->bits;
	for (const struct link_attr *attr = chip->attrs; attr->name; attr++)
		add_attr(dev, attr->name);
}

int connect_device(struct device *dev, const char *uri, const char *name, struct matches *matches)
{
	struct link *link = take_uri(dev, uri) ? NULL : open_link(dev);
	const struct link_device *found = NULL;

	matches->count = 0;
	if (!link)
		return dev->status->error;

	for (const struct link_device *chip = link_devices(link); chip->id; chip++) {
		if (!is_front_end(chip) || (name && !is_called(chip, name)) ||
		    matches->count == MAX_MATCHES)
			continue;
		format_into(matches->ids[matches->count++], sizeof(*matches->ids), "%s", chip->id);
		found = chip;
	}

	if (matches->count == 1) {
		adopt(dev, found);
		return 0;
	}

	link_close(link);
	if (found)
		return fail(dev->status, -ENOTUNIQ, "there are several chips; name one, such as %s",
			    matches->ids[0]);
	if (name)
		return fail(dev->status, -ENODEV,
			    "no CCD front end is called %s; \"ccd-afe info\" lists them", name);

	return fail(dev->status, -ENODEV,
		    "no CCD front end found; dmesg may say why its driver did not bind");
}

int reconnect_device(struct device *dev)
{
	const struct link_device *old = dev->chip, *found = NULL;
	unsigned int capture = dev->claim.count;
	struct link *link = open_link(dev);

	if (!link)
		return dev->status->error;

	/* A reboot may number the devices anew. The old id only decides among equals. */
	for (const struct link_device *chip = link_devices(link); chip->id; chip++)
		if (is_front_end(chip) && !strcmp(chip->name, old->name) &&
		    !strcmp(chip->label ?: "", old->label ?: "") &&
		    (!found || !strcmp(chip->id, old->id)))
			found = chip;

	if (found) {
		adopt(dev, found);
		/* iiod may still have the capture that ran when the link was lost. */
		dev->claim.count = capture;
		claim_end(dev);
		dev->claim.contested = false;
		return 0;
	}
	link_close(link);

	return fail(dev->status, -ENODEV, "%s answers again, but has no %s", dev->uri, old->name);
}

void disconnect_device(struct device *dev)
{
	if (dev->link)
		link_close(dev->link);
	dev->link = NULL;
	dev->num_attrs = 0;
	memset(dev->attrs, 0, sizeof(dev->attrs));
	memset(&dev->claim, 0, sizeof(dev->claim));
}
