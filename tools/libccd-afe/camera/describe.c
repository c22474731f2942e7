// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "describe.h"

void describe_options(struct header *header, const struct options *options)
{
	*header = (struct header){
		.floats = options->floats, .black_level = options->black_level,
		.filled = options->fill_defects, .demosaiced = options->wish.demosaic,
		.gamma = options->gamma, .dpi = { options->dpi[0], options->dpi[1] },
		.pedestal = options->pedestal,
	};
}

/* These count faults of the capture before this one. */
static bool is_stale(const char *attr)
{
	return !strcmp(attr, "overrun_count") || !strcmp(attr, "overrun_samples") ||
	       !strcmp(attr, "frame_triggers_missed");
}

static double noted(const struct header *header, const char *attr, double if_absent)
{
	for_each_pair(key, header->settings, header->settings_size)
		if (!strcmp(key, attr))
			return atof(next_text(key));

	return if_absent;
}

static void take_levels(struct header *header, const struct device *dev, unsigned int input)
{
	header->gain = noted(header, in(dev, input, "hardwaregain"), NAN);
	header->offset = noted(header, in(dev, input, offset_attr(dev)), NAN);
}

static const char *frame_type(const struct header *header, const struct device *dev)
{
	double range[3];

	if (noted(header, "shutter_en", 1))
		return "Light";

	return get_range(dev, "integration_time", range) && header->exposure <= range[0] ? "Bias" :
											   "Dark";
}

static void describe_geometry(struct header *header, const struct ccd_afe *camera,
			      const struct recipe *recipe)
{
	const struct layout *layout = &recipe->layout;
	double size[2] = { NAN, NAN };

	header->width = layout->across.count;
	header->height = layout->down.count;
	header->channels = image_channels(recipe);
	if (!recipe->demosaic)
		image_bayer(header->bayer, layout);

	header->is_part = camera->options.wish.region.width || layout->top;
	header->origin_x = origin_x(layout);
	header->origin_y = origin_y(layout);
	header->binning_x = layout->across.factor;
	header->binning_y = layout->averaged ? 1 :
			    layout->down.factor * noted(header, "frame_binning", 1);
	header->averaged = layout->averaged ? layout->down.factor : 1;
	read_pixel_size(&camera->dev, size);
	header->pixel_width = size[0] * header->binning_x;
	header->pixel_height = size[1] * header->binning_y;
}

/* The table's mean gain in the picture, and the lowest sample that @limit gives there */
static void survey_table(const struct recipe *recipe, double limit, double *mean_gain,
			 double *lowest)
{
	const struct correction *table = &recipe->correction;
	const struct layout *layout = &recipe->layout;
	size_t first = (size_t)first_column(layout) * layout->channels, count = 0;
	size_t samples = (size_t)picture_width(layout) * layout->channels;
	double sum = 0;

	*lowest = INFINITY;
	for (size_t row = 0; row < table->rows; row++) {
		const float *gain = table->gain + row * line_samples(layout) + first;
		const float *dark = table->dark + row * line_samples(layout) + first;

		for (size_t i = 0; i < samples; i++) {
			if (gain[i] && dark[i] < limit)
				*lowest = fmin(*lowest, (limit - dark[i]) * gain[i]);
			sum += gain[i];
			count += gain[i] > 0;
		}
	}
	*mean_gain = sum / count;
}

/* The millivolts in a code, or 0 unless all of the picture's inputs agree on them */
static double shared_scale(const struct header *header, const struct device *dev,
			   const struct layout *layout)
{
	double scale = noted(header, in(dev, layout->input, "scale"), 0);

	for (unsigned int i = 0; i < 4 * layout->channels; i++)
		if (fabs(noted(header, in(dev, input_of(layout, i / 2, i % 2), "scale"), 0) -
			 scale) > 0.02 * scale)
			return 0;

	return scale;
}

static double in_file(const struct recipe *recipe, double sample)
{
	sample = sample * bin_size(&recipe->layout) + recipe->pedestal;

	return recipe->floats || isnan(sample) ? sample : fmin(sample, UINT16_MAX);
}

