// SPDX-License-Identifier: GPL-2.0-only
/*
 * Runs the Verilated capture core, as the master of its register bus and the
 * sink of its stream. Its time passes only while something depends on it.
 */

#include <dlfcn.h>
#include <stdlib.h>

#include "guest.h"

/* The board peeks at two registers, to reset the counter source and to wire the syncs. */
#define REG_CONTROL	0x0c
#define REG_INVERT	0x10
#define REG_TABLE	0x3c

#define BUS_TIMEOUT	16
/* Enough for a few pixels of the slowest kind */
#define SETTLE_TICKS	512
#define IDLE_TICKS	(64 << 20)

static const struct fpga_library *library;

static void tick(struct slot *slot)
{
	struct fpga *fpga = &slot->fpga;
	const struct fpga_ports *ports = &fpga->ports;

	library->tick(fpga->core, &fpga->ports);
	fpga->now++;
	if (ports->adcclk | ports->sampler[0] | ports->sampler[1] | ports->clpob | ports->clpdm |
	    ports->pblk | ports->strtln | ports->gain | ports->offset)
		fpga->driven_at = fpga->now;

	sequencer_tick(slot);
	converter_tick(slot);
}

void fpga_create(struct slot *slot)
{
	struct fpga *fpga = &slot->fpga;

	if (!library) {
		void *handle = dlopen(build_path("vboard-fpga.so"), RTLD_NOW);

		library = handle ? dlsym(handle, "vboard_fpga") : NULL;
		if (!library)
			die("%s; run \"make board-fpga\"", dlerror());
	}

	fpga->core = library->create();
	for (int i = 0; i < 8; i++)
		library->tick(fpga->core, &fpga->ports);
	fpga->ports.aresetn = 1;
	fpga->now = SETTLE_TICKS;
	fpga->checked_from = NEVER;
}

bool fpga_drives_chip(const struct slot *slot)
{
	return slot->fpga.now - slot->fpga.driven_at < SETTLE_TICKS / 2;
}

bool fpga_is_idle(const struct slot *slot)
{
	return !slot->fpga.capturing || slot->fpga.now - slot->fpga.busy_at > IDLE_TICKS;
}

static void tick_until(struct slot *slot, const uint32_t *port)
{
	for (int i = 0; !*port; i++) {
		if (i == BUS_TIMEOUT)
			die("the core does not answer on its register bus");
		tick(slot);
	}
}

uint32_t fpga_read(struct slot *slot, unsigned int reg)
{
	struct fpga_ports *ports = &slot->fpga.ports;
	uint32_t value;

	ports->araddr = reg;
	ports->arvalid = 1;
	tick_until(slot, &ports->arready);
	tick(slot);
	ports->arvalid = 0;

	tick_until(slot, &ports->rvalid);
	value = ports->rdata;
	ports->rready = 1;
	tick(slot);
	ports->rready = 0;

	return value;
}

static void begin_capture(struct slot *slot)
{
	struct fpga *fpga = &slot->fpga;

	chip_path(&slot->chip, &fpga->path);
	fpga->tick_ns = 1e9 / slot->chip.clock_hz / board.ticks;

	/* From here the write ends within the pixel, so it is clear which frame is the first. */
	for (int i = 0; i < SETTLE_TICKS && !fpga->ports.pixel_start; i++)
		tick(slot);
	fpga->checked_from = fpga->now;
	fpga->busy_at = fpga->now;
	fpga->stalled_until = 0;
	fpga->sequencer.awaits_capture = true;
}

void fpga_write(struct slot *slot, unsigned int reg, uint32_t value)
{
	struct fpga *fpga = &slot->fpga;
	struct fpga_ports *ports = &fpga->ports;

	if (reg == REG_CONTROL && !(value & 1))
		fpga->checked_from = NEVER;
	else if (reg == REG_CONTROL && !fpga->capturing)
		begin_capture(slot);
	if (reg == REG_CONTROL)
		fpga->capturing = value & 1;
	if (reg == REG_INVERT)
		fpga->sync_low = value & BIT(6);

	ports->awaddr = reg;
	ports->wdata = value;
	ports->awvalid = 1;
	ports->wvalid = 1;
	tick_until(slot, &ports->awready);
	if (!ports->wready)
		die("the core takes an address without its data");
	tick(slot);
	ports->awvalid = 0;
	ports->wvalid = 0;

	tick_until(slot, &ports->bvalid);
	ports->bready = 1;
	tick(slot);
	ports->bready = 0;

	for (int i = 0; i < SETTLE_TICKS && !fpga->capturing && reg != REG_TABLE; i++)
		tick(slot);
}

/* Single ticks at random, now and then a pause that the FIFO can cover, and "stall" */
static bool is_ready(struct slot *slot, uint64_t position)
{
	struct fpga *fpga = &slot->fpga;
	double *stall = slot->faults.stall;
	uint64_t draw;

	if (stall[1] && position >= stall[0]) {
		fpga->stalled_until = fpga->now + stall[1] * board.ticks;
		stall[1] = 0;
	}
	if (fpga->now < fpga->stalled_until)
		return false;

	draw = mix(slot->sensor.seed + fpga->draws++);
	if (draw >> 50 == 0 && fpga->now > fpga->stalled_until + 4000)
		fpga->stalled_until = fpga->now + draw % 4000;

	return draw % 100 >= slot->back_pressure;
}

size_t fpga_run(struct slot *slot, uint16_t *words, size_t count)
{
	struct fpga *fpga = &slot->fpga;
	struct fpga_ports *ports = &fpga->ports;
	int64_t end = fpga->now + count * board.ticks;
	size_t got = 0;

	chip_path(&slot->chip, &fpga->path);
	while (fpga->now < end && got < count) {
		bool waiting = ports->tvalid;
		uint16_t word = ports->tdata;

		ports->tready = words && waiting && is_ready(slot, slot->position + got);
		if (ports->tready) {
			words[got++] = word;
			fpga->busy_at = fpga->now;
		}
		tick(slot);
		if (waiting && !ports->tready && (!ports->tvalid || ports->tdata != word))
			complain("the core takes back a word that it has offered");
	}
	ports->tready = 0;

	return got;
}
