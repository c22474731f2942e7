/* SPDX-License-Identifier: GPL-2.0-only */
/* --fpga: the capture core, and the sensor and the chip at its pins */
#ifndef VBOARD_FPGA_H
#define VBOARD_FPGA_H

#include "../fpga/ports.h"
#include "chip.h"

struct slot;

/* What the sensor gives; x is negative between lines. */
struct pixel {
	int x, y;
	/* The pixels before it since the capture began */
	uint64_t number;
};

/* The board's logic that clocks the sensor */
struct sequencer {
	struct pixel pixel;
	bool in_line, in_frame, awaits_capture;
	uint64_t count;
	/* Of this frame so far, and of the one before the capture */
	int lines, lines_before;
	/* --with external-sync: where it is by its own count */
	unsigned int own_x, own_y;
};

enum clock_pin { ADCCLK, REFERENCE, VIDEO, CLPOB, CLPDM, STRTLN, BUSES, CLOCK_PINS };

/* The chip between its clock pins and its data pins */
struct converter {
	/* Whether each signal is active, and the ticks at which it last began and ended */
	bool active[CLOCK_PINS];
	int64_t began[CLOCK_PINS], ended[CLOCK_PINS];
	struct pixel input, sampled, held;
	unsigned int buses, in_line;
	/* By ADCCLK's active edges */
	unsigned int edges, codes[16], coefficients[16], output;
};

struct fpga {
	void *core;
	struct fpga_ports ports;
	struct path path;
	struct sequencer sequencer;
	struct converter converter;
	double tick_ns;
	/* The present tick; the capture's first; the last with news; the last with a pin high */
	int64_t now, checked_from, busy_at, driven_at;
	int64_t stalled_until;
	uint64_t draws;
	bool capturing, sync_low;
};

/* fpga.c */
void fpga_create(struct slot *slot);
uint32_t fpga_read(struct slot *slot, unsigned int reg);
void fpga_write(struct slot *slot, unsigned int reg, uint32_t value);
/* Runs for about @count conversions. Returns how many words came; none without @words. */
size_t fpga_run(struct slot *slot, uint16_t *words, size_t count);
bool fpga_drives_chip(const struct slot *slot);
bool fpga_is_idle(const struct slot *slot);

/* sequencer.c, converter.c: one tick, after the core's */
void sequencer_tick(struct slot *slot);
void converter_tick(struct slot *slot);

#endif
