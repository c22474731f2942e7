// SPDX-License-Identifier: GPL-2.0-only
/* KUnit tests of the gain arithmetic. Expected values were worked out in floating point. */

#include <kunit/test.h>
#include <linux/iio/types.h>
#include <linux/math.h>
#include <linux/module.h>

#include "ccd-afe-gain.h"
#include "compat.h"

/* The AD9806's CCD curve: two shapes, with a jump between them */
static const struct ccd_afe_segment two_shapes[] = {
	CCD_AFE_VGA(0, -2400000),
	CCD_AFE_LINE(512, 15724800, 1023, 33814200),
};

static const struct ccd_afe_segment negative_codes[] = {
	CCD_AFE_LINE(-32, -2000000, -1, 4000000),
	CCD_AFE_LINE(-1, 4000000, 31, 10000000),
};

static const struct ccd_afe_segment stretched[] = {
	{ 128, 255, -2000000, 17000000, .num = { 658, 4 }, .den = { 658, 4 } },
};

static const struct ccd_afe_segment one_code[] = { { } };

static const struct ccd_afe_curve curves[] = {
	CCD_AFE_CURVE(two_shapes),
	CCD_AFE_CURVE(negative_codes),
	CCD_AFE_CURVE(stretched),
	CCD_AFE_CURVE(one_code),
};

static void gain_of_code(struct kunit *test)
{
	static const struct { int curve, code, udb; } points[] = {
		{ 0, 0, -2400000 }, { 0, 95, 125732 }, { 0, 511, 15609944 },
		{ 0, 512, 15724800 }, { 0, 1023, 33814200 }, { 0, 2000, 33814200 },
		{ 1, -32, -2000000 }, { 1, -1, 4000000 }, { 1, 0, 4187500 },
		{ 2, 0, -2000000 }, { 2, 192, 4809109 }, { 2, 255, 15000000 },
		{ 3, 7, 0 },
	};

	for (int i = 0; i < ARRAY_SIZE(points); i++) {
		int udb = ccd_afe_code_to_udb(&curves[points[i].curve], points[i].code);

		KUNIT_EXPECT_LE_MSG(test, abs(udb - points[i].udb), 300, "point %d: %d", i, udb);
	}
}

static void nearest_code(struct kunit *test)
{
	for (int i = 0; i < ARRAY_SIZE(curves); i++) {
		const struct ccd_afe_curve *curve = &curves[i];
		int found;

		for (int code = ccd_afe_curve_first(curve); code <= ccd_afe_curve_last(curve);
		     code++) {
			int udb = ccd_afe_code_to_udb(curve, code);
			int below = udb - ccd_afe_code_to_udb(curve, code - 1);
			int above = ccd_afe_code_to_udb(curve, code + 1) - udb;
			int tries[] = { udb, udb - below * 49 / 100, udb + above * 49 / 100 };

			for (int t = 0; t < ARRAY_SIZE(tries); t++) {
				KUNIT_ASSERT_EQ(test, ccd_afe_udb_to_code(curve, tries[t], &found),
						0);
				KUNIT_ASSERT_EQ(test, found, code);
			}
		}
	}
}

static void ends_of_a_curve(struct kunit *test)
{
	int code = 0;

	/* The last step is 0.1875 dB, the first 6/31 dB. */
	KUNIT_EXPECT_EQ(test, ccd_afe_udb_to_code(&curves[1], 10093000, &code), 0);
	KUNIT_EXPECT_EQ(test, code, 31);
	KUNIT_EXPECT_EQ(test, ccd_afe_udb_to_code(&curves[1], -2096000, &code), 0);
	KUNIT_EXPECT_EQ(test, code, -32);
	KUNIT_EXPECT_EQ(test, ccd_afe_udb_to_code(&curves[1], 10094000, &code), -EINVAL);
	KUNIT_EXPECT_EQ(test, ccd_afe_udb_to_code(&curves[1], -2097000, &code), -EINVAL);
	KUNIT_EXPECT_EQ(test, ccd_afe_udb_to_code(&curves[1], 1LL << 32, &code), -EINVAL);
	KUNIT_EXPECT_EQ(test, ccd_afe_udb_to_code(&curves[3], 1, &code), -EINVAL);
	KUNIT_EXPECT_EQ(test, code, -32);
}

