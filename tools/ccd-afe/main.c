// SPDX-License-Identifier: GPL-2.0-only
/* ccd-afe: from a wired board to a calibrated image */

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "claim.h"
#include "options.h"
#include "stream.h"

static const char usage[] =
"Usage: ccd-afe COMMAND [OPTION]... [DEVICE]\n"
"\n"
"  info       list the chips, their settings and ranges\n"
"  check      test the board's wiring\n"
"  measure    show mean, noise, clipping and a histogram\n"
"  calibrate  find settings and corrections from dark and white references\n"
"  capture    write frames to PNG, TIFF, FITS or raw files\n"
"\n"
"DEVICE is a name, label or iio:deviceN; with one chip it can be left out.\n"
"  -u, --uri URI            another machine's chips, such as ip:192.168.2.1\n"
"  -T, --timeout MS         how long to wait for samples; 5000; 0 for ever\n"
"  -h, --help, -V, --version\n"
"info:\n"
"      --json               for programs\n"
"All but info:\n"
"  -b, --buffer-size SCANS  how much is read at a time\n"
"      --set NAME=VALUE     change a setting for this run\n"
"measure, calibrate, capture:\n"
"  -g, --geometry WxH       pixels in a whole line, and lines in a frame\n"
"  -l, --lines H            only the lines\n"
"      --dummy N            columns to drop at the start of each line\n"
"      --black N            shielded columns after those\n"
"      --trailing N         columns to drop at its end\n"
"  -c, --channel CHANNEL    one input, such as green or voltage1\n"
"      --bayer PATTERN      the sensor has a mosaic: GRBG, RGGB, BGGR or GBRG\n"
"  -n, --frames N           how many frames\n"
"calibrate:\n"
"  -o, --output PROFILE\n"
"      --dark-command CMD   darkens the sensor; without it, you are asked to\n"
"      --white-command CMD  shows it the white reference\n"
"      --area               correct each pixel of a frame, not each column\n"
"      --in-chip            leave the correction in the chip; with -p, a saved one\n"
"capture:\n"
"  -o, --output FILE        .png, .tif, .fits or .raw; - is raw on standard output\n"
"  -f, --format FORMAT      png, tiff, fits or raw, whatever the name\n"
"  -p, --profile PROFILE    apply a calibration\n"
"      --black-level        take each line's black from its black columns\n"
"      --demosaic           make a colour picture of a mosaic\n";

static const struct option known[] = {
	{ "uri", 1, NULL, 'u' }, { "timeout", 1, NULL, 'T' }, { "help", 0, NULL, 'h' },
	{ "version", 0, NULL, 'V' }, { "json", 0, NULL, 'j' }, { "buffer-size", 1, NULL, 'b' },
	{ "set", 1, NULL, 's' }, { "geometry", 1, NULL, 'g' }, { "lines", 1, NULL, 'l' },
	{ "dummy", 1, NULL, 'd' }, { "black", 1, NULL, 'k' }, { "trailing", 1, NULL, 't' },
	{ "channel", 1, NULL, 'c' }, { "bayer", 1, NULL, 'y' }, { "frames", 1, NULL, 'n' },
	{ "output", 1, NULL, 'o' }, { "dark-command", 1, NULL, 'D' },
	{ "white-command", 1, NULL, 'W' }, { "area", 0, NULL, 'A' }, { "format", 1, NULL, 'f' },
	{ "profile", 1, NULL, 'p' }, { "black-level", 0, NULL, 'K' }, { "demosaic", 0, NULL, 'M' },
	{ "in-chip", 0, NULL, 'I' }, { }
};

#define FRAME_OPTIONS	"uTbsgldktcyn"

static const struct command {
	const char *name, *options;
	int (*run)(struct device *dev, const struct options *options);
} commands[] = {
	{ "info", "uTj", run_info },
	{ "check", "uTbs", run_check },
	{ "measure", FRAME_OPTIONS, run_measure },
	{ "calibrate", FRAME_OPTIONS "oDWAIp", run_calibrate },
	{ "capture", FRAME_OPTIONS "ofpKM", run_capture },
};

static const char *long_name(int letter)
{
	const struct option *option = known;

	while (option->val != letter)
		option++;

	return option->name;
}

static unsigned int whole(int letter, const char *text, unsigned int min, unsigned int max)
{
	unsigned int value;

	if (!parse_whole(text, min, max, &value))
		die_usage("--%s: \"%s\" is not a number from %u to %u", long_name(letter), text,
			  min, max);

	return value;
}

