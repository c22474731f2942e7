// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>
#include <string.h>

#include "datasheet.h"

static double between(int code, int code0, double db0, int code1, double db1)
{
	return db0 + (db1 - db0) * (code - code0) / (code1 - code0);
}

static double unity(int code)
{
	return 0;
}

static double ad9803_ccd(int code)
{
	if (code < 207)
		return between(code, 0, -1.5, 207, 4);
	if (code < 437)
		return between(code, 207, 4, 437, 15);
	if (code < 688)
		return between(code, 437, 15, 688, 26);

	return between(code, 688, 26, 1023, 32);
}

static double ad9803_aux(int code)
{
	return between(code, 0, -3.5, 255, 10.5);
}

static double ad9806_ccd(int code)
{
	if (code >= 512)
		return 0.0354 * code - 2.4;

	return 20 * log10((658.0 + code) / (658 - code)) - 2.4;
}

static double ad9806_auxmid(int code)
{
	return 20 * log10((146.0 + code) / (1170 - code)) - 4;
}

static double ad9806_aux(int code)
{
	return -2 + 17 * (ad9806_auxmid(4 * code) + 4) / (ad9806_auxmid(4 * 255) + 4);
}

static double ad9843a_vga(int code)
{
	if (code >= 512)
		return 0.0354 * code - 0.35;

	return 20 * log10((658.0 + code) / (658 - code)) - 0.35;
}

static double ad9843a_aux2(int code)
{
	return 20 * log10((658.0 + (code - 512)) / (658 - (code - 512)));
}

static double ad9843a_cds_db(int code)
{
	return code < 0 ? between(code, -32, -2, -1, 4) : between(code, -1, 4, 31, 10);
}

static double ad9807_pga(int code)
{
	return 20 * log10(4 / (1 + 3 * (15.0 - code) / 15));
}

static double ad9826_pga(int code)
{
	return 20 * log10(6 / (1 + 5 * (63.0 - code) / 63));
}

static double ad9822_pga(int code)
{
	return 20 * log10(5.7 / (1 + 4.7 * (63.0 - code) / 63));
}

const struct mode ad9843a_cds = { "cds_gain", -32, 31, ad9843a_cds_db, 4 };

#define AD9807_MODES {						\
	{ "cds", 0, 15, ad9807_pga, .max_hz = 6e6 },		\
	{ "sha", 0, 15, ad9807_pga, .max_hz = 6e6 },		\
	{ "bayer", 0, 15, ad9807_pga, .max_hz = 6e6 },		\
}

#define AD9826_MODES(pga) { { "cds", 0, 63, pga, .max_hz = 15e6 }, \
			    { "sha", 0, 63, pga, .max_hz = 15e6 } }

static const struct datasheet sheets[] = {
	{ "ad9803", FAMILY_AD9803, 10, 1, 1000, 2, 2, {
		{ "ccd", 0, 1023, ad9803_ccd, 0, 0, 3, 18e6 },
		{ "aux", 0, 255, ad9803_aux, 0, 2, 1, 28.6e6 },
		{ "adc", 0, 0, unity, 0, 0, 0, 18e6 },
	} },
	{ "ad9806", FAMILY_AD9803, 10, 1, 1000, 0, 2, {
		{ "ccd", 0, 1023, ad9806_ccd, 0, 0, 3, 18e6 },
		{ "aux", 128, 255, ad9806_aux, 0, 2, 1, 28.6e6 },
		{ "adc", 0, 0, unity, 0, 0, 0, 28.6e6 },
		{ "auxmid", 512, 1023, ad9806_auxmid, 0, 0, 2, 18e6, true },
	} },
	{ "ad9843a", FAMILY_AD9843A, 10, 1, 2000, 0, 1, {
		{ "ccd", 0, 1023, ad9843a_vga, 2, 0, 0, 20e6 },
		{ "aux1", 0, 1023, ad9843a_vga, 0, 0, 1, 20e6, true },
		{ "aux2", 512, 1023, ad9843a_aux2, 0, 0, 2, 20e6 },
	} },
	{ "ad9807", FAMILY_AD9807, 12, 3, 4000, 0, 2, AD9807_MODES, 100 },
	{ "ad9805", FAMILY_AD9807, 10, 3, 4000, 0, 2, AD9807_MODES, 100 },
	{ "ad9826", FAMILY_AD9826, 16, 3, 4000, 0, 2, AD9826_MODES(ad9826_pga), 300 },
	{ "ad9822", FAMILY_AD9826, 14, 3, 2000, 0, 2, AD9826_MODES(ad9822_pga), 350 },
	{ }
};

const struct datasheet *datasheet(const char *name)
{
	const struct datasheet *sheet = sheets;

	while (sheet->name && strcmp(sheet->name, name))
		sheet++;

	return sheet;
}

int nearest_code(const struct mode *mode, double db)
{
	int best = mode->first_code;

	for (int code = best; code <= mode->last_code; code++)
		if (fabs(mode->db(code) - db) < fabs(mode->db(best) - db))
			best = code;

	return best;
}
