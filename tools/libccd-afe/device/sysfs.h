/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The attributes that are read after each block. libiio opens the file for each read, so on this
 * machine they are kept open during a capture.
 */
#ifndef CCD_AFE_SYSFS_H
#define CCD_AFE_SYSFS_H

#include "base/util.h"

#define OPEN_ATTRS	4

struct open_attrs {
	bool open;
	int fds[OPEN_ATTRS];
};

void sysfs_open(struct open_attrs *attrs, const char *device_id);
/* Returns false if libiio has to read @name, which then also tells what is wrong. */
bool sysfs_read(const struct open_attrs *attrs, const char *name, char *value, size_t size);
void sysfs_close(struct open_attrs *attrs);

#endif
