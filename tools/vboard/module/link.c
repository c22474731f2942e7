// SPDX-License-Identifier: GPL-2.0-only
/* Forwards register accesses to the host process, and its interrupts back. */

#include <linux/console.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/logic_iomem.h>
#include <linux/module.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/smp.h>

#include <irq_kern.h>
#include <mem.h>
#include <os.h>

#include "link.h"

static struct irq_domain *vboard_domain;
/* One request at a time is under way. */
static DEFINE_RAW_SPINLOCK(vboard_link_lock);

static s64 vboard_answer(void)
{
	s64 answer;
	int ret;

	do {
		ret = os_read_file(VBOARD_FD_LINK, &answer, sizeof(answer));
	} while (ret == -EINTR);
	if (ret != sizeof(answer))
		panic("the board's host process has gone");

	return answer;
}

s64 vboard_call(enum vboard_op op, u32 unit, u64 addr, u64 val)
{
	struct vboard_request request = { op, unit, addr, val };

	guard(raw_spinlock_irqsave)(&vboard_link_lock);

	while (os_write_file(VBOARD_FD_LINK, &request, sizeof(request)) == -EINTR)
		;

	return vboard_answer();
}
EXPORT_SYMBOL_GPL(vboard_call);

static unsigned long vboard_take_irqs(void)
{
	unsigned long edges = vboard_call(VBOARD_OP_TAKE_IRQS, 0, 0, 0);
	int line;

	for_each_set_bit(line, &edges, VBOARD_IRQS) {
		if (line == VBOARD_IRQ_STREAMS)
			vboard_stream_wake();
		else if (line == VBOARD_IRQ_SERVE)
			vboard_time_serve();
		else if (line != VBOARD_IRQ_HOLD)
			generic_handle_domain_irq(vboard_domain, line);
	}
	vboard_hold_tasklets(edges & BIT(VBOARD_IRQ_HOLD));

	return edges;
}

static void vboard_finish_spi(void *unused)
{
	while (vboard_take_irqs() & VBOARD_IRQS_SPI)
		;
}

static unsigned long vboard_read(void *base, unsigned int offset, int size)
{
	return vboard_call(VBOARD_OP_READ, 0, (unsigned long)base + offset, 0);
}

static void vboard_write(void *base, unsigned int offset, int size, unsigned long val)
{
	s64 edges = vboard_call(VBOARD_OP_WRITE, 0, (unsigned long)base + offset, val);

	/*
	 * Only the first CPU takes interrupts. If the host stalled that one, the
	 * SPI core's timeout would run out on the other, so the other waits here.
	 */
	if (edges & VBOARD_IRQS_SPI && raw_smp_processor_id() && in_task() && !irqs_disabled())
		smp_call_function_single(0, vboard_finish_spi, NULL, true);
}

static long vboard_map(unsigned long offset, size_t size, const struct logic_iomem_ops **ops,
		       void **base)
{
	static const struct logic_iomem_ops access = { .read = vboard_read, .write = vboard_write };

	*ops = &access;
	*base = (void *)(VBOARD_IO_BASE + offset);

	return 0;
}

static irqreturn_t vboard_interrupt(int irq, void *data)
{
	char bytes[16];

	while (os_read_file(VBOARD_FD_IRQ, bytes, sizeof(bytes)) == sizeof(bytes))
		;

	vboard_take_irqs();

	return IRQ_HANDLED;
}

static int vboard_map_irq(struct irq_domain *domain, unsigned int irq, irq_hw_number_t line)
{
	irq_set_chip_and_handler(irq, &dummy_irq_chip, handle_simple_irq);

	return 0;
}

static int vboard_share_memory(void)
{
	struct vboard_request request = { VBOARD_OP_MEMORY };
	unsigned long long offset;
	int fd = phys_mapping(0, &offset);

	guard(raw_spinlock_irqsave)(&vboard_link_lock);

	if (os_sendmsg_fds(VBOARD_FD_LINK, &request, sizeof(request), &fd, 1) < 0)
		return -EIO;

	return vboard_answer();
}

/* There is no remove: the board stays until the power goes. */
static int vboard_probe(struct platform_device *pdev)
{
	static const struct logic_iomem_region_ops region_ops = { .map = vboard_map };
	static struct resource region =
		DEFINE_RES_MEM_NAMED(VBOARD_IO_BASE, VBOARD_SLOTS * VBOARD_SLOT_SIZE, "vboard");
	static const struct irq_domain_ops domain_ops = {
		.map = vboard_map_irq,
		.xlate = irq_domain_xlate_onecell,
	};
	int ret;

	ret = vboard_time_init() ?: vboard_share_memory() ?:
	      logic_iomem_add_region(&region, &region_ops);
	if (ret)
		return ret;

	vboard_domain = irq_domain_create_linear(dev_fwnode(&pdev->dev), VBOARD_IRQS, &domain_ops,
						 NULL);
	if (!vboard_domain)
		return -ENOMEM;

	ret = um_request_irq(UM_IRQ_ALLOC, VBOARD_FD_IRQ, IRQ_READ, vboard_interrupt, 0,
			     "vboard", pdev);
	if (ret < 0)
		return ret;

	return vboard_stream_init() ?:
	       of_platform_populate(pdev->dev.of_node, NULL, NULL, &pdev->dev);
}

static const struct of_device_id vboard_of_match[] = {
	{ .compatible = "ccd-afe,vboard-bus" },
	{ }
};

static struct platform_driver vboard_driver = {
	.driver = {
		.name = "vboard",
		.of_match_table = vboard_of_match,
		.suppress_bind_attrs = true,
	},
	.probe = vboard_probe,
};

static void vboard_log(struct console *console, const char *text, unsigned int len)
{
	os_write_file(VBOARD_FD_LOG, text, len);
}

/* The kernel's own console on the host ends with the boot, and gives no levels. */
static struct console vboard_console = {
	.name = "vboard",
	.write = vboard_log,
	.flags = CON_ENABLED | CON_EXTENDED,
};

static int __init vboard_init(void)
{
	register_console(&vboard_console);

	return vboard_clock_init() ?: platform_driver_register(&vboard_driver);
}
module_init(vboard_init);

MODULE_DESCRIPTION("The virtual board's link to its models");
MODULE_LICENSE("GPL");
