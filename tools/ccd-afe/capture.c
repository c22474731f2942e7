// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <endian.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "apply.h"
#include "file.h"
#include "options.h"
#include "picture.h"
#include "stream.h"

static void write_raw(const char *path, const struct image *image);

static const struct format {
	const char *names[3];
	void (*write)(const char *path, const struct image *image);
	/* Viewers expect the whole range; other readers want the converter's codes. */
	bool for_viewers;
} formats[] = {
	{ { "png" }, write_png, true },
	{ { "tiff", "tif" }, write_tiff, true },
	{ { "fits", "fit", "fts" }, write_fits },
	{ { "raw" }, write_raw },
};

/* Where the lines come from: the stream, or a file of what it gave */
static struct {
	FILE *spool;
	uint16_t *line;
	size_t samples;
	uint64_t taken, lines;
} source;

static const struct format *choose_format(const struct options *options)
{
	const char *name = options->format ?: (strrchr(options->output, '.') ?: ".") + 1;

	if (!options->format && !strcmp(options->output, "-"))
		name = "raw";

	for (unsigned int i = 0; i < 3 * ARRAY_SIZE(formats); i++)
		if (formats[i / 3].names[i % 3] && !strcasecmp(formats[i / 3].names[i % 3], name))
			return &formats[i / 3];

	die_usage("\"%s\" names no format: use png, tiff, fits or raw",
		  options->format ?: options->output);
}

static const char *describe_layout(const struct layout *layout, bool with_height)
{
	return fmt("%u%s pixels (%u dummy, %u black, %u trailing) from %s%s%s", layout->width,
		   with_height ? fmt("x%u", layout->height) : "", layout->dummy, layout->black,
		   layout->trailing, layout->channels > 1 ? "three inputs" :
		   fmt("voltage%u", layout->input), *layout->bayer ? " as " : "", layout->bayer);
}

static void check_fit(const char *path, const struct profile *profile, const struct layout *layout)
{
	/* A table of columns serves for any number of lines. */
	bool area = is_for_area(profile);
	const char *theirs = describe_layout(&profile->layout, area);
	const char *ours = describe_layout(layout, area);

	if (strcmp(theirs, ours))
		die("%s is for %s, not for %s", path, theirs, ours);
}

static void add_tag(struct tag **tag, const char *name, const char *value)
{
	char *text = copy(value);

	/* All that every format can carry */
	for (char *c = text; *c; c++)
		if (!isascii(*c) || !isprint(*c))
			*c = '?';
	*(*tag)++ = (struct tag){ name, text };
}

static struct tag *gather_tags(const struct device *dev, const struct options *options,
			       const struct image *image, unsigned int shift)
{
	struct tag *tags = zalloc(dev->num_attrs + 10, sizeof(*tags)), *tag = tags;
	time_t now = time(NULL);
	char date[32];

	strftime(date, sizeof(date), "%Y-%m-%dT%H:%M:%SZ", gmtime(&now));
	add_tag(&tag, "Software", "ccd-afe " CCD_AFE_VERSION);
	add_tag(&tag, "chip", dev->name);
	add_tag(&tag, "captured", date);
	add_tag(&tag, "bits", fmt("%u", dev->bits));
	add_tag(&tag, "sample_shift", fmt("%u", shift));
	add_tag(&tag, "black_level", options->black_level ? "subtracted" : "kept");
	if (options->profile)
		add_tag(&tag, "profile", basename(options->profile));
	if (*image->bayer)
		add_tag(&tag, "bayer", image->bayer);
	for (unsigned int i = 0; i < dev->num_attrs; i++)
		if (strcmp(dev->attrs[i], "overrun_count"))
			add_tag(&tag, dev->attrs[i], get(dev, dev->attrs[i]));

	return tags;
}

static const uint16_t *next_line(void)
{
	const uint16_t *line = source.spool ? source.line : stream_line();

	check_interrupt();
	if (!line)
		die("%s", stream_error());
	if (source.spool && fread(source.line, 2, source.samples, source.spool) != source.samples)
		die("%s: cannot read the scratch file back: %m", file_name());
	progress(source.spool ? "writing" : "capturing", ++source.taken, source.lines);

	return line;
}

static void send_rows(FILE *file, const char *name, const struct image *image, uint64_t rows)
{
	size_t count = (size_t)image->width * image->channels;

	while (rows--) {
		uint16_t *row = image->next_row();

		for (size_t i = 0; i < count; i++)
			row[i] = htole16(row[i]);
		if (fwrite(row, sizeof(*row), count, file) != count)
			die("%s: %m", name);
	}
}

