// SPDX-License-Identifier: GPL-2.0-only
/*
 * From a sensor's steps to the table of the core's sequencer.
 *
 * The sequencer only counts ticks, so it is up to this file that a line begins with
 * a pixel. Each pass of a step is lengthened to whole pixels. The steps of the
 * exposure are not, since they must be right to a tick: one added state ahead of
 * them brings them to whole pixels together.
 */

#include <linux/bitfield.h>
#include <linux/clk.h>
#include <linux/device.h>
#include <linux/io.h>
#include <linux/math64.h>
#include <linux/time64.h>

#include "ccd-afe-fpga-sensor.h"
#include "ccd-afe-fpga.h"

#define CCD_FPGA_MIN_STATE	6
#define CCD_FPGA_MAX_STATE	0xffffff
#define CCD_FPGA_MAX_PASSES	65536
/* A long exposure is a loop over states of so many ticks, and one for the rest. */
#define CCD_FPGA_LONG_STATE	16000000
#define CCD_FPGA_MAX_EXPOSURE_S	3600
/* By then a frame's last sample has left the chip, and the core knows if it wants more. */
#define CCD_FPGA_DRAIN_PIXELS	20

/**
 * struct ccd_fpga_sequence - a table as it is being made
 * @core: the core and its settings
 * @sensor: its sensor
 * @rate: of the ticks
 * @pixel: the ticks in a pixel
 * @stretch: the ticks of the state that makes up the exposure
 * @sweeps: the exposure has room for the sweep
 * @regs: where the states go; NULL to count only
 * @count: the states so far
 * @pins: the last of them
 * @ticks: the time that they take, with their inner loops
 * @too_long: one of them does not fit the core's counter
 */
struct ccd_fpga_sequence {
	const struct ccd_fpga *core;
	const struct ccd_sensor *sensor;
	u32 rate;
	u32 pixel;
	u64 stretch;
	bool sweeps;
	void __iomem *regs;
	unsigned int count;
	u32 pins;
	u64 ticks;
	bool too_long;
};

static struct ccd_fpga_sequence ccd_fpga_sequence(const struct ccd_fpga *core, unsigned int colours)
{
	return (struct ccd_fpga_sequence){
		.core = core,
		.sensor = core->sensor,
		.rate = clk_get_rate(core->clk) ?: 1,
		.pixel = core->ticks * colours,
		.pins = core->sensor->rest & CCD_SENSOR_SLOW_PINS,
	};
}

/* An hour of nanoseconds times the rate is beyond 64 bits, so the seconds go apart. */
static u64 ccd_fpga_rescale(u64 value, u32 to, u32 from)
{
	u32 rest;
	u64 whole = div_u64_rem(value, from, &rest);

	return whole * to + DIV_ROUND_CLOSEST_ULL((u64)rest * to, from);
}

static u64 ccd_fpga_to_ns(const struct ccd_fpga_sequence *seq, u64 ticks)
{
	return ccd_fpga_rescale(ticks, NSEC_PER_SEC, seq->rate);
}

static u64 ccd_fpga_at_least(const struct ccd_fpga_sequence *seq, u32 ns)
{
	return DIV_ROUND_UP_ULL((u64)ns * seq->rate, NSEC_PER_SEC);
}

static u64 ccd_fpga_state_ticks(const struct ccd_fpga_sequence *seq,
				const struct ccd_sensor_state *state)
{
	if (state->pins & CCD_SENSOR_IN_PIXELS)
		return (u64)state->duration * seq->pixel;

	return max_t(u64, ccd_fpga_at_least(seq, state->duration), CCD_FPGA_MIN_STATE);
}

/* One pass over those of a step's states that have all of @flags */
static u64 ccd_fpga_pass_ticks(const struct ccd_fpga_sequence *seq,
			       const struct ccd_sensor_step *step, u32 flags)
{
	u64 ticks = 0;

	for (unsigned int i = 0; i < step->num_states; i++)
		if ((step->states[i].pins & flags) == flags)
			ticks += ccd_fpga_state_ticks(seq, &step->states[i]);

	return ticks;
}

