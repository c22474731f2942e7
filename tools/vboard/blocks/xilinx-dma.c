// SPDX-License-Identifier: GPL-2.0-only
/*
 * Xilinx's AXI DMA (product guide PG021), built with the S2MM channel only, 32-bit addresses,
 * no realignment and no status stream. Without scatter-gather it is in simple mode, which the
 * guide calls direct register mode.
 */

#include <string.h>

#include "blocks/dma.h"

enum {
	DMACR = 0x30, DMASR = 0x34, CURDESC = 0x38, TAILDESC = 0x40, DEST_ADDRESS = 0x48,
	LENGTH = 0x58,
};

#define CR_RUN			BIT(0)
#define CR_ALWAYS_SET		BIT(1)
#define CR_RESET		BIT(2)
/* Keyhole writes, cyclic descriptors and the delay timer */
#define CR_NOT_MODELLED		0xff000018

#define SR_HALTED		BIT(0)
#define SR_IDLE			BIT(1)
#define SR_SG_INCLUDED		BIT(3)
#define SR_INTERNAL_ERROR	BIT(4)
#define SR_SG_INTERNAL_ERROR	BIT(8)
#define SR_ERRORS		(SR_INTERNAL_ERROR | SR_SG_INTERNAL_ERROR)

/* DMACR enables an interrupt with the bit that DMASR reports it in. */
#define IRQ_COMPLETE		BIT(12)
#define IRQ_DELAY		BIT(13)
#define IRQ_ERROR		BIT(14)
#define IRQS			(IRQ_COMPLETE | IRQ_DELAY | IRQ_ERROR)
#define THRESHOLD_SHIFT		16

struct descriptor {
	uint32_t next, next_high, buffer, buffer_high, reserved[2], control, status;
};

#define DESCRIPTOR_ALIGN	64
#define STATUS_PACKET_END	BIT(26)
#define STATUS_PACKET_START	BIT(27)
#define STATUS_INTERNAL_ERROR	BIT(28)
#define STATUS_COMPLETE		BIT(31)

/* The stream's input stage takes this many beats while there is no buffer for them. */
#define EARLY_BEATS		4

#define DEFAULT_LENGTH_BITS	23

struct s2mm {
	const struct dma_wiring *wiring;
	uint32_t control, status, current, tail, address, length;
	/* The interrupt comes when packets_left, which starts at the threshold, reaches 0. */
	unsigned int threshold, packets_left;
	/* The descriptor to fetch next */
	uint32_t next;
	bool resetting, in_packet;
	struct {
		bool open, starts_packet;
		uint32_t address, size, used;
	} buffer;
	struct beat {
		uint16_t word;
		bool last;
	} early[EARLY_BEATS];
	unsigned int num_early;
};

static unsigned int length_bits(const struct s2mm *dma)
{
	return dma->wiring->length_bits ?: DEFAULT_LENGTH_BITS;
}

static void update_irq(struct s2mm *dma)
{
	wire_set(&dma->wiring->irq, dma->status & dma->control & IRQS);
}

static void halt(struct s2mm *dma)
{
	dma->control &= ~CR_RUN;
	dma->status = (dma->status & ~SR_IDLE) | SR_HALTED;
	dma->buffer.open = false;
}

/* Only a reset clears @error. */
static void fail(struct s2mm *dma, uint32_t error)
{
	dma->status |= error | IRQ_ERROR;
	halt(dma);
}

static void reset(struct s2mm *dma)
{
	*dma = (struct s2mm){
		.wiring = dma->wiring, .status = SR_HALTED, .threshold = 1, .packets_left = 1,
	};
}

static void open_buffer(struct s2mm *dma, uint32_t address, uint32_t size)
{
	unsigned int width = dma->wiring->width;

	if (address % width)
		complain("AXI DMA: the buffer at 0x%x is not aligned to %u bytes", address, width);

	dma->status &= ~SR_IDLE;
	dma->buffer.open = true;
	dma->buffer.starts_packet = !dma->in_packet;
	dma->buffer.address = address & -width;
	dma->buffer.size = size & ~1;
	dma->buffer.used = 0;
	if (!dma->buffer.size)
		fail(dma, SR_INTERNAL_ERROR);
}

static struct descriptor *current_descriptor(struct s2mm *dma)
{
	return dma->wiring->memory(dma->current, sizeof(struct descriptor));
}

