// SPDX-License-Identifier: GPL-2.0-only
/*
 * A chip at its clock pins: it holds them against its timing table, samples the
 * sensor on their edges, and gives each code after its pipeline delay.
 */

#include <math.h>

#include "board.h"

static void need(struct slot *slot, int64_t since, double ns, const char *what)
{
	const struct fpga *fpga = &slot->fpga;
	double took = (fpga->now - since) * fpga->tick_ns;

	/* The tables are in whole nanoseconds. */
	if (took < ns - 0.5 && since >= fpga->checked_from)
		chip_complain(&slot->chip, "%s is %.1f ns, not %g or more", what, took, ns);
}

static int64_t last_change(const struct converter *chip, enum clock_pin signal)
{
	return chip->active[signal] ? chip->began[signal] : chip->ended[signal];
}

static unsigned int shade(const struct slot *slot, unsigned int code, unsigned int pins)
{
	const struct path *path = &slot->fpga.path;
	unsigned int bits = slot->chip.kind->bits, gain = pins >> 8 >> (12 - bits), offset = 0;

	if (path->offset_bits) {
		unsigned int lent = gain % BIT(path->offset_bits - 8);

		offset = lent << 8 | (pins & 0xff);
		gain -= lent;
	}

	return fmin(fmax((double)code - offset, 0) *
		    (1 + (double)gain / BIT(bits) * path->extra_gain) + 0.5, BIT(bits) - 1);
}

static unsigned int next_code(struct slot *slot)
{
	struct converter *chip = &slot->fpga.converter;
	const struct path *path = &slot->fpga.path;
	unsigned int colours = path->scan == SCAN_RGB ? 3 : 1, n = chip->in_line, code;
	struct pixel pixel = chip->held;

	if (slot->sensor.source == SOURCE_COUNTER)
		return (pixel.number * colours + n % colours) % BIT(slot->chip.kind->bits);

	code = pixels_convert(slot, path, pixel.x, pixel.y, n, slot->chip.blue_line);
	if (!path->extra_gain && !path->offset_bits)
		return code;

	/* 9 cycles before the output in a three-colour scan, and 7 otherwise */
	n = chip->edges + path->latency - (colours == 3 ? 9 : 7);

	return shade(slot, code, chip->coefficients[n % 16]);
}

static void convert(struct slot *slot, struct pixel before)
{
	struct converter *chip = &slot->fpga.converter;
	const struct fpga_ports *ports = &slot->fpga.ports;
	const struct path *path = &slot->fpga.path;
	const struct timing *timing = path->timing;
	bool first_colour = path->scan != SCAN_RGB || chip->in_line % 3 == 0;
	bool blanked = timing->has_clamps && ports->pblk == path->clamps_high;
	enum clock_pin last = timing->samplers == 2 ? VIDEO : REFERENCE;

	need(slot, chip->ended[REFERENCE], timing->inhibit, "from the reference sample to ADCCLK");
	if (first_colour && ports->strtln)
		need(slot, chip->ended[last], timing->settle, "from the last sample to ADCCLK");
	need(slot, last_change(chip, STRTLN), timing->setup, "STRTLN's setup");
	need(slot, chip->began[BUSES], timing->setup, "the coefficients' setup");

	if (first_colour)
		chip->held = timing->samplers ? chip->sampled : before;

	chip->edges++;
	chip->coefficients[chip->edges % 16] = chip->buses;
	chip->codes[chip->edges % 16] = blanked ? 0 : next_code(slot);
	chip->output = path->fixed >= 0 ? (unsigned int)path->fixed :
		       chip->codes[(chip->edges - path->latency) % 16];
	chip->output = pixels_through_wires(slot, chip->output);
	chip->in_line = ports->strtln ? chip->in_line + 1 : 0;
}

static void on_start(struct slot *slot, enum clock_pin signal)
{
	const struct converter *chip = &slot->fpga.converter;
	const struct timing *timing = slot->fpga.path.timing;

	if (signal == ADCCLK)
		need(slot, chip->ended[ADCCLK], timing->adcclk, "ADCCLK's pause");
	if (signal == REFERENCE)
		need(slot, chip->ended[VIDEO], timing->video_to_reference,
		     "from the video pulse to the reference pulse");
	if (signal == VIDEO)
		need(slot, chip->ended[REFERENCE], timing->reference_to_video,
		     "from the reference pulse to the video pulse");
}