/* The same for the steps of the exposure, as described and without the sweep */
static u64 ccd_fpga_exposing_ticks(const struct ccd_fpga_sequence *seq, u32 flags)
{
	const struct ccd_sensor *sensor = seq->sensor;
	u64 ticks = 0;

	for (const struct ccd_sensor_step *step = sensor->first_exposing;
	     step <= sensor->last_exposing; step++)
		if (step->role != CCD_SENSOR_SWEEP)
			ticks += step->repeat * ccd_fpga_pass_ticks(seq, step, flags);

	return ticks;
}

static u64 ccd_fpga_shortest(const struct ccd_fpga_sequence *seq)
{
	return max(ccd_fpga_exposing_ticks(seq, CCD_SENSOR_EXPOSING),
		   ccd_fpga_at_least(seq, seq->sensor->min_exposure_ns));
}

static u64 ccd_fpga_longest(const struct ccd_fpga_sequence *seq)
{
	return min((u64)CCD_FPGA_MAX_EXPOSURE_S * seq->rate,
		   (u64)CCD_FPGA_MAX_PASSES * CCD_FPGA_LONG_STATE);
}

static u64 ccd_fpga_exposure_ticks(const struct ccd_fpga_sequence *seq, u64 ns)
{
	u64 ticks = ccd_fpga_rescale(ns, seq->rate, NSEC_PER_SEC);

	return max(min(ticks, ccd_fpga_longest(seq)), ccd_fpga_shortest(seq));
}

/* What the hardware makes of an exposure that is @wanted */
u64 ccd_fpga_exposure(const struct ccd_fpga *core, u64 wanted)
{
	const struct ccd_fpga_sequence seq = ccd_fpga_sequence(core, 1);

	return ccd_fpga_to_ns(&seq, ccd_fpga_exposure_ticks(&seq, wanted));
}

void ccd_fpga_exposure_range(const struct ccd_fpga *core, u64 range[3])
{
	const struct ccd_fpga_sequence seq = ccd_fpga_sequence(core, 1);

	range[0] = ccd_fpga_to_ns(&seq, ccd_fpga_shortest(&seq));
	range[1] = ccd_fpga_to_ns(&seq, 1);
	range[2] = ccd_fpga_to_ns(&seq, ccd_fpga_longest(&seq));
}

/* The shortest has been rounded up to a tick, so anything within a tick of the range will do. */
bool ccd_fpga_can_expose(const struct ccd_fpga *core, u64 wanted)
{
	u64 range[3];

	ccd_fpga_exposure_range(core, range);

	return wanted + range[1] > range[0] && wanted < range[2] + range[1];
}

/* A state that goes to @target again for as long as @kind says; @passes is for the counters. */
static u32 ccd_fpga_loop(u32 kind, unsigned int target, u32 passes)
{
	return FIELD_PREP(CCD_FPGA_LOOP_KIND, kind) | FIELD_PREP(CCD_FPGA_LOOP_TARGET, target) |
	       FIELD_PREP(CCD_FPGA_LOOP_REPEATS, passes - 1);
}

/* @pins are those of a described state, and @extra is for the register as it stands. */
static void ccd_fpga_add(struct ccd_fpga_sequence *seq, u32 pins, u32 extra, u64 ticks, u32 loop)
{
	u32 value = (pins & (CCD_SENSOR_SLOW_PINS | CCD_SENSOR_CLOCKS)) | extra;

	if (pins & CCD_SENSOR_EXPOSING && seq->core->settings[CCD_FPGA_SHUTTER_EN])
		value |= CCD_FPGA_SHUTTER;
	value ^= seq->sensor->rest & CCD_FPGA_SHUTTER;

	seq->too_long |= ticks > CCD_FPGA_MAX_STATE;
	seq->ticks += ticks;
	seq->pins = pins;
	seq->count++;
	if (!seq->regs)
		return;

	writel(value, seq->regs + CCD_FPGA_STATE_PINS);
	writel(ticks, seq->regs + CCD_FPGA_STATE_TICKS);
	writel(loop, seq->regs + CCD_FPGA_STATE_LOOP);
}

/* A state of the driver's own, in which the slow pins stay as they are */
static void ccd_fpga_hold(struct ccd_fpga_sequence *seq, u64 ticks, u32 loop)
{
	ccd_fpga_add(seq, (seq->pins & CCD_SENSOR_SLOW_PINS) | seq->sensor->steady_clocks, 0, ticks,
		     loop);
}

