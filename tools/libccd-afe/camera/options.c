// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/values.h"
#include "options.h"

#define MAX_LINE_DISTANCE	1024
#define USUAL_TIMEOUT_MS	5000
#define MAX_TIMEOUT_MS		1000000000

struct parser {
	struct options *options;
	const struct option *option;
	struct status *status;
};

struct option {
	const char *name;
	void (*parse)(const struct parser *parser, char *text);
	/* Where a plain value goes, and a number's range */
	size_t offset;
	unsigned int min, max;
};

static void *value_of(const struct parser *parser)
{
	return (void *)parser->options + parser->option->offset;
}

static unsigned int whole(const struct parser *parser, const char *text, const struct unit *units,
			  unsigned int min, unsigned int max)
{
	unsigned int value = min;
	char room[SHORT_TEXT];
	const char *why = parse_count(text, units, min, max, &value, room);

	if (why)
		fail_usage(parser->status, "--%s: \"%s\" is not a number from %u to %u: %s",
			   parser->option->name, text, min, max, why);

	return value;
}

static double real(const struct parser *parser, const char *text, const struct unit *units,
		   double min, double max)
{
	char room[SHORT_TEXT];
	double value;
	const char *why = parse_quantity(text, units, &value, room);

	if (!why && value >= min && value <= max)
		return value;

	fail_usage(parser->status, "--%s: \"%s\" is not a number from %g to %g: %s",
		   parser->option->name, text, min, max, why ?: "it is out of range");

	return min;
}

static void parse_number(const struct parser *parser, char *text)
{
	const struct option *option = parser->option;
	bool is_time = option->offset == offsetof(struct options, timeout_ms);

	*(unsigned int *)value_of(parser) = whole(parser, text, is_time ? milliseconds : no_units,
						  option->min, option->max);
}

static void parse_positive(const struct parser *parser, char *text)
{
	*(double *)value_of(parser) = real(parser, text, no_units, 0.000001, 1000000);
}

static void parse_time(const struct parser *parser, char *text)
{
	*(double *)value_of(parser) = real(parser, text, seconds, 0.000001, 1000000);
}

static void parse_switch(const struct parser *parser, char *text)
{
	char word[SHORT_TEXT];

	if (!match_choice(text, no_units, "0 1", word))
		fail_usage(parser->status, "--%s: \"%s\" is neither 1 nor 0", parser->option->name,
			   text);
	*(bool *)value_of(parser) = *word == '1';
}

static void parse_word(const struct parser *parser, char *text)
{
	format_into(value_of(parser), SHORT_TEXT, "%s", trim(text));
}

/* Cuts AxB in two, and returns B, or NULL if there is no x. */
static char *split_at_x(char *text)
{
	char *x = strpbrk(trim(text), "xX*");

	if (x)
		*x++ = '\0';

	return x;
}

static void parse_geometry(const struct parser *parser, char *text)
{
	struct layout *layout = &parser->options->wish.layout;
	char *height = split_at_x(text);

	if (!height)
		fail_usage(parser->status, "--geometry: \"%s\" is not WIDTHxHEIGHT", text);
	layout->width = whole(parser, text, no_units, 1, MAX_WIDTH);
	layout->height = whole(parser, height ?: "", no_units, 1, MAX_HEIGHT);
}

static void parse_binning(const struct parser *parser, char *text)
{
	unsigned int *binning = parser->options->wish.binning;
	char *down = split_at_x(text);

	binning[0] = whole(parser, text, no_units, 1, MAX_BINNING);
	binning[1] = whole(parser, down ?: text, no_units, 1, MAX_BINNING);
}

static void parse_region(const struct parser *parser, char *text)
{
	struct region *region = &parser->options->wish.region;
	char *rest = strdupa(text), *words[4];

	for (unsigned int i = 0; i < ARRAY_SIZE(words); i++)
		words[i] = strsep(&rest, ",");
	if (!words[3] || rest) {
		fail_usage(parser->status, "--region: \"%s\" is not X,Y,WIDTH,HEIGHT", text);
		return;
	}
	region->x = whole(parser, words[0], no_units, 0, MAX_WIDTH);
	region->y = whole(parser, words[1], no_units, 0, MAX_HEIGHT);
	region->width = whole(parser, words[2], no_units, 1, MAX_WIDTH);
	region->height = whole(parser, words[3], no_units, 1, MAX_HEIGHT);
}

static void parse_dpi(const struct parser *parser, char *text)
{
	static const struct unit units[] = { { "dpi", 1 }, { "ppi", 1 }, { } };
	char *down = split_at_x(text);

	parser->options->dpi[0] = real(parser, text, units, 1, 1e6);
	parser->options->dpi[1] = real(parser, down ?: text, units, 1, 1e6);
}

static void parse_gamma(const struct parser *parser, char *text)
{
	parser->options->gamma = real(parser, text, no_units, 0.1, 10);
}

static void parse_skip(const struct parser *parser, char *text)
{
	static const struct unit units[] = {
		{ "lines", 1 }, { "line", 1 }, { "frames", 1 }, { "frame", 1 }, { }
	};

	parser->options->wish.layout.skip = whole(parser, text, units, 0, 1000000);
	parser->options->wish.skip_frames = strcasestr(text, "frame");
}