static void on_end(struct slot *slot, enum clock_pin signal, struct pixel before)
{
	struct converter *chip = &slot->fpga.converter;
	const struct timing *timing = slot->fpga.path.timing;
	double pixel_ns = board.ticks * slot->fpga.tick_ns;

	switch (signal) {
	case ADCCLK:
		need(slot, chip->began[ADCCLK], timing->adcclk, "ADCCLK's pulse");
		break;
	case REFERENCE:
	case VIDEO:
		need(slot, chip->began[signal], timing->pulse, "a sampling pulse");
		need(slot, last_change(chip, ADCCLK), timing->quiet, "the quiet before a sample");
		if (signal == VIDEO)
			need(slot, chip->ended[REFERENCE], timing->sample_to_sample,
			     "from the reference sample to the video sample");
		else if (timing->samplers == 2)
			need(slot, chip->began[ADCCLK], timing->adcclk_to_reference,
			     "from ADCCLK to the reference sample");
		if (signal == VIDEO || timing->samplers == 1)
			chip->sampled = before;
		break;
	case CLPOB:
		need(slot, chip->began[CLPOB], timing->clpob_pixels * pixel_ns, "CLPOB");
		break;
	case CLPDM:
		need(slot, chip->began[CLPDM], fmax(timing->clpdm, timing->clpdm_pixels * pixel_ns),
		     "CLPDM");
		break;
	case STRTLN:
		slot->chip.blue_line = !slot->chip.blue_line;
		break;
	default:
		break;
	}
}

static void follow(struct slot *slot, enum clock_pin signal, bool active, struct pixel before)
{
	struct converter *chip = &slot->fpga.converter;

	/* What was under way when the capture began has no known start. */
	if (slot->fpga.now == slot->fpga.checked_from + 1)
		chip->active[signal] = active;
	if (active == chip->active[signal])
		return;

	if (signal == STRTLN)
		need(slot, chip->began[ADCCLK], slot->fpga.path.timing->setup, "STRTLN's hold");
	if (signal == ADCCLK)
		for (enum clock_pin pulse = REFERENCE; pulse <= VIDEO; pulse++)
			need(slot, chip->ended[pulse], slot->fpga.path.timing->quiet,
			     "the quiet after a sample");

	if (active)
		on_start(slot, signal);
	else
		on_end(slot, signal, before);
	if (active && signal == ADCCLK)
		convert(slot, before);

	chip->active[signal] = active;
	(active ? chip->began : chip->ended)[signal] = slot->fpga.now;
}

void converter_tick(struct slot *slot)
{
	struct fpga *fpga = &slot->fpga;
	struct converter *chip = &fpga->converter;
	struct fpga_ports *ports = &fpga->ports;
	const struct path *path = &fpga->path;
	const struct timing *timing = path->timing;
	/* An edge samples what the sensor gave up to it. */
	struct pixel before = chip->input;
	unsigned int buses = ports->gain << 8 | ports->offset;

	chip->input = fpga->sequencer.pixel;
	if (fpga->checked_from == NEVER || !timing) {
		ports->data = BIT(slot->chip.kind->bits) - 1;
		chip->active[STRTLN] = false;
		chip->in_line = 0;
		return;
	}

	if (timing->samplers > 0)
		follow(slot, REFERENCE, ports->sampler[0] == path->samplers_high, before);
	if (timing->samplers > 1)
		follow(slot, VIDEO, ports->sampler[1] == path->samplers_high, before);
	else if (timing->samplers && ports->sampler[1])
		chip_complain(&slot->chip, "CDSCLK2 is not low in SHA mode");
	follow(slot, ADCCLK, ports->adcclk != path->falling_edge, before);
	if (timing->setup && ports->pixel_start && ports->adcclk == path->inverted)
		chip_complain(&slot->chip, "ADCCLK must be inverted for red alone, and only then");

	if (timing->has_clamps) {
		follow(slot, CLPOB, ports->clpob == path->clamps_high, before);
		follow(slot, CLPDM, ports->clpdm == path->clamps_high, before);
	} else if (timing->setup) {
		follow(slot, STRTLN, ports->strtln, before);
	}
	if (buses != chip->buses) {
		need(slot, chip->began[ADCCLK], timing->setup, "the coefficients' hold");
		chip->buses = buses;
		chip->began[BUSES] = fpga->now;
	}

	/* Until the output delay is over, the pins are wrong. */
	ports->data = chip->output;
	if ((fpga->now + 1 - chip->began[ADCCLK]) * fpga->tick_ns < timing->output_delay)
		ports->data ^= BIT(slot->chip.kind->bits) - 1;
}
