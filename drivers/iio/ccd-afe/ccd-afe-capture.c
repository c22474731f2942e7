// SPDX-License-Identifier: GPL-2.0-only
/* Buffer, clock and power around a capture from a CCD front end */

#include <linux/cleanup.h>
#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/iio/buffer-dmaengine.h>
#include <linux/iio/buffer.h>
#include <linux/property.h>
#include <linux/sysfs.h>

#include "ccd-afe-backend.h"
#include "ccd-afe-dma.h"
#include "ccd-afe.h"

static int ccd_afe_start(struct ccd_afe *afe)
{
	s64 wait_us;
	int ret;

	ret = ccd_afe_sync(afe);
	if (ret)
		return ret;

	/* The clock may be fixed, or another consumer may have changed it. */
	ret = ccd_afe_check_rate(afe, afe->family->max_rate(afe), "this mode");
	if (ret)
		return ret;

	ret = afe->family->start(afe, *afe->indio_dev->active_scan_mask);
	if (ret)
		return ret;

	ret = ccd_afe_backend_prepare(afe);
	if (ret) {
		afe->family->stop(afe);
		return ret;
	}

	wait_us = ktime_us_delta(afe->ready_at, ktime_get());
	if (wait_us >= 0)
		fsleep(wait_us + 1);

	return 0;
}

static int ccd_afe_preenable(struct iio_dev *indio_dev)
{
	struct ccd_afe *afe = iio_priv(indio_dev);
	int ret;

	guard(mutex)(&afe->lock);

	ret = clk_rate_exclusive_get(afe->clk);
	if (ret)
		return ret;

	ret = ccd_afe_start(afe);
	if (ret) {
		clk_rate_exclusive_put(afe->clk);
		ccd_afe_dma_abort(afe->dma);
		return ret;
	}
	afe->capturing = true;

	return 0;
}

/* A backend runs only while the DMA does. */
static int ccd_afe_postenable(struct iio_dev *indio_dev)
{
	struct ccd_afe *afe = iio_priv(indio_dev);

	guard(mutex)(&afe->lock);

	return ccd_afe_backend_enable(afe);
}

static int ccd_afe_predisable(struct iio_dev *indio_dev)
{
	struct ccd_afe *afe = iio_priv(indio_dev);

	guard(mutex)(&afe->lock);
	ccd_afe_backend_disable(afe);

	return 0;
}

static int ccd_afe_postdisable(struct iio_dev *indio_dev)
{
	struct ccd_afe *afe = iio_priv(indio_dev);

	guard(mutex)(&afe->lock);

	afe->capturing = false;
	clk_rate_exclusive_put(afe->clk);

	return afe->family->stop(afe);
}

static const struct iio_buffer_setup_ops ccd_afe_setup_ops = {
	.preenable = ccd_afe_preenable,
	.postenable = ccd_afe_postenable,
	.predisable = ccd_afe_predisable,
	.postdisable = ccd_afe_postdisable,
};

void ccd_afe_capture_suspend(struct ccd_afe *afe)
{
	/* What the pins show while the chip loses power and recovers is not data. */
	ccd_afe_backend_disable(afe);
	ccd_afe_dma_interrupt(afe->dma);
	afe->family->stop(afe);
}

int ccd_afe_capture_resume(struct ccd_afe *afe)
{
	int ret;

	ret = ccd_afe_start(afe) ?: ccd_afe_backend_enable(afe);
	if (ret)
		ccd_afe_dma_fail(afe->dma, -EIO);

	return ret;
}

static ssize_t overrun_count_show(struct device *dev, struct device_attribute *attr,
				  char *buf)
{
	struct ccd_afe *afe = iio_priv(dev_to_iio_dev(dev));
	unsigned int count = ccd_afe_dma_breaks(afe->dma);

	if (afe->generator)
		count += afe->generator->overflows(afe->generator);

	return sysfs_emit(buf, "%u\n", count);
}
static DEVICE_ATTR_RO(overrun_count);

static struct attribute *ccd_afe_capture_attrs[] = {
	&dev_attr_overrun_count.attr,
	NULL
};

static umode_t ccd_afe_attr_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	struct ccd_afe *afe = iio_priv(dev_to_iio_dev(kobj_to_dev(kobj)));

	return attr != &dev_attr_overrun_count.attr || afe->dma ? attr->mode : 0;
}

const struct attribute_group ccd_afe_attrs = {
	.attrs = ccd_afe_capture_attrs,
	.is_visible = ccd_afe_attr_visible,
};
EXPORT_SYMBOL_CCD_AFE(ccd_afe_attrs);

int ccd_afe_capture_init(struct ccd_afe *afe)
{
	struct device *dev = afe->dev;
	bool backend = device_property_present(dev, "io-backends"), source_waits;
	int ret;

	if (!backend && !device_property_present(dev, "dmas"))
		return 0;

	if (!IS_ENABLED(CONFIG_IIO_BUFFER_DMAENGINE)) {
		dev_warn(dev, "control only: capture needs CONFIG_IIO_BUFFER_DMAENGINE\n");
		return 0;
	}

	if (backend) {
		ret = ccd_afe_backend_get(afe);
		if (ret)
			return ret;
	} else {
		ret = devm_iio_dmaengine_buffer_setup(dev, afe->indio_dev, "rx");
		if (ret)
			return dev_err_probe(dev, ret, "cannot get the DMA channel \"rx\"\n");
	}

	/* Where the core counts what is lost, the DMA layer need not guess. */
	source_waits = afe->generator || device_property_read_bool(dev, "adi,dma-flow-control");
	afe->dma = ccd_afe_dma_attach(dev, afe->indio_dev->buffer, source_waits);
	if (IS_ERR(afe->dma))
		return dev_err_probe(dev, PTR_ERR(afe->dma), "cannot set up the DMA buffer\n");

	afe->indio_dev->setup_ops = &ccd_afe_setup_ops;

	return 0;
}

CCD_AFE_IMPORT(IIO_DMAENGINE_BUFFER);
CCD_AFE_IMPORT(IIO_DMA_BUFFER);
