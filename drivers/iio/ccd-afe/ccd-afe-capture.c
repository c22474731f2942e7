// SPDX-License-Identifier: GPL-2.0-only
/* Buffer, clock and power around a capture from a CCD front end */

#include <linux/clk.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/err.h>
#include <linux/gpio/consumer.h>
#include <linux/iio/buffer.h>
#include <linux/math64.h>
#include <linux/property.h>

#include "ccd-afe-backend.h"
#include "ccd-afe-buffer.h"
#include "ccd-afe-stream.h"
#include "ccd-afe.h"

static struct ccd_afe_stream *ccd_afe_stream(struct ccd_afe *afe)
{
	return ccd_afe_buffer_stream(afe->buffer);
}

/* Sets up the buffer for a capture that begins. */
static int ccd_afe_prepare_buffer(struct ccd_afe *afe)
{
	struct ccd_afe_request request = {
		.byte_rate = clk_get_rate(afe->clk) * sizeof(u16),
		.stop_at_break = afe->stop_at_break,
	};
	struct ccd_afe_generator *gen = afe->generator;
	u64 samples;
	int fillers;
	u32 frames;

	if (gen) {
		samples = gen->frame(gen, *afe->indio_dev->active_scan_mask, &frames);
		request.padded = frames;
		fillers = gen->pause(gen, *afe->indio_dev->active_scan_mask);
		/* The padding after the last frame must be able to fill a further one. */
		if (fillers >= 0 && samples <= CCD_AFE_GENERATOR_MAX_PADDING / 2) {
			request.frame = samples * sizeof(u16);
			request.frame_padding = fillers * sizeof(u16);
		}
	}

	return ccd_afe_buffer_prepare(afe->buffer, request);
}

/* A capture core has to know where the DMA's transfers end. */
static struct ccd_afe_framing ccd_afe_framing(struct ccd_afe *afe)
{
	const struct ccd_afe_stream *stream = ccd_afe_stream(afe);
	const struct ccd_afe_plan *plan = &stream->plan;
	struct ccd_afe_generator *gen = afe->generator;
	u64 bytes;
	u32 frames;

	if (!gen)
		return (struct ccd_afe_framing){ };

	bytes = gen->frame(gen, *afe->indio_dev->active_scan_mask, &frames) * sizeof(u16);
	bytes = ccd_afe_plan_padding(plan, bytes * frames,
				     CCD_AFE_GENERATOR_MAX_PADDING * sizeof(u16));

	return (struct ccd_afe_framing){
		.padding = bytes / sizeof(u16),
		.frame_padding = (ccd_afe_plan_padded_frame(plan) - plan->frame) / sizeof(u16),
		.packet = ccd_afe_stream_packet_size(stream) / sizeof(u16),
	};
}

/* What a capture itself writes, such as the choice of inputs, is no change of a setting. */
static int ccd_afe_run_chip(struct ccd_afe *afe, bool run)
{
	unsigned int changes = afe->changes;
	int ret;

	if (run)
		ret = afe->family->start(afe, *afe->indio_dev->active_scan_mask);
	else
		ret = afe->family->stop(afe);
	afe->changes = changes;

	return ret;
}

static int ccd_afe_start(struct ccd_afe *afe)
{
	struct ccd_afe_framing framing;
	s64 wait_us;
	int ret;

	ret = ccd_afe_sync(afe);
	if (ret)
		return ret;

	/* The clock may be fixed, or another consumer may have changed it. */
	ret = ccd_afe_check_rate(afe, afe->family->max_rate(afe), "this mode");
	if (ret)
		return ret;

	ret = ccd_afe_run_chip(afe, true);
	if (ret)
		return ret;

	if (!afe->capturing)
		ret = ccd_afe_prepare_buffer(afe);
	if (!ret) {
		framing = ccd_afe_framing(afe);
		ret = ccd_afe_backend_prepare(afe, &framing);
	}
	if (ret) {
		ccd_afe_run_chip(afe, false);
		return ret;
	}

	wait_us = ktime_us_delta(afe->ready_at, ktime_get());
	if (wait_us >= 0)
		fsleep(wait_us + 1);

	return 0;
}

static void ccd_afe_end_capture(struct ccd_afe *afe)
{
	afe->capturing = false;
	if (afe->generator)
		afe->generator->idle(afe->generator);
	clk_rate_exclusive_put(afe->clk);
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
		ccd_afe_end_capture(afe);
		return ret;
	}
	afe->capturing = true;
	afe->captures++;

	return 0;
}

/* A backend runs only while the DMA does. */
static int ccd_afe_postenable(struct iio_dev *indio_dev)
{
	struct ccd_afe *afe = iio_priv(indio_dev);

	guard(mutex)(&afe->lock);

	return ccd_afe_backend_enable(afe);
}

/* What a backend sends as it stops is not data. */
static void ccd_afe_stop_source(struct ccd_afe *afe)
{
	ccd_afe_queue_freeze(&ccd_afe_stream(afe)->queue);
	ccd_afe_backend_disable(afe);
}

static int ccd_afe_predisable(struct iio_dev *indio_dev)
{
	struct ccd_afe *afe = iio_priv(indio_dev);

	guard(mutex)(&afe->lock);
	ccd_afe_stop_source(afe);

	return 0;
}

