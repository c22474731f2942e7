// SPDX-License-Identifier: GPL-2.0-only

#include <stdio.h>
#include <string.h>

#include "options.h"

static void print_text(const struct device *dev)
{
	const char *label = dev->link->label;

	printf("%s: %s%s, %u input%s, %s\n", dev->link->id, dev->name,
	       label ? fmt(" (%s)", label) : "", dev->inputs, dev->inputs > 1 ? "s" : "",
	       dev->bits ? fmt("%u bits", dev->bits) : "control only");

	for (unsigned int i = 0; i < dev->num_attrs; i++) {
		const char *choices = available(dev, dev->attrs[i]);

		printf(choices ? "  %-36s %-14s %s\n" : "  %-36s %s\n", dev->attrs[i],
		       get(dev, dev->attrs[i]), choices);
	}
}

static void json_string(const char *text)
{
	putchar('"');
	for (; *text; text++) {
		if (*text == '"' || *text == '\\' || (unsigned char)*text < ' ')
			printf("\\u%04x", *text);
		else
			putchar(*text);
	}
	putchar('"');
}

static void json_value(const char *text)
{
	double number;

	if (parse_real(text, &number))
		printf("%.12g", number);
	else
		json_string(text);
}

static void json_attr(const struct device *dev, const char *attr)
{
	char *value = strdupa(get(dev, attr));
	const char *choices = available(dev, attr);
	bool decibels = ends_with(value, " dB");
	double range[3];

	if (decibels)
		*strrchr(value, ' ') = '\0';
	json_string(attr);
	printf(": {\"value\": ");
	json_value(value);
	if (decibels)
		printf(", \"unit\": \"dB\"");

	if (choices && *choices == '[') {
		parse_range(choices, range);
		printf(", \"min\": %.12g, \"step\": %.12g, \"max\": %.12g", range[0], range[1],
		       range[2]);
	} else if (choices) {
		printf(", \"choices\": [");
		for (char *list = strdupa(choices); list;) {
			json_value(strsep(&list, " "));
			fputs(list ? ", " : "]", stdout);
		}
	}
	putchar('}');
}

static void print_json(const struct device *dev)
{
	printf("  {\"id\": ");
	json_string(dev->link->id);
	printf(", \"name\": ");
	json_string(dev->name);
	printf(", \"label\": ");
	json_string(dev->link->label ?: "");
	printf(", \"inputs\": %u, \"bits\": %u, \"attributes\": {", dev->inputs, dev->bits);
	for (unsigned int i = 0; i < dev->num_attrs; i++) {
		printf("%s\n    ", i ? "," : "");
		json_attr(dev, dev->attrs[i]);
	}
	printf("\n  }}");
}

int run_info(struct device *devs, const struct options *options)
{
	for (const struct device *dev = devs; dev->name; dev++) {
		if (options->json) {
			puts(dev == devs ? "[" : ",");
			print_json(dev);
		} else {
			print_text(dev);
		}
	}
	if (options->json)
		puts("\n]");

	return 0;
}
