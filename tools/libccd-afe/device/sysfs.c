// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "sysfs.h"

static const char * const names[OPEN_ATTRS] = {
	"overrun_count", "capture_running", "capture_count", "change_count",
};

void sysfs_open(struct open_attrs *attrs, const char *device_id)
{
	sysfs_close(attrs);
	for (int i = 0; i < OPEN_ATTRS; i++)
		attrs->fds[i] = open(fmt("/sys/bus/iio/devices/%s/%s", device_id, names[i]),
				     O_RDONLY | O_CLOEXEC);
	attrs->open = true;
}

bool sysfs_read(const struct open_attrs *attrs, const char *name, char *value, size_t size)
{
	ssize_t len = 0;

	/* A read from the file's start makes sysfs ask the driver again. */
	for (int i = 0; attrs->open && i < OPEN_ATTRS; i++)
		if (attrs->fds[i] >= 0 && !strcmp(name, names[i]))
			len = pread(attrs->fds[i], value, size, 0);
	if (len <= 0 || value[len - 1] != '\n')
		return false;
	value[len - 1] = '\0';

	return true;
}

void sysfs_close(struct open_attrs *attrs)
{
	for (int i = 0; attrs->open && i < OPEN_ATTRS; i++)
		if (attrs->fds[i] >= 0)
			close(attrs->fds[i]);
	attrs->open = false;
}
