// SPDX-License-Identifier: GPL-2.0-only
/* integration_time, and the attributes that tell a program about the sensor */

#include <linux/device.h>
#include <linux/math64.h>
#include <linux/sysfs.h>
#include <linux/time64.h>

#include "ccd-afe-fpga-sensor.h"
#include "ccd-afe-fpga.h"
#include "ccd-afe-gain.h"

const char *ccd_sensor_attr_name(const struct ccd_sensor *sensor, enum ccd_sensor_attr attr)
{
	static const char * const names[CCD_SENSOR_NUM_ATTRS] = {
		[CCD_SENSOR_ATTR_EXPOSURE] = "integration_time",
		[CCD_SENSOR_ATTR_EXPOSURE_RANGE] = "integration_time_available",
		[CCD_SENSOR_ATTR_FRAME_TIME] = "frame_time",
		[CCD_SENSOR_ATTR_MODEL] = "sensor_model",
		[CCD_SENSOR_ATTR_INPUTS] = "sensor_inputs",
		[CCD_SENSOR_ATTR_CELL] = "sensor_cell",
		[CCD_SENSOR_ATTR_MOSAIC] = "sensor_mosaic",
	};

	if ((attr == CCD_SENSOR_ATTR_CELL && !sensor->cell_size[0]) ||
	    (attr == CCD_SENSOR_ATTR_MOSAIC && !sensor->mosaic))
		return NULL;

	return names[attr];
}

/* Appends @ns as seconds, and then @end. Returns the new length. */
static int ccd_sensor_emit_time(char *buf, int len, u64 ns, const char *end)
{
	u32 rest;
	u64 seconds = div_u64_rem(ns, NSEC_PER_SEC, &rest);

	return len + sysfs_emit_at(buf, len, "%llu.%09u%s", seconds, rest, end);
}

static int ccd_sensor_emit_list(char *buf, int len, const u32 *numbers, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		len += sysfs_emit_at(buf, len, "%u%c", numbers[i], i + 1 < count ? ' ' : '\n');

	return len;
}

int ccd_sensor_attr_read(const struct ccd_fpga *core, enum ccd_sensor_attr attr, char *buf)
{
	const struct ccd_sensor *sensor = core->sensor;
	const u32 *size = sensor->cell_size;
	u64 range[3];
	int len;

	switch (attr) {
	case CCD_SENSOR_ATTR_EXPOSURE:
		return ccd_sensor_emit_time(buf, 0, ccd_fpga_exposure(core, core->exposure_ns),
					    "\n");
	case CCD_SENSOR_ATTR_EXPOSURE_RANGE:
		ccd_fpga_exposure_range(core, range);
		len = ccd_sensor_emit_time(buf, sysfs_emit(buf, "["), range[0], " ");
		len = ccd_sensor_emit_time(buf, len, range[1], " ");
		return ccd_sensor_emit_time(buf, len, range[2], "]\n");
	case CCD_SENSOR_ATTR_FRAME_TIME:
		return ccd_sensor_emit_time(buf, 0, ccd_fpga_frame_time(core), "\n");
	case CCD_SENSOR_ATTR_MODEL:
		return sysfs_emit(buf, "%s\n", sensor->model);
	case CCD_SENSOR_ATTR_INPUTS:
		return ccd_sensor_emit_list(buf, 0, sensor->inputs, sensor->num_inputs);
	case CCD_SENSOR_ATTR_CELL:
		len = sysfs_emit(buf, "%ux%u ", size[0], size[1]);
		return ccd_sensor_emit_list(buf, len, sensor->cell_order, size[0] * size[1]);
	default:
		return sysfs_emit(buf, "%s\n", sensor->mosaic);
	}
}

int ccd_sensor_attr_write(struct ccd_fpga *core, enum ccd_sensor_attr attr, const char *buf)
{
	s64 ns;

	if (attr != CCD_SENSOR_ATTR_EXPOSURE)
		return -EACCES;
	if (ccd_afe_parse_fixed(buf, "s", NSEC_PER_SEC, &ns) || ns < 0 ||
	    !ccd_fpga_can_expose(core, ns))
		return -EINVAL;

	core->exposure_ns = ns;

	return 0;
}
