// SPDX-License-Identifier: GPL-2.0-only
/* The yardstick of "make bench": nothing but the stock dmaengine buffer */

#include <linux/iio/buffer-dmaengine.h>
#include <linux/iio/iio.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/version.h>

#if LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL < 13
#define CCD_AFE_IMPORT(ns)	MODULE_IMPORT_NS(ns)
#else
#define CCD_AFE_IMPORT(ns)	MODULE_IMPORT_NS(#ns)
#endif

static int bare_probe(struct platform_device *pdev)
{
	static const struct iio_chan_spec channel = {
		.type = IIO_VOLTAGE,
		.indexed = 1,
		.scan_type = {
			.sign = 'u', .realbits = 10, .storagebits = 16, .endianness = IIO_LE,
		},
	};
	static const struct iio_info info;
	struct iio_dev *indio_dev;

	indio_dev = devm_iio_device_alloc(&pdev->dev, 0);
	if (!indio_dev)
		return -ENOMEM;

	indio_dev->name = "bare";
	indio_dev->info = &info;
	indio_dev->channels = &channel;
	indio_dev->num_channels = 1;

	return devm_iio_dmaengine_buffer_setup(&pdev->dev, indio_dev, "rx") ?:
	       devm_iio_device_register(&pdev->dev, indio_dev);
}

static const struct of_device_id bare_of_match[] = {
	{ .compatible = "ccd-afe,vboard-bare" },
	{ }
};

static struct platform_driver bare_driver = {
	.driver = { .name = "vboard-bare", .of_match_table = bare_of_match },
	.probe = bare_probe,
};
module_platform_driver(bare_driver);

MODULE_DESCRIPTION("A bare IIO DMA device for the virtual board");
MODULE_LICENSE("GPL");
CCD_AFE_IMPORT(IIO_DMAENGINE_BUFFER);
