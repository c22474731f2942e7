// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lets the GPIO blocks fail as an expander on I2C can: the memory-mapped driver
 * has no way to. Loaded only for --with gpio-faults.
 */

#include <linux/device.h>
#include <linux/gpio/driver.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_address.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>

#include "link.h"

static int (*stock_direction_output)(struct gpio_chip *gc, unsigned int line, int value);

static int faulty_direction_output(struct gpio_chip *gc, unsigned int line, int value)
{
	struct resource regs;

	return of_address_to_resource(gc->parent->of_node, 0, &regs) ?:
	       vboard_call(VBOARD_OP_GPIO_FAULT, 0, regs.start, line) ?:
	       stock_direction_output(gc, line, value);
}

static int __init vboard_gpio_fault_init(void)
{
	struct device_node *node;

	for_each_node_with_property(node, "gpio-controller") {
		struct platform_device *pdev = of_find_device_by_node(node);
		/* The driver's data begins with its chip. */
		struct gpio_chip *gc = pdev ? platform_get_drvdata(pdev) : NULL;

		if (gc) {
			stock_direction_output = gc->direction_output;
			gc->direction_output = faulty_direction_output;
		}
	}

	return stock_direction_output ? 0 : -ENODEV;
}
module_init(vboard_gpio_fault_init);

MODULE_DESCRIPTION("GPIO failures for the virtual board");
MODULE_LICENSE("GPL");
