// SPDX-License-Identifier: GPL-2.0-only
/* The attributes that tell a reader whether its capture is whole, and its own */

#include <linux/device.h>
#include <linux/iio/sysfs.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "ccd-afe-backend.h"
#include "ccd-afe-buffer.h"
#include "ccd-afe-stream.h"
#include "ccd-afe.h"

/* By &ccd_afe.stop_at_break */
static const char * const ccd_afe_overrun_actions[] = { "count", "stop" };

static struct ccd_afe *ccd_afe_of(struct device *dev)
{
	return iio_priv(dev_to_iio_dev(dev));
}

static ssize_t overrun_count_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ccd_afe *afe = ccd_afe_of(dev);
	unsigned int count = 0;

	if (ccd_afe_can_capture(afe))
		count = READ_ONCE(ccd_afe_buffer_stream(afe->buffer)->ring.breaks);
	if (afe->generator)
		count += afe->generator->overflows(afe->generator);

	return sysfs_emit(buf, "%u\n", count);
}
static DEVICE_ATTR_RO(overrun_count);

static ssize_t overrun_action_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ccd_afe *afe = ccd_afe_of(dev);

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%s\n", ccd_afe_overrun_actions[afe->stop_at_break]);
}

static ssize_t overrun_action_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t len)
{
	struct ccd_afe *afe = ccd_afe_of(dev);
	int index = sysfs_match_string(ccd_afe_overrun_actions, buf);

	if (index < 0)
		return index;

	guard(mutex)(&afe->lock);

	if (afe->capturing)
		return -EBUSY;

	afe->stop_at_break = index;

	return len;
}
static DEVICE_ATTR_RW(overrun_action);
static IIO_CONST_ATTR(overrun_action_available, "count stop");

static ssize_t capture_count_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ccd_afe *afe = ccd_afe_of(dev);

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%u\n", afe->captures);
}
static DEVICE_ATTR_RO(capture_count);

static ssize_t change_count_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ccd_afe *afe = ccd_afe_of(dev);

	guard(mutex)(&afe->lock);

	return sysfs_emit(buf, "%u\n", afe->changes);
}
static DEVICE_ATTR_RO(change_count);

static ssize_t capture_running_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ccd_afe *afe = ccd_afe_of(dev);

	return sysfs_emit(buf, "%d\n",
			  ccd_afe_can_capture(afe) && ccd_afe_buffer_is_in_use(afe->buffer));
}
static DEVICE_ATTR_RO(capture_running);

static struct attribute *ccd_afe_status_attrs[] = {
	&dev_attr_overrun_count.attr,
	&dev_attr_overrun_action.attr,
	&iio_const_attr_overrun_action_available.dev_attr.attr,
	&dev_attr_capture_count.attr,
	&dev_attr_capture_running.attr,
	&dev_attr_change_count.attr,
	NULL
};

/* The IIO core asks about the channels' attributes too. */
static umode_t ccd_afe_attr_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	for (struct attribute **ours = ccd_afe_status_attrs; *ours; ours++)
		if (attr == *ours && !ccd_afe_of(kobj_to_dev(kobj))->buffer)
			return 0;

	return attr->mode;
}

const struct attribute_group ccd_afe_attrs = {
	.attrs = ccd_afe_status_attrs,
	.is_visible = ccd_afe_attr_visible,
};
EXPORT_SYMBOL_CCD_AFE(ccd_afe_attrs);