/* What @ticks lack of whole pixels */
static u32 ccd_fpga_padding(const struct ccd_fpga_sequence *seq, u64 ticks)
{
	u32 rest;

	div_u64_rem(ticks, seq->pixel, &rest);

	return rest ? seq->pixel - rest : 0;
}

/* Shares the exposure out, and adds the state that goes ahead of its steps. */
static void ccd_fpga_begin_exposure(struct ccd_fpga_sequence *seq)
{
	const struct ccd_sensor_step *step = seq->sensor->roles[CCD_SENSOR_EXPOSURE];
	const struct ccd_sensor_step *sweep = seq->sensor->roles[CCD_SENSOR_SWEEP];
	u64 sweep_ticks = sweep ? sweep->repeat * ccd_fpga_pass_ticks(seq, sweep, 0) : 0;
	u64 more = ccd_fpga_exposure_ticks(seq, seq->core->exposure_ns) -
		   ccd_fpga_exposing_ticks(seq, CCD_SENSOR_EXPOSING);

	seq->sweeps = more >= sweep_ticks;
	seq->stretch = ccd_fpga_state_ticks(seq, &step->states[step->num_states - 1]) + more -
		       (seq->sweeps ? sweep_ticks : 0);
	ccd_fpga_hold(seq, seq->pixel +
			   ccd_fpga_padding(seq, ccd_fpga_exposing_ticks(seq, 0) + more), 0);
}

static void ccd_fpga_add_stretch(struct ccd_fpga_sequence *seq, u32 pins)
{
	u32 passes = div_u64(seq->stretch - CCD_FPGA_MIN_STATE, CCD_FPGA_LONG_STATE);
	u64 looped = (u64)passes * CCD_FPGA_LONG_STATE;

	if (passes) {
		ccd_fpga_add(seq, pins, 0, CCD_FPGA_LONG_STATE,
			     ccd_fpga_loop(CCD_FPGA_LOOP_INNER, seq->count, passes));
		seq->ticks += looped - CCD_FPGA_LONG_STATE;
	}
	ccd_fpga_add(seq, pins, 0, seq->stretch - looped, 0);
}

static void ccd_fpga_add_step(struct ccd_fpga_sequence *seq, const struct ccd_sensor_step *step)
{
	const struct ccd_sensor_state *state, *last = &step->states[step->num_states - 1];
	u64 pass = ccd_fpga_pass_ticks(seq, step, 0);
	unsigned int first = seq->count;
	u32 passes = step->repeat, padding = 0;

	if (step->role == CCD_SENSOR_SWEEP && !seq->sweeps)
		return;
	if (step->role == CCD_SENSOR_LINE_SHIFT)
		passes *= seq->core->settings[CCD_FPGA_BINNING];
	if (step < seq->sensor->first_exposing || step > seq->sensor->last_exposing)
		padding = ccd_fpga_padding(seq, pass);

	for (state = step->states; state < last; state++)
		ccd_fpga_add(seq, state->pins, 0, ccd_fpga_state_ticks(seq, state), 0);

	if (step->role == CCD_SENSOR_EXPOSURE)
		ccd_fpga_add_stretch(seq, last->pins);
	else
		ccd_fpga_add(seq, last->pins, 0, ccd_fpga_state_ticks(seq, last) + padding,
			     ccd_fpga_loop(CCD_FPGA_LOOP_INNER, first, passes));
	seq->ticks += (passes - 1) * (pass + padding);
}

/*
 * The steps after those that run once. A sensor without a line shift gives one line
 * for each exposure, so a frame is several of these. Returns the ticks of a frame.
 */
