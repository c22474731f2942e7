// SPDX-License-Identifier: GPL-2.0-only

#include <string.h>

#include "file.h"
#include "lines.h"
#include "record.h"
#include "stream.h"
#include "tags.h"

/* Where the lines come from: the stream, or a file of what it gave */
static struct {
	FILE *spool;
	const uint16_t *first;
	uint16_t *line;
	size_t samples;
	uint64_t taken, lines;
} source;

static unsigned int frames_of(const struct recording *recording)
{
	return recording->options->frames ?: 1;
}

static void widen_buffer(FILE *file)
{
	setvbuf(file, zalloc(1, 1 << 20), _IOFBF, 1 << 20);
}

static void open_source(struct recording *recording, const uint16_t *(*next_line)(void))
{
	const struct layout *layout = &recording->recipe.layout;

	source.samples = line_samples(layout);
	source.lines = (uint64_t)layout->height * frames_of(recording);
	recording->recipe.next_line = next_line;
	lines_open(recording->dev, recording->options, layout, frames_of(recording));
}

static const uint16_t *streamed_line(void)
{
	const uint16_t *line = source.first;

	source.first = NULL;
	if (line)
		return line;

	line = lines_next();
	check_interrupt();
	if (!line)
		die("%s", stream_error());
	progress("capturing", ++source.taken, source.lines);

	return line;
}

void record_stream(struct recording *recording,
		   bool (*send)(FILE *file, const struct image *image))
{
	bool piped = !strcmp(recording->options->output, "-");
	FILE *file = piped ? stdout : fopen(file_begin(recording->options->output), "we");

	if (!file)
		die("%s: %m", file_name());
	widen_buffer(file);

	open_source(recording, streamed_line);
	for (unsigned int frame = 0; frame < frames_of(recording); frame++) {
		/* A frame's time is known once its first line has come. */
		source.first = streamed_line();
		date_image(&recording->image, stream_time());
		if (!send(file, &recording->image))
			die("%s: %m", piped ? "standard output" : file_name());
	}
	stream_close();

	if (!piped) {
		file_close(file);
		file_commit();
	}
}

static void read_back(void *data, size_t size)
{
	check_interrupt();
	if (!fread(data, size, 1, source.spool))
		die("%s: cannot read the scratch file back: %m", file_name());
}

static const uint16_t *spooled_line(void)
{
	read_back(source.line, source.samples * sizeof(*source.line));
	progress("writing", ++source.taken, source.lines);

	return source.line;
}

/*
 * Encoders are slower than the chips, so lines wait on disk, each frame behind its
 * time. Returns NULL, or why the capture ended early.
 */
static const char *spool(unsigned int height)
{
	const char *error = NULL;
	uint64_t lines;

	for (lines = 0; lines < source.lines; lines++) {
		const uint16_t *line = lines_next();
		double time = line && lines % height == 0 ? stream_time() : 0;

		if (!line) {
			error = copy(stream_error());
			break;
		}
		if ((lines % height == 0 && !fwrite(&time, sizeof(time), 1, source.spool)) ||
		    !fwrite(line, source.samples * sizeof(*line), 1, source.spool))
			die("%s: %m", file_name());
		progress("capturing", lines + 1, source.lines);
	}
	stream_close();
	if (fseek(source.spool, 0, SEEK_SET))
		die("%s: %m", file_name());

	source.lines = lines - lines % height;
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

void record_files(struct recording *recording,
		  void (*write)(const char *path, const struct image *image))
{
	unsigned int height = recording->recipe.layout.height, frames;
	const char *error;
	double time;

	source.spool = file_scratch(frame_name(recording->options, 0));
	widen_buffer(source.spool);
	open_source(recording, spooled_line);
	error = spool(height);

	frames = source.lines / height;
	for (unsigned int frame = 0; frame < frames; frame++) {
		read_back(&time, sizeof(time));
		date_image(&recording->image, time);
		write(file_begin(frame_name(recording->options, frame)), &recording->image);
		file_commit();
	}
	if (error)
		die("%s. %s", error, frames ? fmt("The %u whole frames are written", frames) :
					      "Nothing is written");
}
