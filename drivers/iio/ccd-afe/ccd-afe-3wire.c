// SPDX-License-Identifier: GPL-2.0-only
/*
 * The serial port of the front ends as a regmap bus.
 *
 * Most of them take each field least significant bit first. Many SPI controllers
 * cannot send that way, so the bits are reversed here.
 */

#include <linux/bitrev.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/iio/iio.h>
#include <linux/regmap.h>
#include <linux/spi/spi.h>
#include <linux/units.h>

#include "ccd-afe-3wire.h"
#include "ccd-afe.h"

#define CCD_AFE_3WIRE_MAX_HZ	(10 * HZ_PER_MHZ)
#define CCD_AFE_3WIRE_READ	BIT(15)

struct ccd_afe_3wire {
	struct spi_device *spi;
	const struct ccd_afe_frame *frame;
	/* regmap's lock guards the buffers. */
	u16 word __aligned(IIO_DMA_MINALIGN);
	u16 data;
	u8 head;
};

/* A write, with the bit that goes first at the top */
static u16 ccd_afe_3wire_word(const struct ccd_afe_frame *frame, unsigned int reg, unsigned int val)
{
	return frame->msb_first ? reg << 12 | val : bitrev16(reg << 1 | val << frame->head_bits);
}

static int ccd_afe_3wire_write(void *context, unsigned int reg, unsigned int val)
{
	struct ccd_afe_3wire *port = context;

	port->word = ccd_afe_3wire_word(port->frame, reg, val);
	if (port->spi->bits_per_word == 8)
		cpu_to_be16s(&port->word);

	return spi_write(port->spi, &port->word, sizeof(port->word));
}

static bool ccd_afe_3wire_can_read(struct spi_device *spi, const struct ccd_afe_frame *frame)
{
	return (spi->mode & SPI_3WIRE) && spi_is_bpw_supported(spi, frame->head_bits) &&
	       spi_is_bpw_supported(spi, frame->data_bits);
}

static int ccd_afe_3wire_read(void *context, unsigned int reg, unsigned int *val)
{
	struct ccd_afe_3wire *port = context;
	const struct ccd_afe_frame *frame = port->frame;
	struct spi_transfer xfers[] = {
		{ .tx_buf = &port->head, .len = 1, .bits_per_word = frame->head_bits },
		{ .rx_buf = &port->data, .len = 2, .bits_per_word = frame->data_bits },
	};
	int ret;

	/* On four wires the controller would drive SDATA against the chip. */
	if (!ccd_afe_3wire_can_read(port->spi, frame))
		return -EOPNOTSUPP;

	port->head = (CCD_AFE_3WIRE_READ | ccd_afe_3wire_word(frame, reg, 0)) >>
		     (16 - frame->head_bits);
	ret = spi_sync_transfer(port->spi, xfers, ARRAY_SIZE(xfers));
	if (ret)
		return ret;

	if (frame->msb_first)
		*val = port->data & GENMASK(frame->data_bits - 1, 0);
	else
		*val = bitrev16(port->data) >> (16 - frame->data_bits);

	return 0;
}

static const struct regmap_bus ccd_afe_3wire_bus = {
	.reg_write = ccd_afe_3wire_write,
	.reg_read = ccd_afe_3wire_read,
};

/* Keeps regmap's debugfs files from reading addresses that hold no register. */
static bool ccd_afe_3wire_precious(struct device *dev, unsigned int reg)
{
	return true;
}

struct regmap *ccd_afe_3wire_regmap(struct spi_device *spi, const struct ccd_afe_frame *frame)
{
	const struct regmap_config config = {
		.reg_bits = 3,
		.val_bits = frame->data_bits,
		.max_register = 7,
		.precious_reg = ccd_afe_3wire_precious,
		.cache_type = REGCACHE_MAPLE,
	};
	struct device *dev = &spi->dev;
	struct ccd_afe_3wire *port;
	int ret;

	if (spi->mode & (SPI_MODE_X_MASK | SPI_LSB_FIRST))
		return dev_err_ptr_probe(dev, -EINVAL,
					 "spi-cpol, spi-cpha and spi-lsb-first do not apply\n");

	port = devm_kzalloc(dev, sizeof(*port), GFP_KERNEL);
	if (!port)
		return ERR_PTR(-ENOMEM);

	port->spi = spi;
	port->frame = frame;

	/* Some controllers let their chip select go between two words. */
	spi->bits_per_word = spi_is_bpw_supported(spi, 16) ? 16 : 8;
	spi->max_speed_hz = min_not_zero(spi->max_speed_hz, (u32)CCD_AFE_3WIRE_MAX_HZ);
	ret = spi_setup(spi);
	if (ret)
		return dev_err_ptr_probe(dev, ret, "cannot set up SPI\n");

	return devm_regmap_init(dev, &ccd_afe_3wire_bus, port, &config);
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_3wire_regmap);

/*
 * Looks for the chip at probe, if the wiring allows a read. @reg must hold both ones
 * and zeros, unlike a floating line. Logs a failure.
 */
int ccd_afe_3wire_verify(struct ccd_afe *afe, const struct ccd_afe_frame *frame,
			 unsigned int reg, const char *name)
{
	struct device *dev = afe->dev;
	int ret;

	if (!ccd_afe_3wire_can_read(to_spi_device(dev), frame))
		return 0;

	ret = ccd_afe_verify(afe, reg);
	if (!ret)
		return 0;
	if (ret != -ENODEV)
		return dev_err_probe(dev, ret, "cannot read the %s register\n", name);
	if (!frame->read_timing_assumed)
		return dev_err_probe(dev, ret, "no chip: the %s register does not read back\n",
				     name);

	dev_warn(dev, "the %s register does not read back: is the chip there?\n", name);

	return 0;
}
EXPORT_SYMBOL_CCD_AFE(ccd_afe_3wire_verify);
