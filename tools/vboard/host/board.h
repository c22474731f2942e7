/* SPDX-License-Identifier: GPL-2.0-only */
/* A board is slots, each with a chip and all that serves it. */
#ifndef VBOARD_BOARD_H
#define VBOARD_BOARD_H

#include "../protocol.h"
#include "fpga.h"

/* Where a slot's blocks lie */
enum {
	BLOCK_DMAC = 0x0000, BLOCK_SPI = 0x1000, BLOCK_GPIO = 0x2000, BLOCK_CLOCK = 0x3000,
	BLOCK_BACKEND = 0x4000, BLOCKS_END = 0x5000,
};

enum { GPIO_IN = 0x0, GPIO_OUT = 0x4, GPIO_DIRECTION = 0x8 };
enum bus { BUS_CADENCE, BUS_GPIO, BUS_GPIO_3WIRE };

#define SPI_REF_CLOCK_HZ	166666666
#define DMAC_QUEUE		4

struct spi {
	uint32_t config, enabled, irq_mask, threshold;
	bool stalled;
	struct pins pins;
};

struct dmac {
	uint32_t control, irq_mask, irq_source, flags, address, length, descriptor, done;
	struct transfer {
		uint64_t address, next;
		uint32_t left, id;
	} queue[DMAC_QUEUE];
	unsigned int queued, next_id, unreported;
	/* A start that found the queue full */
	bool waiting;
	/* --realtime: when the source was at sample clocked_from */
	int64_t clocked_at;
	uint64_t clocked_from;
};

struct axi_adc {
	uint32_t reset, channels[3];
};

/* What vboard-ctl can break */
struct faults {
	uint32_t stuck_high, stuck_low, shorted;
	bool reversed, clock_stopped, clock_refuses;
	/* Let bus_skip transfers pass, then fail bus_errors, after the chip took them or not. */
	unsigned int bus_skip, bus_errors;
	bool bus_error_late;
	/* --fpga: after so many words, the DMA takes none for so many conversions. */
	double stall[2];
};

struct slot {
	unsigned int index;
	struct chip chip;
	struct sensor sensor;
	struct spi spi;
	struct dmac dmac;
	struct axi_adc axi_adc;
	struct fpga fpga;
	struct faults faults;
	uint32_t gpio_out, gpio_direction;
	unsigned int clock_hz;
	bool clock_on;
	enum scan scan;
	/* Samples since the capture began, and those of them that found no room */
	uint64_t position, dropped;
	/* The source ends after this many scans; 0 for never. */
	double limit;
	/* --fpga: the percentage of ticks in which the DMA is not ready */
	double back_pressure;
};

struct board {
	struct slot slots[VBOARD_SLOTS];
	unsigned int num_slots;
	enum bus bus;
	unsigned int dma_width;
	bool realtime, fpga;
	/* Of the clock block, in a conversion */
	unsigned int ticks;
};

extern struct board board;

static inline unsigned int slot_base(const struct slot *slot)
{
	return VBOARD_IO_BASE + slot->index * VBOARD_SLOT_SIZE;
}

static inline unsigned int dmac_irq(const struct slot *slot)
{
	return 2 * slot->index;
}

static inline unsigned int spi_irq(const struct slot *slot)
{
	return 2 * slot->index + 1;
}

/* board.c */
void board_add(const struct chip_kind *kind, unsigned int options, unsigned int clock_hz);
uint32_t board_read(uint64_t address);
void board_write(uint64_t address, uint32_t value);
int board_gpio_fault(uint64_t address, unsigned int line);
int64_t board_run(void);
void slot_update_pins(struct slot *slot, unsigned int step_ns);
bool slot_bus_fails(struct slot *slot);
unsigned int slot_supplies(const struct slot *slot);

/* spi.c, dmac.c */
uint32_t spi_read(struct slot *slot, unsigned int reg);
void spi_write(struct slot *slot, unsigned int reg, uint32_t value);
uint32_t dmac_read(struct slot *slot, unsigned int reg);
void dmac_write(struct slot *slot, unsigned int reg, uint32_t value);
int64_t dmac_run(struct slot *slot);
void dmac_catch_up(struct slot *slot);

/* axi-adc.c */
uint32_t axi_adc_read(struct slot *slot, unsigned int reg);
void axi_adc_write(struct slot *slot, unsigned int reg, uint32_t value);
bool axi_adc_runs(const struct slot *slot);

/* pixels.c */
void pixels_begin(struct slot *slot);
void pixels_end(struct slot *slot);
uint64_t pixels_left(struct slot *slot);
size_t pixels_make(struct slot *slot, uint16_t *samples, size_t count);
unsigned int pixels_convert(struct slot *slot, const struct path *path, int x, int y,
			    unsigned int n, bool blue_line);
unsigned int pixels_through_wires(const struct slot *slot, unsigned int code);
void pixels_drop(struct slot *slot, uint64_t count);

/* vcd.c */
void vcd_open(const char *path, bool serial);
void vcd_record(struct pins pins, unsigned int step_ns);
void vcd_close(void);

/* dts.c */
void dts_write(FILE *out);

/* control.c: returns false if the command failed; @answer then says why. */
bool control(const char *command, FILE *answer);

/* link.c */
void raise_irq(unsigned int line);
void *guest_memory(uint64_t address, uint64_t size);

#endif
