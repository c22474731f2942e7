// SPDX-License-Identifier: GPL-2.0-only
/* The TCD1304, behind an inverting stage that takes its resting level away */

#include <math.h>
#include <string.h>

#include "scene/ccd.h"

#define SH		CCD_PIN(0)
#define ICG		CCD_PIN(1)
#define MASTER		CCD_CLOCK(0)

#define ELEMENTS	3694
#define FIRST_SHIELDED	16
#define FIRST_UNUSABLE	29
#define FIRST_PIXEL	32
#define PIXELS		3648

/* A pulse of SH leaves this part of the charge behind, and frees this part of what was left. */
#define TRAPPED		0.01
#define FREED		0.3
/* The traps hold no more than their part of the output's range. */
#define MAX_GHOST_MV	(TRAPPED * 4000)

struct tcd1304 {
	/* When the photodiodes were last emptied, and what stayed in them */
	struct moment emptied;
	double ghost[ELEMENTS];
	/* The shift register, and the periods of the master clock since ICG rose */
	double line[ELEMENTS];
	unsigned int periods;
	bool loaded;
};

static unsigned int elements_out(const struct tcd1304 *tcd)
{
	return tcd->loaded ? least(tcd->periods / 4, ELEMENTS) : ELEMENTS;
}

static double light_on(struct ccd *ccd, unsigned int element)
{
	unsigned int x = element < FIRST_PIXEL ? 0 : element - FIRST_PIXEL;
	double mv = sensor_light_mv(ccd->light, x, 0, PIXELS, 1, GREY) / (1 - TRAPPED);

	/* The shield's edge lies over the unusable ones. */
	return element < FIRST_UNUSABLE ? 0 : element < FIRST_PIXEL ? mv / 2 : mv;
}

/* While ICG is high, the charge goes to a drain. */
static void empty_photodiodes(struct ccd *ccd)
{
	struct tcd1304 *tcd = ccd->state;

	for (unsigned int i = FIRST_SHIELDED; i < FIRST_PIXEL + PIXELS; i++) {
		double mv = ccd_charge(ccd, light_on(ccd, i), tcd->emptied, ccd->now, i);
		double moved = (1 - TRAPPED) * mv + FREED * tcd->ghost[i];

		tcd->ghost[i] = fmin(tcd->ghost[i] + mv - moved, MAX_GHOST_MV);
		if (!(ccd->pins & ICG))
			tcd->line[i] += moved;
	}
	tcd->emptied = ccd->now;
}

/* What has not left the register by now stays in it, under the next line. */
static void on_icg_fall(struct ccd *ccd)
{
	struct tcd1304 *tcd = ccd->state;
	unsigned int out = elements_out(tcd);

	if (ccd->pins & SH)
		ccd_complain(ccd, "ICG falls while SH is high");
	if (out < ELEMENTS && isfinite(ccd_since_rise(ccd, ICG)))
		ccd_complain(ccd, "ICG falls after %u elements, not after a whole line", out);

	memmove(tcd->line, tcd->line + out, (ELEMENTS - out) * sizeof(*tcd->line));
	memset(tcd->line + ELEMENTS - out, 0, out * sizeof(*tcd->line));
	tcd->periods = 0;
	tcd->loaded = true;
}

static void on_icg_rise(struct ccd *ccd, uint32_t old)
{
	if ((old | ccd->pins) & SH)
		ccd_complain(ccd, "ICG rises before SH has fallen");
	if (!(old & ccd->pins & MASTER))
		ccd_complain(ccd, "ICG rises while the master clock is not high");
	ccd_need(ccd, ccd_since_fall(ccd, SH), 1000, "from SH's fall to ICG's rise");
}

static void on_sh_rise(struct ccd *ccd, uint32_t old)
{
	double delay = old & ICG ? 0 : ccd_since_fall(ccd, ICG);

	ccd_need(ccd, ccd_since_rise(ccd, SH), 10 * US, "the period of SH");
	if (ccd->pins & ICG)
		return;

	ccd_need(ccd, delay, 100, "from ICG's fall to SH's rise");
	if (delay > 1000.5)
		ccd_complain(ccd, "from ICG's fall to SH's rise is %.0f ns, not 1000 or less",
			     delay);
}

static void on_master_rise(struct ccd *ccd)
{
	struct tcd1304 *tcd = ccd->state;
	double period = ccd_since_rise(ccd, MASTER);

	ccd_need(ccd, period, 250, "the master clock's period");
	if (isfinite(period) && period > 1250.5)
		ccd_complain(ccd, "the master clock's period is %.0f ns, not 1250 or less", period);
	if (ccd->pins & ICG && elements_out(tcd) < ELEMENTS)
		tcd->periods++;
}

static void tcd1304_edges(struct ccd *ccd, uint32_t old)
{
	uint32_t rose = ccd->pins & ~old, fell = old & ~ccd->pins;
	struct tcd1304 *tcd = ccd->state;
	unsigned int out;

	if (fell & ICG)
		on_icg_fall(ccd);
	if (rose & SH)
		on_sh_rise(ccd, old);
	if (fell & SH) {
		ccd_need(ccd, ccd_since_rise(ccd, SH), 1000, "SH's pulse");
		ccd_need(ccd, ccd_since_fall(ccd, SH), 10 * US, "the period of SH");
		empty_photodiodes(ccd);
	}
	if (rose & ICG)
		on_icg_rise(ccd, old);
	if (rose & MASTER)
		on_master_rise(ccd);

	out = elements_out(tcd);
	ccd->mv = ccd->pins & ICG && out < ELEMENTS ? tcd->line[out] : 0;
}

static bool tcd1304_ignores_clocks(const struct ccd *ccd)
{
	return elements_out(ccd->state) == ELEMENTS;
}

const struct ccd_kind tcd1304 = {
	.name = "tcd1304",
	.ticks = 32,
	.clock_hz = 625000,
	.state_size = sizeof(struct tcd1304),
	.edges = tcd1304_edges,
	.ignores_clocks = tcd1304_ignores_clocks,
};
