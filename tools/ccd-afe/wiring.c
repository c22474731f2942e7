// SPDX-License-Identifier: GPL-2.0-only
/*
 * One code can clear a line of a fault, but only a code that should have come
 * can convict it. A test pattern says which should have come. Failing that, the
 * first probe gives the signal, and the settings of the others say where it
 * must have gone.
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "wiring.h"

/* A few LSB may be noise, which is no ground for a prediction. */
#define LEAST_SIGNAL	16

struct fit {
	/* The sum of all errors, the worst beyond the gain's tolerance, and the most expected */
	double total, worst, highest;
	/* How far the signal should have moved, and how far it did */
	double swing, moved;
};

struct seen {
	unsigned int ones, zeros, codes;
	/* Bit j of [i]: lines i and j have differed. */
	unsigned int differ[MAX_BITS];
};

static unsigned int reverse(unsigned int code, unsigned int bits)
{
	unsigned int reversed = 0;

	while (bits--) {
		reversed = reversed << 1 | (code & 1);
		code >>= 1;
	}

	return reversed;
}

static double quantile(const struct probe *probe, unsigned int bits, bool reversed, int which)
{
	static const double fractions[PROBE_LEVELS] = { 0.05, 0.5, 0.95 };
	double total = 0, below = 0;
	unsigned int code;

	for (code = 0; code < BIT(bits); code++)
		total += probe->histogram[code];
	for (code = 0; below <= fractions[which] * total; code++)
		below += probe->histogram[reversed ? reverse(code, bits) : code];

	return code - 1;
}

/* The code in @probe of what was @signal above black in the first */
static double predict(const struct evidence *evidence, double signal, const struct probe *probe)
{
	if (signal >= LEAST_SIGNAL)
		signal *= probe->gain / evidence->probes->gain;

	return fmin(fmax(signal + probe->black, 0), BIT(evidence->bits) - 1);
}

/* Holds the probes against the first, with the lines of @ignore taken as low. */
static struct fit fit_of(const struct evidence *evidence, bool reversed, unsigned int ignore)
{
	const struct probe *base = evidence->probes;
	struct fit fit = { };

	for (int which = 0; which < PROBE_LEVELS; which++) {
		double first = (int)quantile(base, evidence->bits, reversed, which) & ~ignore;
		double signal = first - base->black;

		for (const struct probe *p = base; p < base + evidence->num_probes; p++) {
			double got = (int)quantile(p, evidence->bits, reversed, which) & ~ignore;
			double expected = predict(evidence, signal, p);

			fit.moved = fmax(fit.moved, fabs(got - first));
			fit.swing = fmax(fit.swing, fabs(expected - first));
			fit.highest = fmax(fit.highest, expected);
			if (signal < LEAST_SIGNAL && p->gain > 2 * base->gain)
				continue;
			fit.total += fabs(got - expected);
			fit.worst = fmax(fit.worst, fabs(got - expected) - 0.15 * fabs(expected));
		}
	}

	return fit;
}

static void see(struct seen *seen, unsigned int code, unsigned int bits)
{
	seen->ones |= code;
	seen->zeros |= ~code & (BIT(bits) - 1);
	seen->codes++;
	for (unsigned int i = 0; i < bits; i++)
		seen->differ[i] |= code & BIT(i) ? ~code : code;
}

static struct seen gather(const struct evidence *evidence)
{
	struct seen seen = { };

	for (unsigned int code = 0; code < BIT(evidence->bits); code++) {
		bool came = false;

		for (unsigned int i = 0; i < evidence->num_probes; i++)
			came |= evidence->probes[i].histogram[code];
		for (unsigned int i = 0; i < evidence->num_patterns; i++)
			came |= evidence->read[i] == code;
		if (came)
			see(&seen, code, evidence->bits);
	}

	return seen;
}

/* Returns false if the lines cannot be judged. */
static bool judge_port(const struct evidence *evidence, const struct seen *seen)
{
	struct fit fit = fit_of(evidence, false, 0);

	if (seen->codes == 1 && (!seen->ones || !seen->zeros)) {
		report(FAULT, "every data line is always %s: no chip, no power, or %s",
		       seen->ones ? "high" : "low", seen->ones ? "far too much light" : "blanking");
		return false;
	}
	if (evidence->num_patterns) {
		report(PASSED, "control port: the test patterns come");
	} else if (evidence->counter) {
		report(UNTESTED, "control port: the data is a counter, not the chip's");
	} else if (fit.moved > fit.swing / 4) {
		report(PASSED, "control port: the samples follow the settings");
	} else if (fit.swing < 32) {
		report(UNTESTED, "control port: the input is saturated; dim the light");
	} else if (fit.moved > 16) {
		report(PASSED, "control port: the samples change with the settings");
	} else {
		report(FAULT, "dead control port: no setting changes the samples");
		return false;
	}

	return true;
}

