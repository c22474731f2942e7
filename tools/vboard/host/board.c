// SPDX-License-Identifier: GPL-2.0-only
/* The wiring of a slot, its GPIO block and its clock */

#include <errno.h>

#include "board.h"

#define GPIO_STEP_NS	100
#define PULLED_UP	(PINS_MPU | BIT(PIN_CSB) | BIT(PIN_WRB) | BIT(PIN_RDB) | BIT(PIN_OEB) | \
			 BIT(PIN_SL))

struct board board = { .dma_width = 8 };

unsigned int slot_supplies(const struct slot *slot)
{
	unsigned int count = 0;

	while (slot->chip.kind->supplies[count])
		count++;

	return count;
}

static struct pins host_pins(const struct slot *slot)
{
	struct pins pins = { slot->gpio_out, slot->gpio_direction };

	pins.level = (pins.level & pins.driven) | (PULLED_UP & ~pins.driven);
	pins.level = (pins.level & ~slot->spi.pins.driven) | slot->spi.pins.level;
	pins.driven |= slot->spi.pins.driven;

	return pins;
}

/* Where host and chip both drive, the host wins. */
static struct pins wires(const struct slot *slot)
{
	struct pins pins = host_pins(slot), chip = slot->chip.out;
	uint32_t from_chip = chip.driven & ~pins.driven;

	return (struct pins){ (pins.level & ~from_chip) | (chip.level & from_chip),
			      pins.driven | chip.driven };
}

void slot_update_pins(struct slot *slot, unsigned int step_ns)
{
	struct chip *chip = &slot->chip;
	unsigned int count = slot_supplies(slot) + !!(chip->options & WITH_VREF);
	uint32_t supplies = (BIT(count) - 1) << PIN_SUPPLY0;
	struct pins pins = host_pins(slot);

	chip_set_power(chip, chip->options & WITH_ALWAYS_ON || (pins.level & supplies) == supplies);
	if (!chip->powered && (board.fpga ? fpga_drives_chip(slot) :
			       slot->clock_on && !(chip->options & WITH_FIXED_CLOCK)))
		chip_complain(chip, "the clock runs into a chip without power");

	chip_set_pins(chip, pins);
	if (!slot->index)
		vcd_record(wires(slot), step_ns);
}

void board_add(const struct chip_kind *kind, unsigned int options, unsigned int clock_hz)
{
	struct slot *slot = &board.slots[board.num_slots];

	*slot = (struct slot){
		.index = board.num_slots++,
		.chip = {
			.kind = kind,
			.options = options & (kind->options | WITH_ANY_CHIP),
			.clock_hz = clock_hz ?: kind->clock_hz,
			.in.level = PULLED_UP,
		},
		.sensor = {
			.size = { 640, 480 },
			.white_mv = kind->white_mv,
			.light = { 1, 1, 1 },
			.seed = 1,
		},
		.dmac.irq_mask = 3,
		.back_pressure = 50,
		.clock_hz = (clock_hz ?: kind->clock_hz) * board.ticks,
		.clock_on = options & WITH_FIXED_CLOCK || kind == &bare,
	};
	if (board.fpga)
		fpga_create(slot);
	slot_update_pins(slot, 0);
}

/* Is this transfer one of those that were asked to fail? */
bool slot_bus_fails(struct slot *slot)
{
	struct faults *faults = &slot->faults;

	if (!faults->bus_errors)
		return false;
	if (faults->bus_skip) {
		faults->bus_skip--;
		return false;
	}
	faults->bus_errors--;

	return true;
}

static struct slot *slot_at(uint64_t address)
{
	uint64_t index = (address - VBOARD_IO_BASE) / VBOARD_SLOT_SIZE;

	if (index >= board.num_slots)
		die("the guest reaches for 0x%llx, where there is nothing",
		    (unsigned long long)address);

	/* Samples that were due before this access must not see its effect. */
	dmac_catch_up(&board.slots[index]);

	return &board.slots[index];
}

/* Once in each transfer: SDATA at its start, MPU3 with the bus half driven */
int board_gpio_fault(uint64_t address, unsigned int line)
{
	if (line != PIN_SDATA && line != PIN_MPU0 + 3)
		return 0;

	return slot_bus_fails(slot_at(address)) ? -EIO : 0;
}

uint32_t board_read(uint64_t address)
{
	struct slot *slot = slot_at(address);
	unsigned int offset = address % VBOARD_SLOT_SIZE;

	switch (offset) {
	case BLOCK_DMAC ... BLOCK_SPI - 1:
		return dmac_read(slot, offset - BLOCK_DMAC);
	case BLOCK_SPI ... BLOCK_GPIO - 1:
		return spi_read(slot, offset - BLOCK_SPI);
	case BLOCK_GPIO + GPIO_IN:
		return wires(slot).level;
	case BLOCK_GPIO + GPIO_OUT:
		return slot->gpio_out;
	case BLOCK_GPIO + GPIO_DIRECTION:
		return slot->gpio_direction;
	case BLOCK_CLOCK + VBOARD_CLOCK_RATE:
		return slot->clock_hz;
	case BLOCK_CLOCK + VBOARD_CLOCK_ENABLE:
		return slot->clock_on;
	case BLOCK_BACKEND ... BLOCKS_END - 1:
		return (board.fpga ? fpga_read : axi_adc_read)(slot, offset - BLOCK_BACKEND);
	default:
		return 0;
	}
}

void board_write(uint64_t address, uint32_t value)
{
	struct slot *slot = slot_at(address);
	unsigned int offset = address % VBOARD_SLOT_SIZE;

	switch (offset) {
	case BLOCK_DMAC ... BLOCK_SPI - 1:
		dmac_write(slot, offset - BLOCK_DMAC, value);
		return;
	case BLOCK_SPI ... BLOCK_GPIO - 1:
		spi_write(slot, offset - BLOCK_SPI, value);
		return;
	case BLOCK_BACKEND ... BLOCKS_END - 1:
		(board.fpga ? fpga_write : axi_adc_write)(slot, offset - BLOCK_BACKEND, value);
		break;
	case BLOCK_GPIO + GPIO_OUT:
		slot->gpio_out = value;
		break;
	case BLOCK_GPIO + GPIO_DIRECTION:
		slot->gpio_direction = value;
		break;
	case BLOCK_CLOCK + VBOARD_CLOCK_RATE:
		if (slot->chip.capturing)
			chip_complain(&slot->chip, "the clock changes during a capture");
		slot->clock_hz = value;
		slot->chip.clock_hz = value / board.ticks;
		break;
	case BLOCK_CLOCK + VBOARD_CLOCK_ENABLE:
		slot->clock_on = value && !slot->faults.clock_refuses;
		break;
	}
	slot_update_pins(slot, GPIO_STEP_NS);
}

/* Does a bounded piece of work. Returns when there is more. */
int64_t board_run(void)
{
	int64_t next = NEVER;

	for (unsigned int i = 0; i < board.num_slots; i++) {
		int64_t when = dmac_run(&board.slots[i]);

		if (when < next)
			next = when;
	}

	return next;
}
