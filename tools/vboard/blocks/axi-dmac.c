// SPDX-License-Identifier: GPL-2.0-only
/*
 * Analog Devices' AXI DMAC, as its Verilog behaves when it is built with
 * DMA_TYPE_SRC 1, a source of 16 bits, SYNC_TRANSFER_START 0, DMA_LENGTH_WIDTH 24
 * and neither cyclic nor 2D transfers.
 *
 * A request waits in the registers until the next stage takes it. Without
 * scatter-gather that stage is the running transfer. With it, three stages of
 * one entry each lie between: a descriptor's address, the fetch, and a
 * descriptor that has been fetched.
 */

#include <string.h>

#include "blocks/dma.h"

enum {
	VERSION = 0x000, SCRATCH = 0x008, MAGIC = 0x00c, INTERFACE = 0x010, COHERENCY = 0x014,
	IRQ_MASK = 0x080, IRQ_PENDING = 0x084, IRQ_SOURCE = 0x088,
	CONTROL = 0x400, TRANSFER_ID = 0x404, SUBMIT = 0x408, FLAGS = 0x40c, DEST_ADDRESS = 0x410,
	X_LENGTH = 0x418, TRANSFER_DONE = 0x428, ACTIVE_ID = 0x42c, PARTIAL_LENGTH = 0x44c,
	PARTIAL_ID = 0x450, SG_ADDRESS = 0x47c,
};

#define CONTROL_ENABLE	BIT(0)
#define CONTROL_PAUSE	BIT(1)
#define CONTROL_SG	BIT(2)
#define IRQ_QUEUED	BIT(0)
#define IRQ_COMPLETED	BIT(1)
#define FLAG_LAST	BIT(1)
#define FLAG_REPORT	BIT(2)
#define DONE_PARTIAL	BIT(31)
#define DESCRIPTOR_LAST	BIT(0)
#define DESCRIPTOR_IRQ	BIT(1)

#define LENGTH_BITS	24
#define IDS		4
#define BURST_BYTES	128
#define FETCH_NS	(50 * US)

struct descriptor {
	uint32_t flags, id;
	uint64_t dest, source, next;
	uint32_t y_length, x_length;
};

struct segment {
	bool valid, interrupts;
	uint64_t address;
	/* The bytes that have not reached memory yet */
	uint32_t left;
};

struct dmac {
	const struct dma_wiring *wiring;
	int64_t now;
	uint32_t scratch, control, irq_mask, irq_source, flags, address, length, sg_address;

	/* Clearing CONTROL_ENABLE clears all of this. */
	struct engine {
		bool requested, has_address, fetching;
		uint64_t first_descriptor, descriptor;
		int64_t fetched_at;
		/* The fetch's result, and whether another descriptor follows it */
		struct segment fetched;
		bool chained;
		struct segment next, running;
		/* The running segment had FLAG_LAST. */
		bool ends_packet;
		/* TLAST has come early, so segments are dropped up to one with FLAG_LAST. */
		bool skipping;
		unsigned int in_burst, measured, next_id, active_id, done;
		struct {
			uint32_t length, id;
		} partial[IDS];
		unsigned int partials;
	} engine;
	uint8_t burst[BURST_BYTES];
};

static void set_irq_source(struct dmac *dmac, uint32_t source)
{
	dmac->irq_source = source;
	wire_set(&dmac->wiring->irq, source & ~dmac->irq_mask);
}

static struct segment segment_at(const struct dmac *dmac, uint64_t address, uint32_t x_length,
				 bool interrupts)
{
	return (struct segment){
		.valid = true,
		.interrupts = interrupts,
		.address = address & -(uint64_t)dmac->wiring->width,
		.left = (bits_of(x_length, LENGTH_BITS - 1, 0) | 1) + 1,
	};
}

static void accept_request(struct dmac *dmac)
{
	struct engine *engine = &dmac->engine;

	engine->requested = false;
	engine->done &= ~BIT(engine->next_id);
	engine->next_id = (engine->next_id + 1) % IDS;
	set_irq_source(dmac, dmac->irq_source | IRQ_QUEUED);
}

static void begin_segment(struct dmac *dmac, struct segment segment)
{
	struct engine *engine = &dmac->engine;

	if (engine->skipping) {
		engine->skipping = !(dmac->flags & FLAG_LAST);
		return;
	}

	engine->running = segment;
	engine->ends_packet = dmac->flags & FLAG_LAST;
	engine->measured = 0;
	wire_set(&dmac->wiring->active, true);
}

static void begin_fetch(struct dmac *dmac, uint64_t descriptor)
{
	dmac->engine.descriptor = descriptor;
	dmac->engine.fetching = true;
	dmac->engine.fetched_at = dmac->now + FETCH_NS;
}