static void parse_geometry(const char *text, struct layout *layout)
{
	size_t len = strcspn(text, "xX");

	if (!text[len])
		die_usage("--geometry: \"%s\" is not WIDTHxHEIGHT", text);
	layout->width = whole('g', fmt("%.*s", (int)len, text), 1, MAX_WIDTH);
	layout->height = whole('g', text + len + 1, 1, MAX_HEIGHT);
}

static void parse_option(int letter, struct options *options)
{
	const char **texts[128] = {
		['u'] = &options->uri, ['c'] = &options->channel, ['o'] = &options->output,
		['f'] = &options->format, ['p'] = &options->profile,
		['D'] = &options->dark_command, ['W'] = &options->white_command,
	};
	bool *flags[128] = {
		['j'] = &options->json, ['K'] = &options->black_level, ['M'] = &options->demosaic,
		['A'] = &options->area, ['I'] = &options->in_chip,
	};
	const struct {
		unsigned int *value, min, max;
	} numbers[128] = {
		['T'] = { &options->timeout_ms, 0, 1000000000 },
		['b'] = { &options->buffer, 1, 64 << 20 },
		['n'] = { &options->frames, 1, 1000000 },
		['l'] = { &options->layout.height, 1, MAX_HEIGHT },
		['d'] = { &options->layout.dummy, 0, MAX_WIDTH },
		['k'] = { &options->layout.black, 0, MAX_WIDTH },
		['t'] = { &options->layout.trailing, 0, MAX_WIDTH },
	};
	char **setting = options->settings;

	if (texts[letter]) {
		*texts[letter] = optarg;
	} else if (flags[letter]) {
		*flags[letter] = true;
	} else if (numbers[letter].value) {
		*numbers[letter].value = whole(letter, optarg, numbers[letter].min,
					       numbers[letter].max);
	} else if (letter == 'g') {
		parse_geometry(optarg, &options->layout);
	} else if (letter == 'y') {
		if (!parse_bayer(optarg, options->layout.bayer))
			die_usage("--bayer: \"%s\" is none of GRBG, RGGB, BGGR, GBRG", optarg);
	} else if (letter == 's') {
		if (!strchr(optarg, '='))
			die_usage("--set: \"%s\" is not NAME=VALUE", optarg);
		while (*setting)
			setting++;
		*setting = optarg;
	} else if (letter == 'h' || letter == 'V') {
		fputs(letter == 'h' ? usage : "ccd-afe " CCD_AFE_VERSION "\n", stdout);
		exit(0);
	} else {
		die_usage("see --help");
	}
}

static const struct command *parse(int argc, char **argv, struct options *options)
{
	const struct command *command = commands;
	bool given[128] = { };
	int letter;

	options->settings = zalloc(argc, sizeof(char *));
	while ((letter = getopt_long(argc, argv, "u:T:hVb:g:l:c:n:o:f:p:", known, NULL)) != -1) {
		parse_option(letter, options);
		given[letter] = true;
	}

	if (optind == argc)
		die_usage("which command: info, check, measure, calibrate or capture? See --help");
	while (strcmp(command->name, argv[optind]))
		if (++command == commands + ARRAY_SIZE(commands))
			die_usage("\"%s\" is no command; see --help", argv[optind]);
	if (argc - optind > 2)
		die_usage("\"%s\" is one word too many; see --help", argv[optind + 2]);
	options->device = argv[optind + 1];

	for (letter = 1; letter < (int)ARRAY_SIZE(given); letter++)
		if (given[letter] && !strchr(command->options, letter))
			die_usage("--%s is not for %s", long_name(letter), command->name);
	if (strchr(command->options, 'o') &&
	    (options->output ? !*options->output : !options->in_chip))
		die_usage("%s needs --output", command->name);

	return command;
}

int main(int argc, char **argv)
{
	struct options options = {
		.timeout_ms = 5000,
		.layout = { NOT_GIVEN, NOT_GIVEN, NOT_GIVEN, NOT_GIVEN, NOT_GIVEN },
	};
	const struct command *command = parse(argc, argv, &options);
	struct device *devs = find_devices(options.uri, options.device, options.timeout_ms);
	int status;

	if (command->run != run_info && devs[1].name)
		die_usage("there are several chips; name one, such as %s",
			  iio_device_get_id(devs->iio));

	if (command->run != run_info)
		refuse_if_busy(devs);

	catch_interrupts(stream_cancel);
	atexit(undo_changes);
	atexit(stream_close);

	status = command->run(devs, &options);
	if (fflush(stdout) || ferror(stdout))
		die("standard output: %m");

	return status;
}
