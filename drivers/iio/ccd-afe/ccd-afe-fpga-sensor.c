// SPDX-License-Identifier: GPL-2.0-only
/* Reads and checks the description of a sensor that the capture core clocks. */

#include <linux/bitfield.h>
#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/property.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "ccd-afe-fpga-sensor.h"
#include "ccd-afe-fpga.h"

#define CCD_SENSOR_MAX_EDGES	16
#define CCD_SENSOR_MAX_PIXELS	32768
#define CCD_SENSOR_MAX_NS	(100 * NSEC_PER_MSEC)

#define ccd_sensor_fault(dev, node, format, ...) \
	dev_err_probe(dev, -EINVAL, "%pfwP: " format "\n", node, ##__VA_ARGS__)

static const char * const ccd_sensor_roles[CCD_SENSOR_PLAIN] = {
	[CCD_SENSOR_ONCE] = "once",
	[CCD_SENSOR_EXPOSURE] = "exposure",
	[CCD_SENSOR_SWEEP] = "sweep",
	[CCD_SENSOR_LINE_SHIFT] = "line-shift",
	[CCD_SENSOR_READOUT] = "readout",
};

/* Returns how many cells it has read: 0 without the property, or an error for more than @max. */
static int ccd_sensor_read_cells(struct fwnode_handle *node, const char *name, u32 *cells, int max)
{
	int count = fwnode_property_count_u32(node, name);

	if (!fwnode_property_present(node, name))
		return 0;
	if (count < 1 || count > max)
		return -EINVAL;

	return fwnode_property_read_u32_array(node, name, cells, count) ?: count;
}

/* The pins that are set in any of a step's states */
static u32 ccd_sensor_any(const struct ccd_sensor_step *step)
{
	u32 pins = 0;

	for (unsigned int i = 0; i < step->num_states; i++)
		pins |= step->states[i].pins;

	return pins;
}

/* And in all of them */
static u32 ccd_sensor_all(const struct ccd_sensor_step *step)
{
	u32 pins = U32_MAX;

	for (unsigned int i = 0; i < step->num_states; i++)
		pins &= step->states[i].pins;

	return pins;
}

static const char *ccd_sensor_check_states(const struct ccd_sensor_step *step, u32 clocks)
{
	u32 any = ccd_sensor_any(step), last = step->states[step->num_states - 1].pins;

	if (any >= 2 * CCD_SENSOR_IN_PIXELS)
		return "a state sets a bit above 21";
	if (any & CCD_SENSOR_CLOCKS & ~clocks)
		return "a state runs a clock that has no edges";

	for (const struct ccd_sensor_state *s = step->states; s < step->states + step->num_states;
	     s++) {
		if (s->pins & CCD_SENSOR_IN_PIXELS ?
		    !s->duration || s->duration > CCD_SENSOR_MAX_PIXELS :
		    s->duration > CCD_SENSOR_MAX_NS)
			return "a state lasts up to 100 ms, or 1 to 32768 pixels";
	}

	switch (step->role) {
	case CCD_SENSOR_EXPOSURE:
		if (step->repeat > 1 || !(last & CCD_SENSOR_EXPOSING))
			return "the exposure runs once, and ends with a state that is exposing";
		return NULL;
	case CCD_SENSOR_SWEEP:
		if (!(ccd_sensor_all(step) & CCD_SENSOR_EXPOSING))
			return "each state of a sweep must be exposing";
		return NULL;
	case CCD_SENSOR_READOUT:
		if (step->repeat > 1 || step->num_states > 1 || !(any & CCD_SENSOR_IN_PIXELS))
			return "the readout is one state, counted in pixels, and runs once";
		return NULL;
	default:
		return NULL;
	}
}

static int ccd_sensor_read_step(struct device *dev, struct fwnode_handle *node,
				struct ccd_sensor_step *step, u32 clocks)
{
	int cells = fwnode_property_count_u32(node, "ccd-afe,states"), ret;
	struct ccd_sensor_state *states;
	const char *text;

	if (cells < 2 || cells % 2)
		return ccd_sensor_fault(dev, node,
					"ccd-afe,states needs pairs of pins and duration");

	states = devm_kcalloc(dev, cells / 2, sizeof(*states), GFP_KERNEL);
	if (!states)
		return -ENOMEM;

	ret = fwnode_property_read_u32_array(node, "ccd-afe,states", (u32 *)states, cells);
	if (ret)
		return ret;

	*step = (struct ccd_sensor_step){ CCD_SENSOR_PLAIN, 1, states, cells / 2 };
	fwnode_property_read_u32(node, "ccd-afe,repeat", &step->repeat);
	if (!step->repeat || step->repeat > CCD_SENSOR_MAX_REPEAT)
		return ccd_sensor_fault(dev, node, "ccd-afe,repeat is not 1 to %d",
					CCD_SENSOR_MAX_REPEAT);

	if (!fwnode_property_read_string(node, "ccd-afe,role", &text)) {
		ret = match_string(ccd_sensor_roles, ARRAY_SIZE(ccd_sensor_roles), text);
		if (ret < 0)
			return ccd_sensor_fault(dev, node, "there is no role \"%s\"", text);
		step->role = ret;
	}

	text = ccd_sensor_check_states(step, clocks);

	return text ? ccd_sensor_fault(dev, node, "%s", text) : 0;
}

static bool ccd_sensor_exposes_once(const struct ccd_sensor *sensor)
{
	const struct ccd_sensor_step *step;
	unsigned int runs = 0;
	u32 before = 0;

	ccd_sensor_for_each_step(step, sensor) {
		/* A second pass shows whatever the others would. */
		for (unsigned int i = 0; i < min(step->repeat, 2U) * step->num_states; i++) {
			u32 now = step->states[i % step->num_states].pins & CCD_SENSOR_EXPOSING;

			runs += now && !before;
			before = now;
		}
	}

	return runs == 1;
}

/* Finds the step of each role, and those of the exposure. */
static const char *ccd_sensor_check_order(struct ccd_sensor *sensor)
{
	const struct ccd_sensor_step *step, *lines;
	enum ccd_sensor_role latest = CCD_SENSOR_ONCE;
	unsigned int states = 0;

	sensor->steady_clocks = CCD_SENSOR_CLOCKS;
	ccd_sensor_for_each_step(step, sensor) {
		states += step->num_states;
		sensor->steady_clocks &= ccd_sensor_all(step);
		if (ccd_sensor_any(step) & CCD_SENSOR_EXPOSING) {
			sensor->first_exposing = sensor->first_exposing ?: step;
			sensor->last_exposing = step;
		}

		if (step->role == CCD_SENSOR_PLAIN)
			continue;
		if (step->role == CCD_SENSOR_ONCE ?
		    step > sensor->steps && step[-1].role != CCD_SENSOR_ONCE :
		    step->role <= latest)
			return "the roles go once, exposure, sweep, line-shift, readout";
		latest = step->role;
		sensor->roles[latest] = step;
	}

	if (states > CCD_SENSOR_MAX_STATES)
		return "it has more than " __stringify(CCD_SENSOR_MAX_STATES) " states";
	if (!sensor->roles[CCD_SENSOR_EXPOSURE] || !sensor->roles[CCD_SENSOR_READOUT])
		return "it needs a step for the exposure and one for the readout";

	lines = sensor->roles[CCD_SENSOR_LINE_SHIFT] ?: sensor->roles[CCD_SENSOR_READOUT];
	if (sensor->first_exposing->role == CCD_SENSOR_ONCE || sensor->last_exposing >= lines)
		return "the exposure must lie after the steps that run once, and before the lines";
	for (step = sensor->first_exposing; step <= sensor->last_exposing; step++)
		if (ccd_sensor_any(step) & CCD_SENSOR_IN_PIXELS)
			return "the steps of the exposure cannot count in pixels";

	return ccd_sensor_exposes_once(sensor) ? NULL : "the exposing states must form one run";
}

/* They go by their names, since an overlay does not keep the order of nodes. */
static int ccd_sensor_read_steps(struct device *dev, struct fwnode_handle *node,
				 struct ccd_sensor *sensor, u32 clocks)
{
	struct fwnode_handle *child;
	unsigned int count = 0;
	const char *objection;
	char name[16];
	int ret;

	fwnode_for_each_child_node(node, child)
		count++;
	if (count > CCD_SENSOR_MAX_STEPS)
		return ccd_sensor_fault(dev, node, "it has more than %d steps",
					CCD_SENSOR_MAX_STEPS);

	for (; sensor->num_steps < count; sensor->num_steps++) {
		snprintf(name, sizeof(name), "step-%u", sensor->num_steps);
		child = fwnode_get_named_child_node(node, name);
		if (!child)
			return ccd_sensor_fault(dev, node, "%s is missing", name);

		ret = ccd_sensor_read_step(dev, child, &sensor->steps[sensor->num_steps], clocks);
		fwnode_handle_put(child);
		if (ret)
			return ret;
	}

	objection = ccd_sensor_check_order(sensor);

	return objection ? ccd_sensor_fault(dev, node, "%s", objection) : 0;
}

/* Returns the clocks that have edges, as a state's bits for them, or an error. */
static int ccd_sensor_read_clocks(struct device *dev, struct fwnode_handle *node,
				  struct ccd_sensor *sensor, unsigned int ticks)
{
	u32 edges[CCD_SENSOR_MAX_EDGES], clocks = 0;
	char name[32];

	for (unsigned int clock = 0; clock < CCD_SENSOR_NUM_CLOCKS; clock++) {
		int count;

		snprintf(name, sizeof(name), "ccd-afe,clock%u-edges", clock);
		count = ccd_sensor_read_cells(node, name, edges, ARRAY_SIZE(edges));
		if (count < 0 || count % 2)
			return ccd_sensor_fault(dev, node, "%s needs 1 to 8 pairs of rise and fall",
						name);

		for (int i = 0; i < count; i += 2) {
			u32 rise = edges[i], fall = edges[i + 1];

			if (rise >= ticks || fall > ticks || rise == fall % ticks)
				return ccd_sensor_fault(dev, node,
							"%s has no pulse from %u to %u of %u ticks",
							name, rise, fall, ticks);

			for (u32 tick = rise; tick != fall % ticks; tick = (tick + 1) % ticks)
				sensor->levels[clock] |= BIT_ULL(tick);
			clocks |= BIT(clock);
		}
	}

	return FIELD_PREP(CCD_SENSOR_CLOCKS, clocks);
}

/* Whether the @count numbers are all different, and below @limit */
static bool ccd_sensor_are_distinct(const u32 *numbers, unsigned int count, unsigned int limit)
{
	u32 seen = 0;

	for (unsigned int i = 0; i < count; i++)
		seen |= numbers[i] < limit ? BIT(numbers[i]) : 0;

	return hweight32(seen) == count;
}

/* What tells a program how the samples make a picture */
static const char *ccd_sensor_read_picture(struct fwnode_handle *node, struct ccd_sensor *sensor)
{
	static const char * const mosaics[] = { "GRBG", "RGGB", "BGGR", "GBRG" };
	u32 *size = sensor->cell_size;
	int count;

	count = ccd_sensor_read_cells(node, "ccd-afe,inputs", sensor->inputs,
				      ARRAY_SIZE(sensor->inputs));
	if (count < 0 ||
	    !ccd_sensor_are_distinct(sensor->inputs, count, ARRAY_SIZE(sensor->inputs)))
		return "ccd-afe,inputs is no list of different inputs";
	sensor->num_inputs = count ?: 1;

	count = ccd_sensor_read_cells(node, "ccd-afe,cell-order", sensor->cell_order,
				      ARRAY_SIZE(sensor->cell_order));
	if (count < 0 || ccd_sensor_read_cells(node, "ccd-afe,cell-size", size, 2) != 2 * !!count ||
	    (u64)size[0] * size[1] != count ||
	    !ccd_sensor_are_distinct(sensor->cell_order, count, count))
		return "ccd-afe,cell-order must name each place of ccd-afe,cell-size once";

	if (!fwnode_property_read_string(node, "ccd-afe,mosaic", &sensor->mosaic) &&
	    match_string(mosaics, ARRAY_SIZE(mosaics), sensor->mosaic) < 0)
		return "ccd-afe,mosaic is none of GRBG, RGGB, BGGR and GBRG";

	return NULL;
}

static int ccd_sensor_read_node(struct device *dev, struct fwnode_handle *node,
				struct ccd_sensor *sensor, unsigned int ticks)
{
	const char *objection;
	int clocks;

	if (fwnode_property_read_string(node, "model", &sensor->model))
		return ccd_sensor_fault(dev, node, "it needs a model");
	if (fwnode_property_read_u32(node, "ccd-afe,rest-pins", &sensor->rest) ||
	    sensor->rest & ~(CCD_SENSOR_SLOW_PINS | CCD_SENSOR_CLOCKS))
		return ccd_sensor_fault(dev, node, "it needs ccd-afe,rest-pins, of 20 bits");
	if (fwnode_property_read_bool(node, "ccd-afe,shutter-active-low"))
		sensor->rest |= CCD_FPGA_SHUTTER;

	sensor->no_reset_level = fwnode_property_read_bool(node, "ccd-afe,no-reset-level");
	sensor->max_pixel_hz = U32_MAX;
	fwnode_property_read_u32(node, "ccd-afe,min-pixel-hz", &sensor->min_pixel_hz);
	fwnode_property_read_u32(node, "ccd-afe,max-pixel-hz", &sensor->max_pixel_hz);
	fwnode_property_read_u32(node, "ccd-afe,min-exposure-ns", &sensor->min_exposure_ns);
	if (sensor->min_pixel_hz > sensor->max_pixel_hz)
		return ccd_sensor_fault(dev, node, "its least pixel rate is above its greatest");

	objection = ccd_sensor_read_picture(node, sensor);
	if (objection)
		return ccd_sensor_fault(dev, node, "%s", objection);

	clocks = ccd_sensor_read_clocks(dev, node, sensor, ticks);

	return clocks < 0 ? clocks : ccd_sensor_read_steps(dev, node, sensor, clocks);
}

const struct ccd_sensor *ccd_sensor_read(struct device *dev, unsigned int ticks)
{
	struct fwnode_handle *node = device_get_named_child_node(dev, "sensor");
	struct ccd_sensor *sensor;
	int ret;

	if (!node)
		return NULL;

	sensor = devm_kzalloc(dev, sizeof(*sensor), GFP_KERNEL);
	ret = sensor ? ccd_sensor_read_node(dev, node, sensor, ticks) : -ENOMEM;
	fwnode_handle_put(node);

	return ret ? ERR_PTR(ret) : sensor;
}
