// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ICX453. A line of the vertical registers holds notes of its charges, which
 * become numbers only when it reaches the horizontal register.
 */

#include <math.h>
#include <string.h>

#include "scene/ccd.h"

#define V1		CCD_PIN(0)
#define V2		CCD_PIN(1)
#define V3		CCD_PIN(2)
#define V4		CCD_PIN(3)
#define V1_HIGH		CCD_PIN(4)
#define V3_HIGH		CCD_PIN(5)
#define SUB		CCD_PIN(6)
#define H1		CCD_CLOCK(0)
#define H2		CCD_CLOCK(1)
#define RG		CCD_CLOCK(2)
#define PHASES		(V1 | V2 | V3 | V4)

#define WIDTH		3000
#define HEIGHT		2000
#define LINES		1012
#define FIRST_LINE	(LINES - HEIGHT / 2)
#define ELEMENTS	6136
#define FIRST_SAMPLE	48

#define STATE_NS	(4 * US)
/* What the reset pulse adds to the output while it lasts */
#define FEEDTHROUGH_MV	(-300)
/* The horizontal register overflows with so many rows in it, or a line with so many. */
#define MAX_PILE	40
#define MAX_NOTES	4
#define OVERFLOW_MV	1e4

/* A row of pixels gathered charge between these two moments. */
struct note {
	unsigned int row;
	struct moment from, to;
};

struct line {
	struct note notes[MAX_NOTES];
	unsigned int count;
	/* It has gathered dark charge since then. */
	double entered_ns;
};

struct icx453 {
	/* When the pixels of the upper rows, and of the lower, were last emptied */
	struct moment emptied[2];
	/* The line next to the horizontal register is at @first_line, and the others follow it. */
	struct line lines[LINES];
	unsigned int first_line;
	/* The vertical phases' place in their step, and when they came there */
	unsigned int place;
	double moved_ns;
	/* The horizontal register, from @first_element on, and the rows since it last moved */
	double elements[ELEMENTS];
	unsigned int first_element, pile;
	/* The charge at the output */
	double node_mv;
};

static double *element(struct icx453 *icx, unsigned int n)
{
	return &icx->elements[(icx->first_element + n) % ELEMENTS];
}

static void add_to_all(struct icx453 *icx, double mv)
{
	for (unsigned int i = 0; mv && i < 2 * WIDTH; i++)
		*element(icx, FIRST_SAMPLE + i) += mv;
}

/* Each four samples are a cell: upper left, lower left, lower right, upper right. */
static void add_row(struct ccd *ccd, const struct note *note)
{
	static const unsigned int places[2][2] = { { 0, 3 }, { 1, 2 } };
	static const enum colour colours[2][2] = { { GREEN, RED }, { BLUE, GREEN } };
	unsigned int y = note->row;

	for (unsigned int x = 0; x < WIDTH; x++) {
		double mv = sensor_light_mv(ccd->light, x, y, WIDTH, HEIGHT, colours[y % 2][x % 2]);

		*element(ccd->state, FIRST_SAMPLE + x / 2 * 4 + places[y % 2][x % 2]) +=
			ccd_charge(ccd, mv, note->from, note->to, y * WIDTH + x);
	}
}

static void shift_lines(struct ccd *ccd)
{
	struct icx453 *icx = ccd->state;
	struct line *line = &icx->lines[icx->first_line];

	if ((ccd->pins & (H1 | H2)) != H1)
		ccd_complain(ccd, "a line enters the horizontal register while H1 is not high");

	for (unsigned int i = 0; i < line->count; i++, icx->pile++) {
		if (icx->pile == MAX_PILE || i == MAX_NOTES)
			add_to_all(icx, OVERFLOW_MV);
		else if (icx->pile < MAX_PILE && i < MAX_NOTES)
			add_row(ccd, &line->notes[i]);
	}
	add_to_all(icx, ccd->light->dark_mv_per_s * (ccd->now.ns - line->entered_ns) / SECOND);

	*line = (struct line){ .entered_ns = ccd->now.ns };
	icx->first_line = (icx->first_line + 1) % LINES;
}

