// SPDX-License-Identifier: GPL-2.0-only
/* A CCD front end's side of an IIO backend */

#include <linux/bitops.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/string.h>

#include "ccd-afe-backend.h"
#include "ccd-afe.h"

/* Gets the backend. Returns a reference to its device, or an error that has been logged. */
struct device *ccd_afe_backend_get(struct ccd_afe *afe)
{
	struct device *dev = afe->dev, *back_dev;
	struct fwnode_handle *node;
	struct iio_backend *back;
	bool ours;

	node = fwnode_find_reference(dev_fwnode(dev), "io-backends", 0);
	if (IS_ERR(node))
		return dev_err_cast_probe(dev, node, "io-backends names no node\n");

	ours = of_device_is_compatible(to_of_node(node), CCD_AFE_GENERATOR_COMPATIBLE);
	if (!ours && !CCD_AFE_ANY_BACKEND) {
		fwnode_handle_put(node);
		return dev_err_ptr_probe(dev, -ENODEV,
					 "a backend other than the capture core needs Linux 6.12 and CONFIG_IIO_BACKEND\n");
	}

	back = devm_iio_backend_get(dev, NULL);
	back_dev = IS_ERR(back) ? NULL : bus_find_device_by_fwnode(&platform_bus_type, node);
	fwnode_handle_put(node);
	if (IS_ERR(back))
		return dev_err_cast_probe(dev, back, "cannot get the backend\n");

	afe->back = back;
	if (ours)
		afe->generator = iio_backend_get_priv(back);

	return back_dev ?: dev_err_ptr_probe(dev, -ENODEV, "the backend is no platform device\n");
}

static size_t ccd_afe_count_ext_info(const struct iio_chan_spec_ext_info *info)
{
	size_t count = 0;

	while (info && info[count].name)
		count++;

	return count;
}

/* The framework gives a backend's attributes only to a channel that has none of its own. */
static int ccd_afe_backend_add_attrs(struct ccd_afe *afe)
{
	struct iio_dev *indio_dev = afe->indio_dev;
	struct iio_chan_spec bare = { .type = IIO_VOLTAGE }, *channels;
	struct iio_chan_spec_ext_info *all;
	size_t ours, theirs;
	int ret;

	ret = iio_backend_extend_chan_spec(afe->back, &bare);
	if (ret)
		return ret == -EOPNOTSUPP ? 0 : ret;

	ours = ccd_afe_count_ext_info(indio_dev->channels->ext_info);
	theirs = ccd_afe_count_ext_info(bare.ext_info);
	all = devm_kcalloc(afe->dev, ours + theirs + 1, sizeof(*all), GFP_KERNEL);
	channels = devm_kmemdup(afe->dev, indio_dev->channels,
				indio_dev->num_channels * sizeof(*channels), GFP_KERNEL);
	if (!all || !channels)
		return -ENOMEM;

	memcpy(all, channels->ext_info, ours * sizeof(*all));
	memcpy(all + ours, bare.ext_info, theirs * sizeof(*all));
	channels->ext_info = all;
	indio_dev->channels = channels;

	return 0;
}

/* Once the chip has its settings, and before the IIO device is registered */
int ccd_afe_backend_attach(struct ccd_afe *afe)
{
	int ret = 0;

	if (!afe->back)
		return 0;

	if (afe->generator) {
		guard(mutex)(&afe->lock);
		ret = afe->generator->attach(afe->generator, afe);
	}

	return ret ?: ccd_afe_backend_add_attrs(afe);
}

/* While the chip wakes up. Logs a refusal. */
int ccd_afe_backend_prepare(struct ccd_afe *afe, const struct ccd_afe_framing *framing)
{
	static const struct iio_backend_data_fmt as_they_come = { .enable = false };
	unsigned long scan_mask = *afe->indio_dev->active_scan_mask;
	int ret = 0;

	if (!afe->back)
		return 0;
	if (afe->generator)
		return afe->generator->prepare(afe->generator, scan_mask, framing, afe->capturing);

	for (unsigned int i = 0; i < afe->indio_dev->num_channels && !ret; i++) {
		if (afe->indio_dev->channels[i].output)
			continue;

		ret = iio_backend_data_format_set(afe->back, i, &as_they_come);
		if (!ret || ret == -EOPNOTSUPP)
			ret = scan_mask & BIT(i) ? iio_backend_chan_enable(afe->back, i) :
						   iio_backend_chan_disable(afe->back, i);
	}
	if (ret)
		dev_err(afe->dev, "cannot set the backend's channels: %pe\n", ERR_PTR(ret));

	return ret;
}

int ccd_afe_backend_enable(struct ccd_afe *afe)
{
	int ret = afe->back ? iio_backend_enable(afe->back) : 0;

	if (ret)
		dev_err(afe->dev, "cannot enable the backend: %pe\n", ERR_PTR(ret));

	return ret;
}

void ccd_afe_backend_disable(struct ccd_afe *afe)
{
	if (afe->back)
		iio_backend_disable(afe->back);
}

CCD_AFE_IMPORT(IIO_BACKEND);
