// SPDX-License-Identifier: GPL-2.0-only
/* The board's pixel clock: a gate behind any rate from 1 kHz to 2 GHz, or a Zynq's dividers */

#include <linux/clk-provider.h>
#include <linux/io.h>
#include <linux/mod_devicetable.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "link.h"

struct vboard_clock {
	struct clk_hw hw;
	void __iomem *regs;
};

static void __iomem *vboard_clock_reg(struct clk_hw *hw, unsigned int reg)
{
	return container_of(hw, struct vboard_clock, hw)->regs + reg;
}

static int vboard_clock_prepare(struct clk_hw *hw)
{
	writel(1, vboard_clock_reg(hw, VBOARD_CLOCK_ENABLE));

	return readl(vboard_clock_reg(hw, VBOARD_CLOCK_ENABLE)) ? 0 : -EIO;
}

static void vboard_clock_unprepare(struct clk_hw *hw)
{
	writel(0, vboard_clock_reg(hw, VBOARD_CLOCK_ENABLE));
}

static unsigned long vboard_clock_recalc_rate(struct clk_hw *hw, unsigned long parent_rate)
{
	return readl(vboard_clock_reg(hw, VBOARD_CLOCK_RATE));
}

static int vboard_clock_determine_rate(struct clk_hw *hw, struct clk_rate_request *request)
{
	request->rate = clamp(request->rate, 1000UL, 2000000000UL);

	return 0;
}

static int vboard_clock_set_rate(struct clk_hw *hw, unsigned long rate, unsigned long parent_rate)
{
	writel(rate, vboard_clock_reg(hw, VBOARD_CLOCK_RATE));

	return 0;
}

static const struct clk_ops vboard_clock_ops = {
	.prepare = vboard_clock_prepare,
	.unprepare = vboard_clock_unprepare,
	.recalc_rate = vboard_clock_recalc_rate,
	.determine_rate = vboard_clock_determine_rate,
	.set_rate = vboard_clock_set_rate,
};

static const struct clk_ops vboard_gate_ops = {
	.prepare = vboard_clock_prepare,
	.unprepare = vboard_clock_unprepare,
};

/* The kernel's own dividers, set up as the Zynq's driver sets up those of an FCLK */
static const struct clk_hw *vboard_zynq_dividers(struct device *dev, void __iomem *reg)
{
	const u8 flags = CLK_DIVIDER_ONE_BASED | CLK_DIVIDER_ALLOW_ZERO;
	const char *names[3];
	struct clk_hw *hw;

	for (unsigned int i = 0; i < ARRAY_SIZE(names); i++) {
		names[i] = devm_kasprintf(dev, GFP_KERNEL, "%s-%u", dev_name(dev), i);
		if (!names[i])
			return ERR_PTR(-ENOMEM);
	}

	hw = devm_clk_hw_register_fixed_rate(dev, names[0], NULL, 0, VBOARD_ZYNQ_PLL_HZ);
	if (!IS_ERR(hw))
		hw = devm_clk_hw_register_divider(dev, names[1], names[0], 0, reg, 8, 6, flags,
						  NULL);
	if (!IS_ERR(hw))
		hw = devm_clk_hw_register_divider(dev, names[2], names[1], CLK_SET_RATE_PARENT,
						  reg, 20, 6, flags, NULL);

	return hw;
}

static int vboard_clock_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct clk_init_data init = { .name = dev_name(dev), .ops = &vboard_clock_ops };
	const struct clk_hw *parent;
	struct vboard_clock *clock;

	clock = devm_kzalloc(dev, sizeof(*clock), GFP_KERNEL);
	if (!clock)
		return -ENOMEM;

	clock->regs = devm_platform_ioremap_resource(pdev, 0);
	if (IS_ERR(clock->regs))
		return PTR_ERR(clock->regs);

	if (device_property_read_bool(dev, "ccd-afe,zynq-dividers")) {
		parent = vboard_zynq_dividers(dev, clock->regs + VBOARD_CLOCK_DIVIDERS);
		if (IS_ERR(parent))
			return PTR_ERR(parent);

		init.ops = &vboard_gate_ops;
		init.flags = CLK_SET_RATE_PARENT;
		init.parent_hws = &parent;
		init.num_parents = 1;
	}
	clock->hw.init = &init;

	return devm_clk_hw_register(dev, &clock->hw) ?:
	       devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get, &clock->hw);
}

static const struct of_device_id vboard_clock_of_match[] = {
	{ .compatible = "ccd-afe,vboard-clock" },
	{ }
};

static struct platform_driver vboard_clock_driver = {
	.driver = { .name = "vboard-clock", .of_match_table = vboard_clock_of_match },
	.probe = vboard_clock_probe,
};

int vboard_clock_init(void)
{
	return platform_driver_register(&vboard_clock_driver);
}