static void range_of_a_curve(struct kunit *test)
{
	static const int expected[] = { -2, 0, 0, 187500, 10, 0 };
	int range[6];

	ccd_afe_curve_range(&curves[1], range);
	KUNIT_EXPECT_EQ(test, memcmp(range, expected, sizeof(range)), 0);
}

static void scales(struct kunit *test)
{
	static const struct { unsigned int uv, bits; int udb; s64 nano; } points[] = {
		{ 1000000, 10, 0, 976562500 },
		{ 1000000, 10, 20000000, 97656250 },
		{ 1000000, 10, -4000000, 1547747258 },
		{ 2000000, 10, 45864200, 9943060 },
		{ 4000000, 12, 12041200, 244140620 },
		{ 4096000, 10, 1, 3999999539 },
	};

	for (int i = 0; i < ARRAY_SIZE(points); i++) {
		int val, val2;
		s64 nano;

		KUNIT_EXPECT_EQ(test, ccd_afe_scale(points[i].uv, points[i].bits, points[i].udb,
						    &val, &val2), IIO_VAL_INT_PLUS_NANO);
		nano = val * 1000000000LL + val2;
		KUNIT_EXPECT_LE_MSG(test, abs(nano - points[i].nano), 1 + (points[i].nano >> 22),
				    "point %d: %lld", i, nano);
	}
}

static void signs(struct kunit *test)
{
	static const int points[][3] = {
		{ 1500000, 1, 500000 }, { -1500000, -1, 500000 }, { -500000, 0, -500000 }, { },
	};

	for (int i = 0; i < ARRAY_SIZE(points); i++) {
		int val, val2;

		ccd_afe_split_micro(points[i][0], &val, &val2);
		KUNIT_EXPECT_EQ(test, val, points[i][1]);
		KUNIT_EXPECT_EQ(test, val2, points[i][2]);
		KUNIT_EXPECT_EQ(test, ccd_afe_join_micro(val, val2), points[i][0]);
	}
}

static void parsing(struct kunit *test)
{
	static const struct { const char *text; s64 micro; } good[] = {
		{ "6", 6000000 }, { "6dB\n", 6000000 }, { "-0.5", -500000 },
		{ "-1.5 dB", -1500000 }, { "+.25", 250000 }, { "1.23456789", 1234567 },
	};
	static const char * const bad[] = {
		"", "\n", "-", ".", "dB", "6 V", "1,5", "1.2.3", "6dB6", "4294967302", "1e3",
	};
	s64 micro = 0;

	for (int i = 0; i < ARRAY_SIZE(good); i++) {
		KUNIT_EXPECT_EQ(test, ccd_afe_parse_micro(good[i].text, "dB", &micro), 0);
		KUNIT_EXPECT_EQ(test, micro, good[i].micro);
	}
	for (int i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_EQ_MSG(test, ccd_afe_parse_micro(bad[i], "dB", &micro), -EINVAL,
				    "%s", bad[i]);
}

static struct kunit_case ccd_afe_gain_cases[] = {
	KUNIT_CASE(gain_of_code),
	KUNIT_CASE(nearest_code),
	KUNIT_CASE(ends_of_a_curve),
	KUNIT_CASE(range_of_a_curve),
	KUNIT_CASE(scales),
	KUNIT_CASE(signs),
	KUNIT_CASE(parsing),
	{ }
};

static struct kunit_suite ccd_afe_gain_suite = {
	.name = "ccd-afe-gain",
	.test_cases = ccd_afe_gain_cases,
};

kunit_test_suite(ccd_afe_gain_suite);

MODULE_DESCRIPTION("KUnit tests of the CCD front ends' gain arithmetic");
MODULE_LICENSE("GPL");
CCD_AFE_IMPORT(IIO_CCD_AFE);
