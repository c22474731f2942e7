// SPDX-License-Identifier: GPL-2.0-only

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "values.h"

const struct unit no_units[] = { { } };
const struct unit decibels[] = { { "dB", 1 }, { } };
const struct unit millivolts[] = { { "mV", 1 }, { "V", 1e3 }, { } };
const struct unit milliseconds[] = { { "ms", 1 }, { "s", 1e3 }, { "min", 60e3 }, { } };
const struct unit seconds[] = {
	{ "s", 1 }, { "sec", 1 }, { "ms", 0.001 }, { "us", 0.000001 },
	{ "\xc2\xb5s", 0.000001 }, { "\xce\xbcs", 0.000001 }, { "min", 60 }, { "h", 3600 }, { }
};

/* No chip runs at millihertz, so "mhz" is no puzzle. */
const struct unit hertz[] = {
	{ "Hz", 1 }, { "kHz", 1e3 }, { "MHz", 1e6 }, { "k", 1e3 }, { "M", 1e6 },
	{ "S/s", 1 }, { "kS/s", 1e3 }, { "MS/s", 1e6 }, { "kSPS", 1e3 }, { "MSPS", 1e6 }, { }
};

/* Text that is pasted from a document brings these along. */
static void make_plain(char *text)
{
	static const struct { const char *typeset; char plain; } signs[] = {
		{ "\xc2\xa0", ' ' }, { "\xe2\x80\xaf", ' ' }, { "\xe2\x88\x92", '-' },
		{ "\xc3\x97", 'x' },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(signs); i++) {
		for (char *at; (at = strstr(text, signs[i].typeset));) {
			char *rest = at + strlen(signs[i].typeset);

			*at = signs[i].plain;
			memmove(at + 1, rest, strlen(rest) + 1);
		}
	}
}

char *trimmed(const char *text)
{
	char *all = copy(text), *start = all, *end;

	make_plain(all);
	while (isspace((unsigned char)*start))
		start++;
	for (end = strchr(start, 0); end > start && isspace((unsigned char)end[-1]); end--)
		end[-1] = '\0';

	return memmove(all, start, end - start + 1);
}

static const char *apply_unit(const char *name, const struct unit *units, double *value)
{
	if (!*name)
		return NULL;
	if (isdigit((unsigned char)*name) || *name == '.')
		return "its digits are grouped; write them in one piece";

	for (const struct unit *unit = units; unit->name; unit++) {
		if (!strcasecmp(name, unit->name)) {
			*value *= unit->factor;
			return NULL;
		}
	}

	return units->name ? fmt("\"%s\" is no unit here, as %s is", name, units->name) :
			     fmt("it takes no unit such as \"%s\"", name);
}

const char *parse_quantity(const char *text, const struct unit *units, double *value)
{
	char *plain = trimmed(text), *end;
	const char *error;

	*value = strtod(plain, &end);
	if (strchr(plain, ','))
		error = "a comma can part decimals or thousands; use a point for decimals";
	else if (end == plain || end > plain + strspn(plain, "+-.0123456789eE") ||
		 !isfinite(*value))
		error = "it is no number";
	else
		error = apply_unit(end + strspn(end, " \t"), units, value);
	free(plain);

	return error;
}

const char *parse_count(const char *text, const struct unit *units, unsigned int min,
			unsigned int max, unsigned int *value)
{
	const char *point = strchr(text, '.');
	const char *error;
	double real;

	error = parse_quantity(text, units, &real);
	if (error)
		return error;
	if (point && strspn(point + 1, "0123456789") == 3 && !point[4 + strspn(point + 4, " ")])
		return "the point can part decimals or thousands; leave it out";
	if (fabs(real - rint(real)) > 0.000001)
		return "it is not whole";
	if (real < min || real > max)
		return "it is out of range";
	*value = rint(real);

	return NULL;
}

static bool means(const char *text, const struct unit *units, const char *word, bool is_switch)
{
	static const char * const switches[] = { "off", "on", "no", "yes", "false", "true" };
	double given, offered;

	for (unsigned int i = 0; is_switch && i < ARRAY_SIZE(switches); i++)
		if (!strcasecmp(text, switches[i]))
			return *word == "01"[i % 2];

	return !strcasecmp(text, word) || (parse_real(word, &offered) &&
		!parse_quantity(text, units, &given) && fabs(given - offered) < 0.000000001);
}

const char *match_choice(const char *text, const struct unit *units, const char *choices)
{
	bool is_switch = !strcmp(choices, "0 1");
	char *plain = trimmed(text), *word = NULL;

	for (char *list = strdupa(choices); (word = strsep(&list, " "));)
		if (means(plain, units, word, is_switch))
			break;
	free(plain);

	return word ? fmt("%s", word) : NULL;
}