static bool is_reversed(const struct evidence *evidence)
{
	unsigned int bits = evidence->bits;
	struct fit reversed;

	if (evidence->num_patterns)
		return evidence->read[0] == reverse(evidence->sent[0], bits) &&
		       evidence->read[1] == reverse(evidence->sent[1], bits);
	if (evidence->counter)
		return false;

	reversed = fit_of(evidence, true, 0);

	return reversed.worst < BIT(bits) / 32 &&
	       reversed.total * 4 + 32 < fit_of(evidence, false, 0).total;
}

static const char *line_names(unsigned int lines)
{
	const char *names = "";

	for (int i = 0; i < MAX_BITS; i++)
		if (lines & BIT(i))
			names = fmt("%s%sD%d", names, *names ? ", " : "", i);

	return names;
}

/*
 * The least misfit if @line is stuck. The first probe may then have shown it
 * wrong too, so both of its levels are tried.
 */
static double misfit_if_stuck(const struct evidence *evidence, unsigned int line, bool high)
{
	const struct probe *base = evidence->probes;
	double total = 0;

	for (int which = 0; which < PROBE_LEVELS; which++) {
		unsigned int first = quantile(base, evidence->bits, false, which);
		double sums[2] = { };

		for (const struct probe *p = base; p < base + evidence->num_probes; p++) {
			double got = quantile(p, evidence->bits, false, which);

			for (int wrong = 0; wrong < 2; wrong++) {
				double signal = (wrong ? first ^ line : first) - base->black;
				unsigned int code = rint(predict(evidence, signal, p));

				sums[wrong] += fabs(got - (high ? code | line : code & ~line));
			}
		}
		total += fmin(sums[0], sums[1]);
	}

	return total;
}

/* Of the upper lines that never changed, the one that best explains the probes, if any does */
static unsigned int find_culprit(const struct evidence *evidence, const struct seen *seen)
{
	double best = misfit_if_stuck(evidence, 0, false) * 0.7;
	unsigned int culprit = 0;

	for (unsigned int i = 0; i < evidence->bits; i++) {
		double misfit;

		if (seen->ones & seen->zeros & BIT(i))
			continue;

		misfit = misfit_if_stuck(evidence, BIT(i), seen->ones & BIT(i));
		if (misfit < best) {
			best = misfit;
			culprit = BIT(i);
		}
	}

	return culprit;
}

static void judge_lines(const struct evidence *evidence, const struct seen *seen)
{
	unsigned int all = BIT(evidence->bits) - 1, high = all & ~seen->zeros;
	unsigned int toggled = seen->ones & seen->zeros, faulty = 0, open = 0, unpaired = 0;
	struct fit plain = fit_of(evidence, false, 0), fit = fit_of(evidence, false, high);
	unsigned int culprit = find_culprit(evidence, seen);

	for (unsigned int i = 0; i < evidence->bits; i++) {
		/* The signal has gone round this line's period a few times. */
		bool swept = seen->codes >= 16 && fit.swing >= 4 * BIT(i);
		/* Or it should have reached the line, and strayed by about its weight. */
		bool strayed = fit.highest > 1.25 * BIT(i) && fit.worst > BIT(i) / 4.0 + 4;

		if (toggled & BIT(i)) {
			unsigned int twins = toggled & ~seen->differ[i] & -BIT(i + 1);

			if (twins && (swept || strayed) && !(faulty & BIT(i)))
				report(FAULT, "D%u and %s are shorted", i, line_names(twins));
			if (twins)
				*(swept || strayed ? &faulty : &unpaired) |= twins | BIT(i);
		} else if (evidence->num_patterns || swept ||
			   (culprit & BIT(i) && plain.worst > BIT(i) / 8.0 + 4)) {
			report(FAULT, "D%u is stuck %s", i, high & BIT(i) ? "high" : "low");
			faulty |= BIT(i);
		} else {
			open |= BIT(i);
		}
	}

	if (open)
		report(UNTESTED, "%s: never changed; try more light, or less", line_names(open));
	if (unpaired)
		report(UNTESTED, "shorts among %s: try more light, or less", line_names(unpaired));
	if (all & ~(faulty | open))
		report(PASSED, "%s: none is stuck%s", line_names(all & ~(faulty | open)),
		       unpaired ? "" : " or shorted to another");
}

void judge_wiring(struct evidence *evidence)
{
	struct seen seen = gather(evidence);

	if (!judge_port(evidence, &seen)) {
		report(UNTESTED, "data lines");
		return;
	}
	if (is_reversed(evidence))
		report(FAULT, "reversed bus: D0 arrives as D%u", evidence->bits - 1);
	else
		judge_lines(evidence, &seen);
}