static u64 ccd_fpga_add_cycle(struct ccd_fpga_sequence *seq, const struct ccd_sensor_step *step)
{
	const struct ccd_sensor *sensor = seq->sensor;
	const struct ccd_sensor_step *shift = sensor->roles[CCD_SENSOR_LINE_SHIFT];
	u32 height = seq->core->settings[CCD_FPGA_HEIGHT];
	u64 began = seq->ticks, line_began = 0;
	unsigned int first = seq->count;
	u32 lines = 0;

	if (seq->core->settings[CCD_FPGA_TRIGGER_EN])
		ccd_fpga_hold(seq, seq->pixel, ccd_fpga_loop(CCD_FPGA_LOOP_TRIGGER, first, 1));

	for (; step < sensor->steps + sensor->num_steps; step++) {
		if (step == sensor->first_exposing)
			ccd_fpga_begin_exposure(seq);
		if (step == shift) {
			lines = ccd_fpga_loop(CCD_FPGA_LOOP_OUTER, seq->count, height);
			line_began = seq->ticks;
		}

		if (step->role != CCD_SENSOR_READOUT) {
			ccd_fpga_add_step(seq, step);
			continue;
		}
		ccd_fpga_add(seq, step->states->pins, CCD_FPGA_LINE_BEGINS,
			     ccd_fpga_line_pixels(seq->core) * seq->pixel, lines);
		if (shift)
			seq->ticks += (height - 1) * (seq->ticks - line_began);
	}

	ccd_fpga_hold(seq, CCD_FPGA_DRAIN_PIXELS * seq->pixel, 0);
	ccd_fpga_hold(seq, seq->pixel, ccd_fpga_loop(CCD_FPGA_LOOP_FRAMES, first, 1));

	return (seq->ticks - began) * (shift ? 1 : height);
}

/* Returns the ticks of a frame. */
static u64 ccd_fpga_add_all(struct ccd_fpga_sequence *seq)
{
	const struct ccd_sensor_step *step = seq->sensor->steps;
	u32 rest = seq->pins;
	u64 ticks;

	/* The table starts in a pixel's second tick. */
	ccd_fpga_add(seq, rest, 0, 2 * seq->pixel - 1, 0);
	for (; step->role == CCD_SENSOR_ONCE; step++)
		ccd_fpga_add_step(seq, step);

	ticks = ccd_fpga_add_cycle(seq, step);
	ccd_fpga_add(seq, rest, 0, seq->pixel, ccd_fpga_loop(CCD_FPGA_LOOP_EVER, seq->count, 1));

	return ticks;
}

u64 ccd_fpga_frame_time(const struct ccd_fpga *core)
{
	struct ccd_fpga_sequence seq = ccd_fpga_sequence(core, core->sensor->num_inputs);

	return ccd_fpga_to_ns(&seq, ccd_fpga_add_all(&seq));
}

/* A clock's edges stretch over all the conversions of a pixel. Entry n is for tick n + 1. */
static void ccd_fpga_load_levels(const struct ccd_fpga_sequence *seq, unsigned int colours)
{
	writel(0, seq->regs + CCD_FPGA_TABLE_INDEX);
	for (unsigned int tick = 1; tick <= seq->pixel; tick++) {
		u32 levels = 0;

		for (unsigned int clock = 0; clock < CCD_SENSOR_NUM_CLOCKS; clock++)
			if (seq->sensor->levels[clock] & BIT_ULL(tick % seq->pixel / colours))
				levels |= BIT(clock);
		writel(levels, seq->regs + CCD_FPGA_CLOCK_LEVELS);
	}
}

/* For the next capture. Logs a refusal. */
int ccd_fpga_sequence_load(struct ccd_fpga *core, const struct ccd_afe_clocking *chip)
{
	struct ccd_fpga_sequence seq = ccd_fpga_sequence(core, chip->colours);
	const struct ccd_sensor *sensor = core->sensor;
	u32 hz = DIV_ROUND_CLOSEST(seq.rate, seq.pixel);
	struct device *dev = core->afe->dev;

	if (hz < sensor->min_pixel_hz || hz > sensor->max_pixel_hz) {
		dev_err(dev, "cannot capture: the %s takes %u to %u pixels a second, not %u\n",
			sensor->model, sensor->min_pixel_hz, sensor->max_pixel_hz, hz);
		return -EINVAL;
	}
	if (sensor->no_reset_level && chip->samplers == 2) {
		dev_err(dev, "cannot capture: the %s has no reset level for this mode to sample\n",
			sensor->model);
		return -EINVAL;
	}

	seq.regs = core->regs;
	ccd_fpga_load_levels(&seq, chip->colours);
	writel(0, core->regs + CCD_FPGA_TABLE_INDEX);
	ccd_fpga_add_all(&seq);
	if (seq.too_long) {
		dev_err(dev, "cannot capture: a state of the %s is too long for this clock\n",
			sensor->model);
		return -EINVAL;
	}

	return 0;
}