static void end_fetch(struct dmac *dmac)
{
	struct engine *engine = &dmac->engine;
	struct descriptor found;

	memcpy(&found, dmac->wiring->memory(engine->descriptor, sizeof(found)), sizeof(found));
	engine->fetching = false;
	engine->fetched = segment_at(dmac, found.dest, found.x_length,
				     found.flags & DESCRIPTOR_IRQ);
	engine->chained = !(found.flags & DESCRIPTOR_LAST);
	engine->descriptor = found.next & ~7ULL;
}

/* Moves one entry one stage on, and returns false if none can move. */
static bool shift_stage(struct dmac *dmac)
{
	struct engine *engine = &dmac->engine;
	bool sg = dmac->control & CONTROL_SG;

	if (engine->next.valid && !engine->running.valid) {
		begin_segment(dmac, engine->next);
		engine->next.valid = false;
	} else if (engine->fetched.valid && !engine->next.valid) {
		engine->next = engine->fetched;
		engine->fetched.valid = false;
		if (engine->chained)
			begin_fetch(dmac, engine->descriptor);
	} else if (engine->has_address && !engine->fetching && !engine->fetched.valid) {
		engine->has_address = false;
		begin_fetch(dmac, engine->first_descriptor);
	} else if (engine->requested && sg && !engine->has_address) {
		engine->has_address = true;
		engine->first_descriptor = dmac->sg_address;
		accept_request(dmac);
	} else if (engine->requested && !sg && !engine->running.valid) {
		begin_segment(dmac, segment_at(dmac, dmac->address, dmac->length, true));
		accept_request(dmac);
	} else {
		return false;
	}

	return true;
}

static void shift_stages(struct dmac *dmac)
{
	while (!(dmac->control & CONTROL_PAUSE) && shift_stage(dmac))
		;
}

static void store(struct dmac *dmac, const void *data, size_t bytes)
{
	struct engine *engine = &dmac->engine;

	memcpy(dmac->wiring->memory(engine->running.address, bytes), data, bytes);
	engine->running.address += bytes;
	engine->running.left -= bytes;
	engine->measured += bytes;
}

static void end_segment(struct dmac *dmac, bool early)
{
	struct engine *engine = &dmac->engine;

	engine->running.valid = false;
	engine->skipping = early && !engine->ends_packet;
	if (early && dmac->flags & FLAG_REPORT && engine->partials < IDS) {
		engine->partial[engine->partials].length = engine->measured;
		engine->partial[engine->partials++].id = engine->active_id;
	}
	if (engine->running.interrupts) {
		engine->done |= BIT(engine->active_id);
		engine->active_id = (engine->active_id + 1) % IDS;
		set_irq_source(dmac, dmac->irq_source | IRQ_COMPLETED);
	}
	shift_stages(dmac);
}

static size_t dmac_room(void *state)
{
	const struct dmac *dmac = state;
	const struct engine *engine = &dmac->engine;

	/* A full queue of partial lengths holds the transfers up until it is read. */
	if (!engine->running.valid || dmac->control & CONTROL_PAUSE || engine->partials == IDS)
		return 0;

	return (engine->running.left - engine->in_burst) / 2;
}

static size_t dmac_push(void *state, const uint16_t *words, size_t count, bool last)
{
	struct dmac *dmac = state;
	struct engine *engine = &dmac->engine;
	bool full = count == dmac_room(dmac);
	const uint8_t *data = (const uint8_t *)words;
	size_t bytes = 2 * count;

	while (bytes) {
		size_t now = least(bytes, BURST_BYTES - engine->in_burst);

		if (now == BURST_BYTES) {
			now = bytes - bytes % BURST_BYTES;
			store(dmac, data, now);
		} else {
			memcpy(dmac->burst + engine->in_burst, data, now);
			engine->in_burst = (engine->in_burst + now) % BURST_BYTES;
			if (!engine->in_burst)
				store(dmac, dmac->burst, BURST_BYTES);
		}
		data += now;
		bytes -= now;
	}

	if (full || last) {
		store(dmac, dmac->burst, engine->in_burst);
		engine->in_burst = 0;
		end_segment(dmac, last && !(full && engine->ends_packet));
	}

	return count;
}

static int64_t dmac_advance(void *state, int64_t now)
{
	struct dmac *dmac = state;
	struct engine *engine = &dmac->engine;

	while (engine->fetching && engine->fetched_at <= now) {
		dmac->now = engine->fetched_at;
		end_fetch(dmac);
		shift_stages(dmac);
	}
	dmac->now = now;

	return engine->fetching ? engine->fetched_at : NEVER;
}

static uint32_t take_partial_id(struct engine *engine)
{
	uint32_t id = engine->partial[0].id;

	if (engine->partials)
		memmove(engine->partial, engine->partial + 1,
			--engine->partials * sizeof(*engine->partial));

	return id;
}