static int ccd_afe_postdisable(struct iio_dev *indio_dev)
{
	struct ccd_afe *afe = iio_priv(indio_dev);

	guard(mutex)(&afe->lock);

	ccd_afe_end_capture(afe);

	return ccd_afe_run_chip(afe, false);
}

static const struct iio_buffer_setup_ops ccd_afe_setup_ops = {
	.preenable = ccd_afe_preenable,
	.postenable = ccd_afe_postenable,
	.predisable = ccd_afe_predisable,
	.postdisable = ccd_afe_postdisable,
};

/* Ends a capture. The reader gets the data so far, and then @error. */
void ccd_afe_capture_fail(struct ccd_afe *afe, int error)
{
	if (ccd_afe_can_capture(afe))
		ccd_afe_stream_fail(ccd_afe_stream(afe), error);
}

/* What the pins show while the chip loses power and recovers is not data. */
void ccd_afe_capture_suspend(struct ccd_afe *afe)
{
	if (!ccd_afe_can_capture(afe))
		return;

	ccd_afe_stop_source(afe);
	ccd_afe_stream_interrupt(ccd_afe_stream(afe));
	ccd_afe_run_chip(afe, false);
}

int ccd_afe_capture_resume(struct ccd_afe *afe)
{
	int ret;

	if (!ccd_afe_can_capture(afe))
		return 0;

	ret = ccd_afe_start(afe) ?: ccd_afe_stream_start(ccd_afe_stream(afe)) ?:
	      ccd_afe_backend_enable(afe);
	if (ret)
		ccd_afe_capture_fail(afe, -EIO);

	return ret;
}

/* A flag does not say where the loss is. */
static size_t ccd_afe_flag_good_bytes(void *data, u64 position)
{
	struct ccd_afe *afe = data;

	return gpiod_get_value(afe->overflow) ? 0 : SIZE_MAX;
}

static size_t ccd_afe_core_good_bytes(void *data, u64 position)
{
	struct ccd_afe *afe = data;
	u32 samples, excess;
	size_t bytes;

	if (!afe->generator->good_samples(afe->generator, position / sizeof(u16), &samples))
		return SIZE_MAX;

	/* The reader gets whole scans. */
	bytes = samples * sizeof(u16);
	div_u64_rem(position + bytes, afe->indio_dev->scan_bytes, &excess);

	return bytes - min_t(size_t, bytes, excess);
}

static bool ccd_afe_core_is_offering(void *data)
{
	struct ccd_afe *afe = data;

	return afe->generator->is_offering(afe->generator);
}

static int ccd_afe_describe_source(struct ccd_afe *afe, struct ccd_afe_source *source)
{
	struct device *dev = afe->dev;

	source->data = afe;
	source->gives_any_word = afe->indio_dev->channels->scan_type.realbits == 16;
	source->waits = device_property_read_bool(dev, "adi,dma-flow-control");

	if (afe->generator) {
		source->counts = true;
		source->ends_packets = afe->generator->ends_packets;
		source->is_offering = ccd_afe_core_is_offering;
		source->good_bytes = ccd_afe_core_good_bytes;
		return 0;
	}

	afe->overflow = devm_gpiod_get_optional(dev, "overflow", GPIOD_IN);
	if (IS_ERR(afe->overflow))
		return dev_err_probe(dev, PTR_ERR(afe->overflow), "cannot get overflow-gpios\n");
	if (!afe->overflow)
		return 0;

	if (gpiod_cansleep(afe->overflow))
		return dev_err_probe(dev, -EINVAL,
				     "overflow-gpios is read in a softirq, and cannot be on a slow bus\n");
	source->good_bytes = ccd_afe_flag_good_bytes;

	return 0;
}

static int ccd_afe_add_buffer(struct ccd_afe *afe, struct device *owner)
{
	struct ccd_afe_source source = { };
	struct ccd_afe_buffer *buffer;
	int ret;

	ret = ccd_afe_describe_source(afe, &source);
	if (ret)
		return ret;

	buffer = ccd_afe_buffer_create(afe->indio_dev, owner, &source);
	if (IS_ERR(buffer))
		return PTR_ERR(buffer);

	afe->buffer = buffer;
	afe->indio_dev->setup_ops = &ccd_afe_setup_ops;

	return 0;
}

int ccd_afe_capture_init(struct ccd_afe *afe)
{
	struct device *dev = afe->dev, *owner;
	bool backend = device_property_present(dev, "io-backends");
	int ret;

	if (!backend && !device_property_present(dev, "dmas"))
		return 0;

	if (!IS_ENABLED(CONFIG_IIO_BUFFER) || !IS_ENABLED(CONFIG_DMA_ENGINE)) {
		dev_warn(dev, "control only: capture needs CONFIG_IIO_BUFFER and CONFIG_DMA_ENGINE\n");
		return 0;
	}

	owner = backend ? ccd_afe_backend_get(afe) : get_device(dev);
	if (IS_ERR(owner))
		return PTR_ERR(owner);

	ret = ccd_afe_add_buffer(afe, owner);
	put_device(owner);

	return ret;
}

static void ccd_afe_hang_up(void *buffer)
{
	ccd_afe_buffer_hang_up(buffer);
}

/* This comes last in a probe, so that an unbind begins while the IIO device is still there. */
int ccd_afe_capture_registered(struct ccd_afe *afe)
{
	if (!ccd_afe_can_capture(afe))
		return 0;

	return devm_add_action_or_reset(afe->dev, ccd_afe_hang_up, afe->buffer);
}