static void move_phases(struct ccd *ccd)
{
	static const uint32_t places[] = {
		V1 | V2, V1 | V2 | V3, V2 | V3, V2 | V3 | V4,
		V3 | V4, V1 | V3 | V4, V1 | V4, V1 | V2 | V4,
	};
	struct icx453 *icx = ccd->state;
	unsigned int next = (icx->place + 1) % ARRAY_SIZE(places);
	uint32_t phases = ccd->pins & PHASES;

	if (icx->moved_ns >= ccd->began)
		ccd_need(ccd, ccd->now.ns - icx->moved_ns, STATE_NS,
			 "a state of the vertical clocks");
	icx->moved_ns = ccd->now.ns;

	if (phases == places[next]) {
		icx->place = next;
		if (!next)
			shift_lines(ccd);
		return;
	}

	ccd_complain(ccd, "the vertical clocks are out of order: V4 to V1 are 0x%x after 0x%x",
		     phases, places[icx->place]);
	for (unsigned int i = 0; i < ARRAY_SIZE(places); i++)
		if (places[i] == phases)
			icx->place = i;
}

/* V1's high level moves the upper row of each line into the registers, and V3's the lower. */
static void transfer(struct ccd *ccd, unsigned int lower)
{
	struct icx453 *icx = ccd->state;

	ccd_need(ccd, ccd_since_rise(ccd, lower ? V3_HIGH : V1_HIGH), 4 * STATE_NS,
		 "a pulse to the high level");

	for (unsigned int n = 0; n < HEIGHT / 2; n++) {
		struct line *line = &icx->lines[(icx->first_line + FIRST_LINE + n) % LINES];

		if (line->count < MAX_NOTES)
			line->notes[line->count] =
				(struct note){ 2 * n + lower, icx->emptied[lower], ccd->now };
		line->count = least(line->count + 1, MAX_NOTES + 1);
	}
	icx->emptied[lower] = ccd->now;
}

static void vertical_edges(struct ccd *ccd, uint32_t old)
{
	uint32_t pins = ccd->pins, rose = pins & ~old, fell = old & ~pins;
	struct icx453 *icx = ccd->state;

	if (fell & V1_HIGH)
		transfer(ccd, 0);
	if (fell & V3_HIGH)
		transfer(ccd, 1);
	if ((old ^ pins) & PHASES)
		move_phases(ccd);

	if ((pins & V1_HIGH && icx->place > 1) || (pins & V3_HIGH && icx->place != 2))
		ccd_complain(ccd, "V1 or V3 is at its high level at the wrong place of a step");
	if ((rose | fell) & SUB && !icx->place)
		ccd_complain(ccd, "SUB changes outside a vertical step");
	if (fell & SUB) {
		ccd_need(ccd, ccd_since_rise(ccd, SUB), 3 * STATE_NS, "SUB's pulse");
		icx->emptied[0] = ccd->now;
		icx->emptied[1] = ccd->now;
	}
}

static void icx453_edges(struct ccd *ccd, uint32_t old)
{
	uint32_t pins = ccd->pins, changed = old ^ pins;
	struct icx453 *icx = ccd->state;

	if (changed & (PHASES | V1_HIGH | V3_HIGH | SUB))
		vertical_edges(ccd, old);

	if (changed & (H1 | H2) && !(pins & H1) == !(pins & H2))
		ccd_complain(ccd, "H1 and H2 are not each other's opposite");
	if (changed & old & H1 && pins & H2) {
		if (icx->place)
			ccd_complain(ccd, "the horizontal clocks run during a vertical step");
		icx->node_mv += *element(icx, 0);
		*element(icx, 0) = 0;
		icx->first_element = (icx->first_element + 1) % ELEMENTS;
		icx->pile = 0;
	}

	if (pins & RG)
		icx->node_mv = 0;
	ccd->mv = pins & RG ? FEEDTHROUGH_MV : icx->node_mv;
}

const struct ccd_kind icx453 = {
	.name = "icx453",
	.ticks = 8,
	.clock_hz = 4000000,
	.state_size = sizeof(struct icx453),
	.edges = icx453_edges,
};
