// SPDX-License-Identifier: GPL-2.0-only
/* The sensors' models, at their pins: each least time, and what a wrong order does */

#include <kselftest_harness.h>
#include <math.h>

#include "scene/ccd.h"

enum { SH = CCD_PIN(0), ICG = CCD_PIN(1), MASTER = CCD_CLOCK(0) };
enum {
	V1 = CCD_PIN(0), V2 = CCD_PIN(1), V3 = CCD_PIN(2), V4 = CCD_PIN(3), V1_HIGH = CCD_PIN(4),
	V3_HIGH = CCD_PIN(5), SUB = CCD_PIN(6), H1 = CCD_CLOCK(0), H2 = CCD_CLOCK(1),
	RG = CCD_CLOCK(2),
};

static struct sensor light = {
	.source = SOURCE_DC, .dc_mv = { 1000, 1000, 1000 }, .light = { 1, 1, 1 }, .size = { 1, 1 },
};

static struct ccd ccd;

static void hold(uint32_t pins, double ns)
{
	ccd_set_pins(&ccd, pins);
	ccd_pass(&ccd, ns);
}

static void begin(const struct ccd_kind *kind, uint32_t rest)
{
	ccd_init(&ccd, kind, &light);
	ccd_set_pins(&ccd, rest);
	ccd_begin_capture(&ccd);
	run_failed = false;
}

/* The least times, each of which a test may break */
struct tcd_times {
	double delay, pulse, tail, period, master, elements, flushes;
	uint32_t at_rise;
};

static const struct tcd_times tcd_least = { 100, 1000, 1000, 10000, 250, 3694, 20, MASTER };

/* Returns the level of element 100 in a line of the shortest exposure. */
static double tcd_line(struct tcd_times t)
{
	double mv = 0;

	begin(&tcd1304, ICG | MASTER);
	for (int i = 0; i < t.flushes; i++) {
		hold(ICG | MASTER | SH, t.pulse);
		hold(ICG | MASTER, t.period - t.pulse - (i + 1 == t.flushes ? t.delay : 0));
	}
	hold(MASTER, t.delay);
	hold(MASTER | SH, t.pulse);
	hold(t.at_rise, t.tail);
	hold(ICG | t.at_rise, 0);
	for (int i = 0; i < 4 * t.elements; i++) {
		hold(ICG, t.master / 2);
		hold(ICG | MASTER, t.master / 2);
		mv = i == 400 ? ccd.mv : mv;
	}
	hold(MASTER, 0);

	return mv;
}

static bool tcd_objects(size_t offset, double value)
{
	struct tcd_times times = tcd_least;

	memcpy((char *)&times + offset, &value, sizeof(value));
	tcd_line(times);

	return run_failed;
}

#define TCD_OBJECTS(time, value)	tcd_objects(offsetof(struct tcd_times, time), value)

TEST(tcd1304_checks_each_time)
{
	struct tcd_times low = tcd_least;

	EXPECT_FALSE(TCD_OBJECTS(delay, 100));
	EXPECT_FALSE(TCD_OBJECTS(delay, 1000));
	EXPECT_FALSE(TCD_OBJECTS(master, 1250));
	EXPECT_TRUE(TCD_OBJECTS(delay, 99));
	EXPECT_TRUE(TCD_OBJECTS(delay, 1001));
	EXPECT_TRUE(TCD_OBJECTS(pulse, 999));
	EXPECT_TRUE(TCD_OBJECTS(tail, 999));
	EXPECT_TRUE(TCD_OBJECTS(period, 9999));
	EXPECT_TRUE(TCD_OBJECTS(master, 249));
	EXPECT_TRUE(TCD_OBJECTS(master, 1251));
	EXPECT_TRUE(TCD_OBJECTS(elements, 3693));

	low.at_rise = 0;
	tcd_line(low);
	EXPECT_TRUE(run_failed);
}

/* The sensor has been in the light for a second, which is 100,000 times this exposure. */
TEST(tcd1304_needs_many_pulses_to_forget)
{
	struct tcd_times once = tcd_least;

	EXPECT_LT(fabs(tcd_line(tcd_least) - 1), 0.05);
	once.flushes = 1;
	EXPECT_GT(tcd_line(once), 10);
}

struct icx_times {
	double state, pulse, sub, skipped, resets, backwards;
};

static const struct icx_times icx_least = { 4000, 16000, 12000, 11, 1 };

static const uint32_t icx_states[] = {
	V1 | V2 | V3, V2 | V3, V2 | V3 | V4, V3 | V4, V1 | V3 | V4, V1 | V4, V1 | V2 | V4, V1 | V2,
};

static void icx_step(const struct icx_times *t, int from)
{
	for (int i = from; i < 8; i++)
		hold(H1 | icx_states[t->backwards && i < 7 ? 6 - i : i], t->state);
}

/* Returns sample 100 of the line. */
static double icx_read(const struct icx_times *t)
{
	double mv = 0;

	for (int i = 0; i < 6136; i++) {
		hold(V1 | V2 | H1 | (t->resets ? RG : 0), 10);
		hold(V1 | V2 | H1, 40);
		hold(V1 | V2 | H2, 50);
		mv = i == 100 ? ccd.mv : mv;
	}
	hold(V1 | V2 | H1, 0);

	return mv;
}

/* The first line after an exposure of 10 ms and some microseconds */
static double icx_line(size_t offset, double value)
{
	struct icx_times t = icx_least;

	memcpy((char *)&t + offset, &value, sizeof(value));
	begin(&icx453, V1 | V2 | H1);
	if (t.sub) {
		hold(H1 | icx_states[0], t.state);
		hold(H1 | icx_states[0] | SUB, t.sub);
		icx_step(&t, 0);
	}
	hold(H1 | V1 | V2, 10 * MS);
	hold(H1 | V1 | V2 | V1_HIGH, t.pulse);
	hold(H1 | V1 | V2 | V3, t.state);
	hold(H1 | V2 | V3 | V3_HIGH, t.pulse);
	icx_step(&t, 2);
	for (int i = 0; i < t.skipped; i++)
		icx_step(&t, 0);
	icx_read(&icx_least);
	icx_step(&t, 0);

	return icx_read(&t);
}

#define ICX_LINE(time, value)		icx_line(offsetof(struct icx_times, time), value)
#define ICX_OBJECTS(time, value)	(ICX_LINE(time, value), run_failed)

TEST(icx453_checks_each_time_and_the_order)
{
	EXPECT_FALSE(ICX_OBJECTS(state, 4000));
	EXPECT_TRUE(ICX_OBJECTS(state, 3999));
	EXPECT_TRUE(ICX_OBJECTS(pulse, 15999));
	EXPECT_TRUE(ICX_OBJECTS(sub, 11999));
	EXPECT_TRUE(ICX_OBJECTS(backwards, 1));

	begin(&icx453, V1 | V2 | H1);
	hold(V1 | V2 | H1 | SUB, 0);
	EXPECT_TRUE(run_failed);

	begin(&icx453, V1 | V2 | H1);
	hold(V1 | V2 | V3 | H1, 4000);
	hold(V1 | V2 | V3 | H2, 0);
	EXPECT_TRUE(run_failed);
}

TEST(icx453_moves_charge_only_as_it_is_clocked)
{
	EXPECT_LT(fabs(ICX_LINE(skipped, 11) - 1005), 1);
	EXPECT_EQ(0, ICX_LINE(skipped, 10));
	EXPECT_GT(ICX_LINE(sub, 0), 100000);
	EXPECT_GT(ICX_LINE(resets, 0), 50000);
}

TEST_HARNESS_MAIN