static uint32_t dmac_read(void *state, unsigned int reg)
{
	struct dmac *dmac = state;
	struct engine *engine = &dmac->engine;

	switch (reg) {
	case VERSION:
		return 4 << 16 | 5 << 8 | 'e';
	case SCRATCH:
		return dmac->scratch;
	case MAGIC:
		return 0x444d4143;
	case INTERFACE:
		return __builtin_ctz(BURST_BYTES) << 16 | 1 << 12 | 1 << 8 |
		       __builtin_ctz(dmac->wiring->width);
	case COHERENCY:
		return 1;
	case IRQ_MASK:
		return dmac->irq_mask;
	case IRQ_PENDING:
		return dmac->irq_source & ~dmac->irq_mask;
	case IRQ_SOURCE:
		return dmac->irq_source;
	case CONTROL:
		return dmac->control;
	case TRANSFER_ID:
		return engine->next_id;
	case SUBMIT:
		return engine->requested;
	case FLAGS:
		return dmac->flags;
	case DEST_ADDRESS:
		return dmac->address;
	case X_LENGTH:
		return dmac->length | 1;
	case TRANSFER_DONE:
		return engine->done | (engine->partials ? DONE_PARTIAL : 0);
	case ACTIVE_ID:
		return engine->active_id;
	case PARTIAL_LENGTH:
		return engine->partial[0].length;
	case PARTIAL_ID:
		return take_partial_id(engine);
	case SG_ADDRESS:
		return dmac->sg_address;
	default:
		return 0;
	}
}

static void write_control(struct dmac *dmac, uint32_t value)
{
	struct engine *engine = &dmac->engine;

	/* Without CONTROL_SG the reset does not wait for the fetch, whose beats then linger. */
	if (engine->fetching && !(value & CONTROL_SG))
		complain("axi-dmac: scatter-gather is switched off during a descriptor fetch; %s",
			 "the next transfer would go to a wrong address");

	dmac->control = value & (CONTROL_ENABLE | CONTROL_PAUSE |
				 (dmac->wiring->scatter_gather ? CONTROL_SG : 0));
	if (value & CONTROL_ENABLE)
		return;

	/* The burst under way is written in full, with stale data behind the new. */
	if (engine->running.valid)
		store(dmac, dmac->burst, least(engine->running.left, BURST_BYTES));
	*engine = (struct engine){ };
	wire_set(&dmac->wiring->active, false);
}

static void dmac_write(void *state, unsigned int reg, uint32_t value)
{
	struct dmac *dmac = state;

	switch (reg) {
	case SCRATCH:
		dmac->scratch = value;
		break;
	case IRQ_MASK:
		dmac->irq_mask = value & (IRQ_QUEUED | IRQ_COMPLETED);
		set_irq_source(dmac, dmac->irq_source);
		break;
	case IRQ_PENDING:
		set_irq_source(dmac, dmac->irq_source & ~value);
		break;
	case CONTROL:
		write_control(dmac, value);
		break;
	case SUBMIT:
		dmac->engine.requested |= value & 1 && dmac->control & CONTROL_ENABLE;
		break;
	case FLAGS:
		dmac->flags = value & (FLAG_LAST | FLAG_REPORT);
		break;
	case DEST_ADDRESS:
		dmac->address = value & -dmac->wiring->width;
		break;
	case X_LENGTH:
		dmac->length = bits_of(value, LENGTH_BITS - 1, 0);
		break;
	case SG_ADDRESS:
		dmac->sg_address = dmac->wiring->scatter_gather ? value & ~7 : 0;
		break;
	}
	shift_stages(dmac);
}

static void *dmac_create(const struct dma_wiring *wiring)
{
	struct dmac *dmac = allocate(sizeof(*dmac));

	dmac->wiring = wiring;
	dmac->irq_mask = IRQ_QUEUED | IRQ_COMPLETED;
	dmac->flags = FLAG_LAST;

	return dmac;
}

static void dmac_describe(void *state, struct tree *tree, const struct dma_node *node)
{
	tree_line(tree, "%s: dma-controller@%x {", node->label, node->base);
	tree_line(tree, "compatible = \"adi,axi-dmac-1.00.a\";");
	tree_line(tree, "reg = <0x%x 0x1000>;", node->base);
	tree_line(tree, "interrupts = <%u>;", node->irq);
	tree_line(tree, "clocks = <&fabric>;");
	tree_line(tree, "#dma-cells = <1>;");
	tree_line(tree, "};");
}

const struct dma_kind axi_dmac = {
	.name = "axi-dmac",
	.create = dmac_create,
	.describe = dmac_describe,
	.read = dmac_read,
	.write = dmac_write,
	.advance = dmac_advance,
	.room = dmac_room,
	.push = dmac_push,
};