static void parse_line_distance(const struct parser *parser, char *text)
{
	double lines = real(parser, text, no_units, -MAX_LINE_DISTANCE, MAX_LINE_DISTANCE);

	if (lines != rint(lines))
		fail_usage(parser->status, "--line-distance: \"%s\" is not a whole number of lines",
			   text);
	parser->options->line_distance = lines;
}

static void parse_mosaic(const struct parser *parser, char *text)
{
	if (!parse_bayer(trim(text), parser->options->wish.layout.bayer))
		fail_usage(parser->status, "--bayer: \"%s\" is none of GRBG, RGGB, BGGR, GBRG",
			   text);
}

static void parse_type(const struct parser *parser, char *text)
{
	char word[SHORT_TEXT];

	if (match_choice(text, no_units, "Light Flat Dark Bias", word))
		strscpy(parser->options->type, word);
	else
		fail_usage(parser->status, "--type: \"%s\" is none of light, flat, dark, bias",
			   text);
}

#define PLAIN(name, parse, member, ...)	\
	{ name, parse, offsetof(struct options, member), __VA_ARGS__ }
#define NUMBER(name, member, min, max)	PLAIN(name, parse_number, member, min, max)
#define SWITCH(name, member)		PLAIN(name, parse_switch, member)

/* They are parsed in this order, so the lines outweigh the geometry's. */
static const struct option known[] = {
	{ "geometry", parse_geometry },
	NUMBER("lines", wish.layout.height, 1, MAX_HEIGHT),
	NUMBER("dummy", wish.layout.dummy, 0, MAX_WIDTH),
	NUMBER("black", wish.layout.black, 0, MAX_WIDTH),
	NUMBER("unusable", wish.layout.unusable, 0, MAX_WIDTH),
	NUMBER("trailing", wish.layout.trailing, 0, MAX_WIDTH),
	PLAIN("channel", parse_word, wish.channel),
	{ "bayer", parse_mosaic },
	{ "skip", parse_skip },
	{ "line-distance", parse_line_distance },
	{ "binning", parse_binning },
	{ "region", parse_region },
	{ "type", parse_type },
	SWITCH("black-level", black_level),
	SWITCH("demosaic", wish.demosaic),
	SWITCH("fill-defects", fill_defects),
	SWITCH("uncorrected", uncorrected),
	NUMBER("average", wish.average, 1, 1000000),
	PLAIN("full-well-mv", parse_positive, full_well_mv),
	PLAIN("electrons-per-mv", parse_positive, electrons_per_mv),
	SWITCH("float", floats),
	NUMBER("pedestal", pedestal, 0, UINT16_MAX),
	PLAIN("format", parse_word, format),
	{ "gamma", parse_gamma },
	{ "dpi", parse_dpi },
	SWITCH("continue", resume),
	PLAIN("dark-exposure", parse_time, dark_exposure),
	SWITCH("area", area),
	SWITCH("in-chip", in_chip),
	NUMBER("timeout", timeout_ms, 0, MAX_TIMEOUT_MS),
	NUMBER("buffer-size", buffer, 1, 64 << 20),
	SWITCH("command-line", command_line),
};

_Static_assert(ARRAY_SIZE(known) == NUM_OPTIONS, "each option needs room for its text");

void default_options(struct options *options)
{
	*options = (struct options){ .wish.layout = NO_LAYOUT, .gamma = 1 };
}

int read_default_timeout(unsigned int *ms, struct status *status)
{
	const char *text = getenv("CCD_AFE_TIMEOUT"), *why = NULL;
	char room[SHORT_TEXT];

	*ms = USUAL_TIMEOUT_MS;
	if (text && *text)
		why = parse_count(text, milliseconds, 0, MAX_TIMEOUT_MS, ms, room);
	if (why)
		fail_usage(status, "CCD_AFE_TIMEOUT: \"%s\" is not a number from 0 to %u: %s", text,
			   MAX_TIMEOUT_MS, why);

	return status->error;
}

unsigned int timeout_or(const struct options *options, unsigned int default_ms)
{
	return *options->texts[find_option("timeout")] ? options->timeout_ms : default_ms;
}

int find_option(const char *name)
{
	for (int i = 0; i < NUM_OPTIONS; i++)
		if (!strcmp(name, plain_name(known[i].name)))
			return i;

	return -1;
}

int set_option(struct options *options, int number, const char *text, struct status *status)
{
	struct options new;

	if (text && strlen(text) >= SHORT_TEXT)
		return fail_usage(status, "--%s: its text is too long", known[number].name);

	default_options(&new);
	memcpy(new.texts, options->texts, sizeof(new.texts));
	strscpy(new.texts[number], text ?: "");
	/* Of the two ways to give the lines, the later one counts. */
	if (text && known[number].parse == parse_geometry)
		*new.texts[find_option("lines")] = '\0';

	for (int i = 0; i < NUM_OPTIONS; i++)
		if (*new.texts[i] || (i == number && text))
			known[i].parse(&(struct parser){ &new, &known[i], status },
				       fmt("%s", new.texts[i]));
	if (!status->error)
		*options = new;

	return status->error;
}