/* All frames go to one file. */
static void write_raw(const char *path, const struct image *image)
{
	FILE *file = path ? fopen(path, "we") : stdout;

	if (!file)
		die("%s: %m", file_name());
	setvbuf(file, zalloc(1, 1 << 20), _IOFBF, 1 << 20);
	send_rows(file, path ? file_name() : "standard output", image, source.lines);
	if (path)
		file_close(file);
}

/* Encoders are slower than the chips, so lines wait on disk. Returns NULL, or why it ended. */
static const char *spool(FILE *file)
{
	const char *error = NULL;
	uint64_t lines;

	for (lines = 0; lines < source.lines; lines++) {
		const uint16_t *line = stream_line();

		if (!line) {
			error = copy(stream_error());
			break;
		}
		if (fwrite(line, 2, source.samples, file) != source.samples)
			die("%s: %m", file_name());
		progress("capturing", lines + 1, source.lines);
	}
	stream_close();
	if (fseek(file, 0, SEEK_SET))
		die("%s: %m", file_name());

	source.spool = file;
	source.lines = lines;
	source.line = zalloc(source.samples, sizeof(*source.line));

	return error;
}

static const char *frame_name(const struct options *options, unsigned int frame)
{
	const char *name = options->output, *dot = strrchr(basename(name), '.') ?: strchr(name, 0);

	if (options->frames < 2)
		return name;

	return fmt("%.*s-%04u%s", (int)(dot - name), name, frame + 1, dot);
}

static void record(const struct device *dev, const struct options *options,
		   const struct format *format, const struct layout *layout,
		   const struct image *image)
{
	bool piped = !strcmp(options->output, "-");
	const char *error, *path;
	unsigned int frames;
	FILE *scratch;

	if (piped && (format->write != write_raw || isatty(STDOUT_FILENO)))
		die_usage("standard output takes only raw samples, and not on a terminal");

	if (format->write == write_raw) {
		path = piped ? NULL : file_begin(options->output);
		stream_open(dev, layout, source.lines, options->buffer);
		write_raw(path, image);
		if (path)
			file_commit();
		return;
	}

	scratch = file_scratch(frame_name(options, 0));
	setvbuf(scratch, zalloc(1, 1 << 20), _IOFBF, 1 << 20);
	stream_open(dev, layout, source.lines, options->buffer);
	error = spool(scratch);

	frames = source.lines / layout->height;
	source.lines = (uint64_t)frames * layout->height;
	for (unsigned int frame = 0; frame < frames; frame++) {
		format->write(file_begin(frame_name(options, frame)), image);
		file_commit();
	}
	if (error)
		die("%s. %s", error, frames ? fmt("The %u whole frames are written", frames) :
					      "Nothing is written");
}

int run_capture(struct device *dev, const struct options *options)
{
	const struct format *format = choose_format(options);
	struct recipe recipe = {
		.bits = dev->bits,
		.black_level = options->black_level,
		.demosaic = options->demosaic,
		.next_line = next_line,
	};
	unsigned int shift = format->for_viewers && !options->profile ? 16 - dev->bits : 0;
	struct options given = *options;
	struct profile profile;
	struct image image;

	if (options->profile) {
		load_profile(dev, options->profile, &profile);
		apply_profile(dev, options->profile, &profile);
		note_settings(dev, &profile);
	}
	apply_settings(dev, options);
	if (options->profile)
		warn_of_changes(dev, options->profile, &profile);

	if (options->profile && is_for_area(&profile) && given.layout.height == NOT_GIVEN)
		given.layout.height = profile.layout.height;
	recipe.layout = choose_layout(dev, &given, options->profile ? &profile.layout : NULL);
	if (options->profile) {
		check_fit(options->profile, &profile, &recipe.layout);
		recipe.correction = profile_correction(&profile);
	} else {
		recipe.correction = plain_correction(&recipe.layout, BIT(shift));
	}

	picture_begin(&recipe, &image);
	image.significant_bits = recipe.black_level || recipe.demosaic ? 16 : 16 - shift;
	image.tags = gather_tags(dev, options, &image, shift);
	source.samples = line_samples(&recipe.layout);
	source.lines = (uint64_t)recipe.layout.height * (options->frames ?: 1);
	record(dev, options, format, &recipe.layout, &image);

	return 0;
}
