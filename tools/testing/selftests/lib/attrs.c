// SPDX-License-Identifier: GPL-2.0-only
/* Attributes, through libiio */

#include <stdlib.h>
#include <string.h>

#include "afe.h"

bool has(const char *name)
{
	struct iio_channel *channel;
	const char *attr;

	return !iio_device_identify_filename(afe.dev, name, &channel, &attr);
}

static struct iio_channel *find(const char *name, const char **attr)
{
	struct iio_channel *channel;

	if (iio_device_identify_filename(afe.dev, name, &channel, attr))
		bail("libiio knows no %s", name);

	return channel;
}

const char *get(const char *name)
{
	const char *attr;
	struct iio_channel *channel = find(name, &attr);
	char value[1024];
	ssize_t ret;

	ret = channel ? iio_channel_attr_read(channel, attr, value, sizeof(value)) :
			iio_device_attr_read(afe.dev, attr, value, sizeof(value));
	if (ret < 0)
		bail("reading %s: %s", name, strerror(-ret));

	return fmt("%s", value);
}

double get_number(const char *name)
{
	return atof(get(name));
}

int try_set(const char *name, const char *value)
{
	const char *attr;
	struct iio_channel *channel = find(name, &attr);
	ssize_t ret;

	ret = channel ? iio_channel_attr_write(channel, attr, value) :
			iio_device_attr_write(afe.dev, attr, value);

	return ret < 0 ? ret : 0;
}

void set(const char *name, const char *value)
{
	int ret = try_set(name, value);

	if (ret)
		bail("writing %s to %s: %s", value, name, strerror(-ret));
}

void set_number(const char *name, double value)
{
	set(name, fmt(value == rint(value) ? "%.0f" : "%.6f", value));
}

const char *in(int channel, const char *attr)
{
	const char *shared = fmt("in_voltage_%s", attr);

	return has(shared) ? shared : fmt("in_voltage%d_%s", channel, attr);
}

static int by_name(const void *a, const void *b)
{
	return strcmp(*(char * const *)a, *(char * const *)b);
}

static void add_name(char **names, const char *name)
{
	for (; *names; names++)
		if (!strcmp(*names, name))
			return;
	*names = strdup(name);
}

char **attribute_names(void)
{
	char **names = calloc(256, sizeof(*names));
	size_t count = 0;

	for (unsigned int i = 0; i < iio_device_get_attrs_count(afe.dev); i++) {
		const char *name = iio_device_get_attr(afe.dev, i);

		/* The driver core's, and those that have tests of their own */
		if (strcmp(name, "waiting_for_supplier") && strncmp(name, "frame_", 6) &&
		    strncmp(name, "timing_", 7) && strcmp(name, "overrun_samples") &&
		    strcmp(name, "shading_table") && strncmp(name, "capture_", 8) &&
		    strncmp(name, "overrun_action", 14) && strcmp(name, "change_count"))
			add_name(names, name);
	}
	for (unsigned int c = 0; c < iio_device_get_channels_count(afe.dev); c++) {
		struct iio_channel *channel = iio_device_get_channel(afe.dev, c);

		for (unsigned int i = 0; i < iio_channel_get_attrs_count(channel); i++) {
			const char *attr = iio_channel_get_attr(channel, i);

			add_name(names, iio_channel_attr_get_filename(channel, attr));
		}
	}

	while (names[count])
		count++;
	qsort(names, count, sizeof(*names), by_name);

	return names;
}

/* A DAC on a real board may bias the sensor, so it is left alone. */
bool is_setting(const char *name)
{
	return has(fmt("%s_available", name)) && (on_virtual_board() || strncmp(name, "out_", 4));
}

char *snapshot(void)
{
	char **names = attribute_names(), *text;
	size_t len;
	FILE *out = open_memstream(&text, &len);

	for (char **name = names; *name; name++) {
		fprintf(out, "%s=%s\n", *name, get(*name));
		free(*name);
	}
	free(names);
	fclose(out);

	return text;
}

unsigned int cached_register(int address)
{
	uint32_t value;
	int ret = iio_device_reg_read(afe.dev, address, &value);

	if (ret)
		bail("reading register %d: %s", address, strerror(-ret));

	return value;
}