static void describe_range(struct header *header, const struct ccd_afe *camera,
			   const struct recipe *recipe, const struct sensor_facts *facts)
{
	const struct calibration *table = table_in_use(camera);
	double full = BIT(recipe->bits) - 1, saturation = recipe->well ?: full, gain = 1;
	double scale = shared_scale(header, &camera->dev, &recipe->layout);
	double electrons = facts->electrons_per_mv;

	if (table && (facts->full_well_mv || electrons))
		survey_table(recipe, saturation, &gain, &saturation);
	else if (recipe->black_level && facts->full_well_mv)
		saturation -= to_code(&camera->dev, recipe->layout.input, 0);
	if (((table || recipe->black_level) && !facts->full_well_mv) || isinf(saturation))
		saturation = NAN;
	/* A table gives each colour a gain of its own. */
	if (table && (*recipe->layout.bayer || recipe->layout.channels > 1))
		scale = 0;

	header->bits = recipe->bits;
	header->shift = recipe->shift;
	header->headroom = headroom(recipe);
	header->white = in_file(recipe, table ? table->profile.white_level : full);
	header->saturation = floor(in_file(recipe, saturation));
	header->electrons_per_code = electrons && scale ? electrons * scale / gain : NAN;
	header->full_well = electrons && facts->full_well_mv ? electrons * facts->full_well_mv :
							       NAN;
}

static void describe_wavelengths(struct header *header, const struct ccd_afe *camera,
				 const struct layout *layout, const struct known_lines *lines)
{
	const struct device *dev = &camera->dev;

	if (lines->count && *header->bayer && header->binning_x > 1)
		fail_usage(dev->status, "--wavelengths: a mosaic's binned columns have none");
	if (lines->count &&
	    !fit_dispersion(lines, picture_width(layout), &header->dispersion, dev->status) &&
	    camera->lines.count)
		tell_residuals(lines, &header->dispersion, dev->events);
}

int describe_frames(struct header *header, const struct ccd_afe *camera,
		    const struct recipe *recipe)
{
	const struct options *options = &camera->options;
	const struct sensor_facts facts = known_facts(camera);
	const struct device *dev = &camera->dev;

	describe_options(header, options);
	header->floats = recipe->floats;
	if (has(dev, "change_count"))
		strscpy(header->change_count, get(dev, "change_count"));
	for (unsigned int i = 0; i < dev->num_attrs; i++)
		if (!is_stale(dev->attrs[i]))
			note_setting(header, dev->attrs[i], get(dev, dev->attrs[i]));

	strscpy(header->chip, dev->name);
	if (camera->calibration && !options->uncorrected)
		strscpy(header->profile, basename(camera->calibration->path));
	header->exposure = noted(header, "integration_time", NAN);
	strscpy(header->type, *options->type ? options->type : frame_type(header, dev));
	take_levels(header, dev, recipe->layout.input);
	describe_geometry(header, camera, recipe);
	describe_range(header, camera, recipe, &facts);
	describe_wavelengths(header, camera, &recipe->layout, &facts.lines);

	return dev->status->error;
}

/* The driver refuses all other writes during a capture. */
static bool can_change(const char *attr)
{
	return (is_level(attr) && !ends_with(attr, "_time") && !ends_with(attr, "_scale")) ||
	       ends_with(attr, "_test_pattern") ||
	       (!strncmp(attr, "out_", 4) && ends_with(attr, "_raw"));
}

/*
 * Reads the settings that can change, or with @all the others too. Names the first of the
 * former that has changed in @changed. Returns whether each could be read.
 */
static bool refresh(struct header *header, const struct device *dev, bool all,
		    const char **changed)
{
	char value[MAX_VALUE];
	bool whole = true;

	for (unsigned int i = 0; i < dev->num_attrs; i++) {
		const char *attr = dev->attrs[i];

		if (all ? is_stale(attr) : !can_change(attr))
			continue;
		if (link_read(dev->chip, attr, value, sizeof(value)))
			whole = false;
		else if (note_setting(header, attr, value) && can_change(attr) && !*changed)
			*changed = attr;
	}

	return whole;
}

const char *refresh_settings(struct header *header, const struct device *dev, unsigned int input)
{
	char count[sizeof(header->change_count)];
	bool counted = !link_read(dev->chip, "change_count", count, sizeof(count));
	const char *changed = NULL;

	if (counted && !strcmp(count, header->change_count))
		return NULL;
	if (!counted)
		refresh(header, dev, false, &changed);
	if (!counted && !changed)
		return NULL;

	/* Others follow from those that can change, as a scale does from a gain. */
	if (refresh(header, dev, true, &changed) && counted)
		strscpy(header->change_count, count);
	take_levels(header, dev, input);
	/* These were worked out for the earlier levels. */
	if (changed) {
		header->electrons_per_code = NAN;
		if (header->saturation != header->white)
			header->saturation = NAN;
	}

	return changed ?: "a setting";
}
