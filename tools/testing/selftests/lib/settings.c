// SPDX-License-Identifier: GPL-2.0-only
/* Values for a setting, taken from its _available */

#include <stdlib.h>
#include <string.h>

#include "afe.h"

bool get_range(const char *name, double range[3])
{
	return sscanf(get(fmt("%s_available", name)), "[%lf %lf %lf]", &range[0], &range[1],
		      &range[2]) == 3;
}

const char *random_value(const char *name)
{
	const char *words[64];
	double range[3];
	int count = 0;

	if (get_range(name, range))
		return fmt(range[1] == 1 ? "%.0f" : "%.6f",
			   range[0] + range[1] * pick((range[2] - range[0]) / range[1] + 1));

	for (char *list = strdupa(get(fmt("%s_available", name))); list;)
		words[count++] = strsep(&list, " ");

	return fmt("%s", words[pick(count)]);
}

const char *random_setting(void)
{
	static char **names;
	static int count;
	const char *name;

	if (!names)
		for (names = attribute_names(); names[count];)
			count++;

	do {
		name = names[pick(count)];
	} while (!is_setting(name));

	return name;
}

void randomise_settings(void)
{
	for (int i = 0; i < 80; i++) {
		const char *name = random_setting();

		/* The clock limits the mode, and these two hide the counter. */
		if (!strstr(name, "frequency") && !strstr(name, "pattern") &&
		    strcmp(name, "output_en"))
			set(name, random_value(name));
	}
}