static void fetch_descriptor(struct s2mm *dma)
{
	struct descriptor *descriptor;

	dma->current = dma->next;
	descriptor = current_descriptor(dma);
	if (descriptor->status & STATUS_COMPLETE) {
		fail(dma, SR_SG_INTERNAL_ERROR);
		return;
	}

	dma->next = descriptor->next & -DESCRIPTOR_ALIGN;
	open_buffer(dma, descriptor->buffer, bits_of(descriptor->control, length_bits(dma) - 1, 0));
	if (!dma->buffer.open)
		descriptor->status = STATUS_INTERNAL_ERROR;
}

/* A descriptor that is full in the middle of a packet raises no interrupt. */
static void finish_descriptor(struct s2mm *dma)
{
	current_descriptor(dma)->status = STATUS_COMPLETE | dma->buffer.used |
					  (dma->buffer.starts_packet ? STATUS_PACKET_START : 0) |
					  (dma->in_packet ? 0 : STATUS_PACKET_END);

	if (!dma->in_packet && !--dma->packets_left) {
		dma->packets_left = dma->threshold;
		dma->status |= IRQ_COMPLETE;
	}
}

static void finish_simple_transfer(struct s2mm *dma)
{
	dma->length = dma->buffer.used;
	dma->status |= IRQ_COMPLETE;
	if (dma->in_packet)
		fail(dma, SR_INTERNAL_ERROR);
}

static void close_buffer(struct s2mm *dma)
{
	bool more = dma->wiring->scatter_gather && dma->current != dma->tail;

	dma->buffer.open = false;
	if (dma->wiring->scatter_gather)
		finish_descriptor(dma);
	else
		finish_simple_transfer(dma);

	if (more && (dma->control & CR_RUN || dma->in_packet))
		fetch_descriptor(dma);
	else if (dma->control & CR_RUN)
		dma->status |= SR_IDLE;
	else
		halt(dma);
}

/* The words must fit the open buffer. */
static void store(struct s2mm *dma, const uint16_t *words, size_t count, bool last)
{
	size_t size = count * sizeof(*words);

	memcpy(dma->wiring->memory(dma->buffer.address + dma->buffer.used, size), words, size);
	dma->buffer.used += size;
	dma->in_packet = !last;
	if (last || dma->buffer.used == dma->buffer.size)
		close_buffer(dma);
}

/* Beats that came early lead the next buffer, however old they are. */
static void begin_transfer(struct s2mm *dma)
{
	while (dma->num_early && dma->buffer.open) {
		struct beat beat = dma->early[0];

		memmove(dma->early, dma->early + 1, --dma->num_early * sizeof(beat));
		store(dma, &beat.word, 1, beat.last);
	}
	wire_set(&dma->wiring->active, true);
}

static size_t s2mm_room(void *state)
{
	struct s2mm *dma = state;

	if (dma->buffer.open)
		return (dma->buffer.size - dma->buffer.used) / sizeof(uint16_t);

	return EARLY_BEATS - dma->num_early;
}

static size_t s2mm_push(void *state, const uint16_t *words, size_t count, bool last)
{
	struct s2mm *dma = state;

	if (dma->buffer.open) {
		store(dma, words, count, last);
		update_irq(dma);
		return count;
	}

	for (size_t i = 0; i < count; i++)
		dma->early[dma->num_early++] = (struct beat){ words[i], last && i == count - 1 };

	return count;
}

static uint32_t s2mm_read(void *state, unsigned int reg)
{
	struct s2mm *dma = state;
	bool resetting = dma->resetting;

	switch (reg) {
	case DMACR:
		/* A reset lasts until software has seen it once. */
		dma->resetting = false;
		return dma->control | CR_ALWAYS_SET | (resetting ? CR_RESET : 0) |
		       dma->threshold << THRESHOLD_SHIFT;
	case DMASR:
		if (!dma->wiring->scatter_gather)
			return dma->status;
		return dma->status | SR_SG_INCLUDED | dma->packets_left << THRESHOLD_SHIFT;
	case CURDESC:
		return dma->current;
	case TAILDESC:
		return dma->tail;
	case DEST_ADDRESS:
		return dma->address;
	case LENGTH:
		return dma->length;
	default:
		return 0;
	}
}

