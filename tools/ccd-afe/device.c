// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "claim.h"
#include "device.h"

static struct change {
	const struct device *dev;
	char *attr, *old;
	struct change *earlier;
} *changes;

struct iio_channel *input_channel(const struct device *dev, unsigned int input)
{
	return iio_device_find_channel(dev->iio, fmt("voltage%u", input), false);
}

const char *input_label(const struct device *dev, unsigned int input)
{
	return get(dev, in(dev, input, "label"));
}

int find_input(const struct device *dev, const char *name)
{
	for (unsigned int i = 0; i < dev->inputs; i++)
		if (!strcasecmp(name, fmt("voltage%u", i)) ||
		    !strcasecmp(name, input_label(dev, i)))
			return i;

	return -1;
}

static void add_attr(struct device *dev, const char *name)
{
	unsigned int place = 0;

	if (ends_with(name, "_available") || !strcmp(name, "waiting_for_supplier") ||
	    !strcmp(name, "capture_count") || !strcmp(name, "capture_running"))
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
static bool describe(struct device *dev)
{
	dev->name = iio_device_get_name(dev->iio);
	if (!dev->name || !input_channel(dev, 0) || !has(dev, in(dev, 0, "mode")) ||
	    !(has(dev, in(dev, 0, "clamp_level")) || has(dev, in(dev, 0, "clamp_mode"))))
		return false;

	while (dev->inputs < MAX_INPUTS && input_channel(dev, dev->inputs))
		dev->inputs++;
	dev->bits = iio_channel_get_data_format(input_channel(dev, 0))->bits;

	for (unsigned int i = 0; i < iio_device_get_attrs_count(dev->iio); i++)
		add_attr(dev, iio_device_get_attr(dev->iio, i));
	for (unsigned int c = 0; c < iio_device_get_channels_count(dev->iio); c++) {
		struct iio_channel *channel = iio_device_get_channel(dev->iio, c);

		for (unsigned int i = 0; i < iio_channel_get_attrs_count(channel); i++) {
			const char *attr = iio_channel_get_attr(channel, i);

			add_attr(dev, iio_channel_attr_get_filename(channel, attr));
		}
	}

	return true;
}

static bool is_called(struct iio_device *iio, const char *name)
{
	return !strcasecmp(name, iio_device_get_name(iio) ?: "") ||
	       !strcmp(name, iio_device_get_id(iio)) ||
	       !strcmp(name, iio_device_get_label(iio) ?: "");
}

struct device *find_devices(const char *uri, const char *name, unsigned int timeout_ms)
{
	struct iio_context *context = uri ? iio_create_context_from_uri(uri) :
					    iio_create_default_context();
	struct device *found;
	unsigned int count = 0;

	if (!context && uri)
		die("cannot reach %s: %m", uri);
	if (!context)
		die("no IIO devices here: %m. For another machine's, give -u ip:HOST");

	found = zalloc(iio_context_get_devices_count(context) + 1, sizeof(*found));
	for (unsigned int i = 0; i < iio_context_get_devices_count(context); i++) {
		struct device dev = {
			context, iio_context_get_device(context, i), .timeout_ms = timeout_ms,
			.remote = strcmp(iio_context_get_name(context), "local"),
		};

		if ((!name || is_called(dev.iio, name)) && describe(&dev))
			found[count++] = dev;
	}
	if (!count && name)
		die("no CCD front end is called %s; \"ccd-afe info\" lists them", name);
	if (!count)
		die("no CCD front end found; dmesg may say why its driver did not bind");

	return found;
}

bool has(const struct device *dev, const char *attr)
{
	struct iio_channel *channel;
	const char *name;

	return !iio_device_identify_filename(dev->iio, attr, &channel, &name);
}

const char *in(const struct device *dev, unsigned int input, const char *attr)
{
	const char *shared = fmt("in_voltage_%s", attr);

	return has(dev, shared) ? shared : fmt("in_voltage%u_%s", input, attr);
}

const char *get(const struct device *dev, const char *attr)
{
	struct iio_channel *channel;
	const char *name;
	char value[1024];
	ssize_t ret;

	ret = iio_device_identify_filename(dev->iio, attr, &channel, &name);
	if (!ret)
		ret = channel ? iio_channel_attr_read(channel, name, value, sizeof(value)) :
				iio_device_attr_read(dev->iio, name, value, sizeof(value));
	if (ret < 0)
		die("cannot read %s: %s", attr, strerror(-ret));

	return fmt("%s", value);
}

double get_number(const struct device *dev, const char *attr, double if_absent)
{
	return has(dev, attr) ? atof(get(dev, attr)) : if_absent;
}

const char *available(const struct device *dev, const char *attr)
{
	const char *name = fmt("%s_available", attr);

	return has(dev, name) ? get(dev, name) : NULL;
}

void parse_range(const char *list, double range[3])
{
	if (sscanf(list, "[%lf %lf %lf]", &range[0], &range[1], &range[2]) == 3)
		return;

	range[0] = atof(list);
	range[1] = 0;
	range[2] = atof(strrchr(list, ' ') ?: list);
}

bool get_range(const struct device *dev, const char *attr, double range[3])
{
	const char *list = available(dev, attr);

	if (!list)
		return false;
	parse_range(list, range);

	return true;
}

static int write_once(const struct device *dev, const char *attr, const char *value)
{
	struct iio_channel *channel;
	const char *name;
	ssize_t ret;

	ret = iio_device_identify_filename(dev->iio, attr, &channel, &name);
	if (!ret)
		ret = channel ? iio_channel_attr_write(channel, name, value) :
				iio_device_attr_write(dev->iio, name, value);

	return ret < 0 ? ret : 0;
}

static int write_when_idle(const struct device *dev, const char *attr, const char *value)
{
	unsigned int tries = 0;
	int ret;

	/* The caller's strings may be fmt()'s, which would not outlast the tries. */
	attr = strdupa(attr);
	value = strdupa(value);
	do
		ret = write_once(dev, attr, value);
	while (ret == -EBUSY && clear_leftover(dev, tries++));

	return ret;
}

int write_attr(const struct device *dev, const char *attr, const char *value)
{
	int ret;

	refuse_if_busy(dev);
	ret = write_when_idle(dev, attr, value);
	if (ret == -EBUSY)
		refuse_if_busy(dev);

	return ret;
}

static const char *number_text(double number)
{
	return fmt(number == rint(number) ? "%.0f" : "%.6f", number);
}

/* The kernel reads a number that is empty or too long as some other number. */
static const char *as_number(const char *value, const double range[3])
{
	char *text = strdupa(value);
	double number;

	if (ends_with(text, "dB"))
		text[strlen(text) - 2] = '\0';
	while (ends_with(text, " "))
		text[strlen(text) - 1] = '\0';

	if (!parse_real(text, &number) || number < range[0] - 1 || number > range[2] + 1)
		return NULL;

	return number_text(number);
}

/* A gain or an offset can be put back alone. Other settings may change what the rest accept. */
static bool is_level(const char *attr)
{
	return ends_with(attr, "_hardwaregain") || ends_with(attr, "_clamp_level") ||
	       strstr(attr, "_calibbias");
}

/* A sweep of levels is undone with one write for each, not step by step. */
static bool is_remembered(const char *attr)
{
	for (struct change *change = changes; change && is_level(change->attr);
	     change = change->earlier)
		if (!strcmp(change->attr, attr))
			return true;

	return false;
}

const char *try_set(const struct device *dev, const char *attr, const char *value)
{
	char *name = strdupa(attr), *wanted = strdupa(value);
	const char *choices = available(dev, name);
	struct change *change = changes;
	double range[3];
	int ret;

	if (!choices)
		return fmt("the %s has no setting %s", dev->name, name);

	if (!is_remembered(name)) {
		change = zalloc(1, sizeof(*change));
		*change = (struct change){ dev, copy(name), copy(get(dev, name)), changes };
	}

	parse_range(choices, range);
	/* The driver takes any rate that the mode allows, and gives the clock's nearest. */
	if (ends_with(name, "sampling_frequency")) {
		range[0] = 1;
		range[2] = 1e9;
	}
	value = *choices == '[' || ends_with(name, "gain") ? as_number(wanted, range) : wanted;
	ret = value ? write_attr(dev, name, value) : -EINVAL;
	if (ret == -EINVAL)
		return fmt("%s does not take \"%s\" now; it offers %s", name, wanted, choices);
	if (ret)
		return fmt("cannot set %s: %s", name, strerror(-ret));
	changes = change;

	return NULL;
}

void set(const struct device *dev, const char *attr, const char *value)
{
	const char *error = try_set(dev, attr, value);

	if (error)
		die("%s", error);
}

void set_number(const struct device *dev, const char *attr, double value)
{
	set(dev, attr, number_text(value));
}

/* Newest first, since a gain belongs to the mode that it was set in */
void undo_changes(void)
{
	bool busy = false;

	for (; changes; changes = changes->earlier) {
		int ret;

		busy = busy || others_capture(changes->dev);
		ret = busy ? -EBUSY : write_when_idle(changes->dev, changes->attr, changes->old);
		if (ret)
			note("cannot put %s back to %s: %s", changes->attr, changes->old,
			     busy ? OTHERS_CAPTURE : strerror(-ret));
	}
}

void keep_changes(void)
{
	changes = NULL;
}
