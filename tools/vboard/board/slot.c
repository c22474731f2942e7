// SPDX-License-Identifier: GPL-2.0-only
/* The wiring of a slot, its GPIO block and its clock */

#include "board/slot.h"
#include "board/vcd.h"

#define GPIO_STEP_NS	100
#define PULLED_UP	(PINS_MPU | BIT(PIN_CSB) | BIT(PIN_WRB) | BIT(PIN_RDB) | BIT(PIN_OEB) | \
			 BIT(PIN_SL))

unsigned int slot_supplies(const struct slot *slot)
{
	unsigned int count = 0;

	while (slot->camera.chip.kind->supplies[count])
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
	struct pins pins = host_pins(slot), chip = slot->camera.chip.out;
	uint32_t from_chip = chip.driven & ~pins.driven;

	return (struct pins){ (pins.level & ~from_chip) | (chip.level & from_chip),
			      pins.driven | chip.driven };
}

static bool clock_reaches_chip(const struct slot *slot)
{
	if (slot->config->fpga)
		return fpga_drives_chip(&slot->data.fpga);

	return slot->data.clock_on && !slot_has(slot, WITH_FIXED_CLOCK);
}

void slot_update_pins(struct slot *slot, unsigned int step_ns)
{
	struct chip *chip = &slot->camera.chip;
	unsigned int count = slot_supplies(slot) + !!(chip->options & WITH_VREF);
	uint32_t supplies = (BIT(count) - 1) << PIN_SUPPLY0;
	struct pins pins = host_pins(slot);

	chip_set_power(chip, chip->options & WITH_ALWAYS_ON || (pins.level & supplies) == supplies);
	if (!chip->powered && clock_reaches_chip(slot))
		chip_complain(chip, "the clock runs into a chip without power");

	chip_set_pins(chip, pins);
	if (!slot->index)
		vcd_record(wires(slot), step_ns);
}

static void spi_pins_changed(void *slot, unsigned int step_ns)
{
	slot_update_pins(slot, step_ns);
}

static void set_spi_irq(void *context, bool level)
{
	struct slot *slot = context;

	if (level)
		slot->config->raise_irq(slot_spi_irq(slot));
}

void slot_init(struct slot *slot, const struct board_config *config, unsigned int index,
	       const struct chip_kind *kind)
{
	unsigned int clock_hz = config->clock_hz ?: kind->clock_hz;

	*slot = (struct slot){
		.config = config,
		.index = index,
		.camera.chip = {
			.kind = kind,
			.options = config->wiring & (kind->options | WITH_ANY_CHIP),
			.clock_hz = clock_hz,
			.in.level = PULLED_UP,
		},
		.camera.sensor = {
			.size = { 640, 480 },
			.white_mv = kind->white_mv,
			.light = { 1, 1, 1 },
			.seed = 1,
		},
		.spi = {
			.chip = &slot->camera.chip,
			.faults = &slot->bus_faults,
			.irq = { set_spi_irq, slot },
			.pins_changed = spi_pins_changed,
			.context = slot,
		},
		.clock_hz = clock_hz * config->ticks,
	};
	datapath_init(&slot->data, config, &slot->camera, slot_dma_irq(slot));
	slot->data.clock_on = slot_has(slot, WITH_FIXED_CLOCK) || kind == &bare;
	slot_update_pins(slot, 0);
}

static uint32_t gpio_inputs(const struct slot *slot)
{
	bool overflow = slot_has(slot, WITH_OVERFLOW_PIN) && slot->data.logic.first_drop >= 0;

	return wires(slot).level | overflow << GPIO_OVERFLOW;
}

uint32_t slot_read(struct slot *slot, unsigned int offset)
{
	switch (offset) {
	case BLOCK_DMA ... BLOCK_SPI - 1:
		return datapath_dma_read(&slot->data, offset - BLOCK_DMA);
	case BLOCK_SPI ... BLOCK_GPIO - 1:
		return spi_read(&slot->spi, offset - BLOCK_SPI);
	case BLOCK_GPIO + GPIO_IN:
		return gpio_inputs(slot);
	case BLOCK_GPIO + GPIO_OUT:
		return slot->gpio_out;
	case BLOCK_GPIO + GPIO_DIRECTION:
		return slot->gpio_direction;
	case BLOCK_CLOCK + VBOARD_CLOCK_RATE:
		return slot->clock_hz;
	case BLOCK_CLOCK + VBOARD_CLOCK_ENABLE:
		return slot->data.clock_on;
	case BLOCK_BACKEND ... BLOCKS_END - 1:
		if (slot->config->fpga)
			return fpga_read(&slot->data.fpga, offset - BLOCK_BACKEND);
		return axi_adc_read(&slot->data.axi_adc, offset - BLOCK_BACKEND);
	default:
		return 0;
	}
}

void slot_write(struct slot *slot, unsigned int offset, uint32_t value)
{
	switch (offset) {
	case BLOCK_DMA ... BLOCK_SPI - 1:
		datapath_dma_write(&slot->data, offset - BLOCK_DMA, value);
		return;
	case BLOCK_SPI ... BLOCK_GPIO - 1:
		spi_write(&slot->spi, offset - BLOCK_SPI, value);
		return;
	case BLOCK_BACKEND ... BLOCKS_END - 1:
		if (slot->config->fpga)
			fpga_write(&slot->data.fpga, offset - BLOCK_BACKEND, value);
		else
			axi_adc_write(&slot->data.axi_adc, offset - BLOCK_BACKEND, value);
		break;
	case BLOCK_GPIO + GPIO_OUT:
		slot->gpio_out = value;
		break;
	case BLOCK_GPIO + GPIO_DIRECTION:
		slot->gpio_direction = value;
		break;
	case BLOCK_CLOCK + VBOARD_CLOCK_RATE:
		if (slot->camera.chip.capturing)
			chip_complain(&slot->camera.chip, "the clock changes during a capture");
		slot->clock_hz = value;
		slot->camera.chip.clock_hz = value / slot->config->ticks;
		break;
	case BLOCK_CLOCK + VBOARD_CLOCK_ENABLE:
		slot->data.clock_on = value && !slot->clock_refuses;
		break;
	}
	slot_update_pins(slot, GPIO_STEP_NS);
}