static void write_control(struct s2mm *dma, uint32_t value)
{
	unsigned int threshold = bits_of(value, THRESHOLD_SHIFT + 7, THRESHOLD_SHIFT);

	if (value & CR_RESET) {
		reset(dma);
		dma->resetting = true;
		wire_set(&dma->wiring->active, false);
		return;
	}
	if (value & CR_NOT_MODELLED)
		complain("AXI DMA: the model has no keyhole, cyclic mode or delay timer");

	if (threshold && threshold != dma->threshold) {
		dma->threshold = threshold;
		dma->packets_left = threshold;
	}

	/* The guide lets a halt either flush the transfer in progress or complete it. */
	dma->control = value & (CR_RUN | IRQS);
	if (value & CR_RUN && !(dma->status & SR_ERRORS))
		dma->status &= ~SR_HALTED;
	else if (!(dma->wiring->slow_halt && dma->buffer.open && dma->in_packet))
		halt(dma);
}

static void write_descriptor_pointer(struct s2mm *dma, unsigned int reg, uint32_t value)
{
	if (reg == CURDESC && dma->status & SR_HALTED) {
		dma->current = value & -DESCRIPTOR_ALIGN;
		dma->next = dma->current;
	} else if (reg == TAILDESC) {
		dma->tail = value & -DESCRIPTOR_ALIGN;
		if (dma->control & CR_RUN && !dma->buffer.open) {
			fetch_descriptor(dma);
			begin_transfer(dma);
		}
	}
}

static void write_simple_transfer(struct s2mm *dma, unsigned int reg, uint32_t value)
{
	if (reg == DEST_ADDRESS) {
		dma->address = value;
	} else if (reg == LENGTH && dma->buffer.open) {
		complain("AXI DMA: a length is written during a transfer");
	} else if (reg == LENGTH) {
		dma->length = bits_of(value, length_bits(dma) - 1, 0);
		if (dma->control & CR_RUN && dma->length) {
			open_buffer(dma, dma->address, dma->length);
			begin_transfer(dma);
		}
	}
}

static void s2mm_write(void *state, unsigned int reg, uint32_t value)
{
	struct s2mm *dma = state;

	if (dma->resetting)
		return;

	if (reg == DMACR)
		write_control(dma, value);
	else if (reg == DMASR)
		dma->status &= ~(value & IRQS);
	else if (dma->wiring->scatter_gather)
		write_descriptor_pointer(dma, reg, value);
	else
		write_simple_transfer(dma, reg, value);
	update_irq(dma);
}

static void *s2mm_create(const struct dma_wiring *wiring)
{
	struct s2mm *dma = allocate(sizeof(*dma));

	if (wiring->width < 4)
		die("xilinx-dma has a memory bus of at least 4 bytes: raise --dma-width");

	dma->wiring = wiring;
	reset(dma);

	return dma;
}

static void s2mm_describe(void *state, struct tree *tree, const struct dma_node *node)
{
	struct s2mm *dma = state;

	tree_line(tree, "%s: dma-controller@%x {", node->label, node->base);
	tree_line(tree, "compatible = \"xlnx,axi-dma-1.00.a\";");
	tree_line(tree, "reg = <0x%x 0x1000>;", node->base);
	tree_line(tree, "#dma-cells = <1>;");
	tree_line(tree, "clocks = <&fabric>;");
	tree_line(tree, "clock-names = \"s_axi_lite_aclk\";");
	tree_line(tree, "xlnx,addrwidth = <32>;");
	tree_line(tree, "xlnx,sg-length-width = <%u>;", length_bits(dma));
	if (dma->wiring->scatter_gather)
		tree_line(tree, "xlnx,include-sg;");
	tree_line(tree, "dma-channel {");
	tree_line(tree, "compatible = \"xlnx,axi-dma-s2mm-channel\";");
	tree_line(tree, "interrupts = <%u>;", node->irq);
	/* Or the kernel logs that it cannot link the channel to its own ancestor. */
	tree_line(tree, "post-init-providers = <&bus>;");
	tree_line(tree, "xlnx,datawidth = <%u>;", 8 * dma->wiring->width);
	tree_line(tree, "};");
	tree_line(tree, "};");
}

const struct dma_kind xilinx_dma = {
	.name = "xilinx-dma",
	.request = 1,
	/* The kernel's driver starts each transfer from the interrupt of the one before. */
	.fifo_words = 8192,
	.needs_packets = true,
	.overflow_pin = true,
	.create = s2mm_create,
	.describe = s2mm_describe,
	.read = s2mm_read,
	.write = s2mm_write,
	.room = s2mm_room,
	.push = s2mm_push,
};
