/* SPDX-License-Identifier: GPL-2.0-only */
/* What the three-channel front ends share: a gain and an offset for each colour, and a span */
#ifndef CCD_AFE_COLOUR_H
#define CCD_AFE_COLOUR_H

#include "ccd-afe-gain.h"
#include "ccd-afe.h"

#define CCD_AFE_MAX_GAIN_CODES	64

enum { CCD_AFE_RED, CCD_AFE_GREEN, CCD_AFE_BLUE, CCD_AFE_NUM_COLOURS };

/* The order of &ccd_afe_colour_map.span_codes */
enum { CCD_AFE_SPAN_2V, CCD_AFE_SPAN_4V, CCD_AFE_SPAN_EXTERNAL, CCD_AFE_NUM_SPANS };

/**
 * struct ccd_afe_colour_map - where a chip keeps these settings, and what its codes mean
 * @gain: the curve of the PGAs, from code 0
 * @gain_fields: each colour's PGA
 * @offset_fields: each colour's offset DAC
 * @offset_range: calibbias_available. Without a sign bit, the first is code 0.
 * @offset_sign: the bit that makes an offset negative, if it is sign and magnitude
 * @offset_reach_mv: the input voltage of 255 steps
 * @span_field: selects the reference
 * @span_codes: its value for each span
 * @lacks_4v: the internal reference gives 2 V only
 */
struct ccd_afe_colour_map {
	struct ccd_afe_curve gain;
	u32 gain_fields[CCD_AFE_NUM_COLOURS];
	u32 offset_fields[CCD_AFE_NUM_COLOURS];
	int offset_range[3];
	u16 offset_sign;
	unsigned int offset_reach_mv;
	u32 span_field;
	u8 span_codes[CCD_AFE_NUM_SPANS];
	bool lacks_4v;
};

/**
 * struct ccd_afe_colour - one chip; the first member of the private data
 * @afe: the common part
 * @map: its kind
 * @family: backs &ccd_afe.family, since the supplies depend on the board
 * @external_span_uv: twice the voltage of vref-supply, or 0 with the internal reference
 * @gains: backs hardwaregain_available
 */
struct ccd_afe_colour {
	struct ccd_afe afe;
	const struct ccd_afe_colour_map *map;
	struct ccd_afe_family family;
	unsigned int external_span_uv;
	int gains[2 * CCD_AFE_MAX_GAIN_CODES];
};

#define CCD_AFE_COLOUR_CHANNEL(colour, bits, ext) {						\
	.type = IIO_VOLTAGE,									\
	.indexed = 1,										\
	.channel = (colour),									\
	.scan_index = (colour),									\
	.scan_type = CCD_AFE_SCAN_TYPE(bits),							\
	.info_mask_separate = BIT(IIO_CHAN_INFO_HARDWAREGAIN) | BIT(IIO_CHAN_INFO_CALIBBIAS) |	\
			      BIT(IIO_CHAN_INFO_SCALE),						\
	.info_mask_separate_available = BIT(IIO_CHAN_INFO_HARDWAREGAIN) |			\
					BIT(IIO_CHAN_INFO_CALIBBIAS),				\
	.info_mask_shared_by_type = BIT(IIO_CHAN_INFO_SAMP_FREQ),				\
	.info_mask_shared_by_type_available = BIT(IIO_CHAN_INFO_SAMP_FREQ),			\
	.ext_info = (ext),									\
}

#define CCD_AFE_COLOUR_CHANNELS(bits, ext) {			\
	CCD_AFE_COLOUR_CHANNEL(CCD_AFE_RED, bits, ext),		\
	CCD_AFE_COLOUR_CHANNEL(CCD_AFE_GREEN, bits, ext),	\
	CCD_AFE_COLOUR_CHANNEL(CCD_AFE_BLUE, bits, ext),	\
}

#define CCD_AFE_COLOUR_ATTR(_name, _read, _write) \
	{ .name = (_name), .shared = IIO_SHARED_BY_TYPE, .read = (_read), .write = (_write) }

/* For a chip's ext_info */
#define CCD_AFE_COLOUR_SPAN \
	CCD_AFE_COLOUR_ATTR("input_span", ccd_afe_colour_read_span, ccd_afe_colour_write_span)
#define CCD_AFE_COLOUR_SPAN_AVAILABLE \
	CCD_AFE_COLOUR_ATTR("input_span_available", ccd_afe_colour_read_spans, NULL)
#define CCD_AFE_COLOUR_CALIBBIAS_SCALE \
	CCD_AFE_COLOUR_ATTR("calibbias_scale", ccd_afe_colour_read_step, NULL)

ssize_t ccd_afe_colour_read_span(struct iio_dev *indio_dev, uintptr_t private,
				 const struct iio_chan_spec *chan, char *buf);
ssize_t ccd_afe_colour_write_span(struct iio_dev *indio_dev, uintptr_t private,
				  const struct iio_chan_spec *chan, const char *buf, size_t len);
ssize_t ccd_afe_colour_read_spans(struct iio_dev *indio_dev, uintptr_t private,
				  const struct iio_chan_spec *chan, char *buf);
ssize_t ccd_afe_colour_read_step(struct iio_dev *indio_dev, uintptr_t private,
				 const struct iio_chan_spec *chan, char *buf);

int ccd_afe_colour_set(struct ccd_afe_colour *st, u32 field, unsigned int val);
int ccd_afe_colour_init(struct iio_dev *indio_dev, const struct ccd_afe_family *family,
			const struct ccd_afe_colour_map *map, struct regmap *regmap);
int ccd_afe_colour_power_up(struct ccd_afe_colour *st, const struct ccd_afe_setting *defaults,
			    unsigned int num);

#endif
