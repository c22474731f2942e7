/* SPDX-License-Identifier: GPL-2.0-only */
/* What the drivers of all CCD front ends share */
#ifndef CCD_AFE_H
#define CCD_AFE_H

#include <linux/bits.h>
#include <linux/iio/iio.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/pm.h>
#include <linux/types.h>

#include "compat.h"

struct ccd_afe;
struct ccd_afe_buffer;
struct ccd_afe_clocking;
struct ccd_afe_generator;
struct clk;
struct gpio_desc;
struct iio_backend;
struct regmap;
struct regulator_bulk_data;

/* A register field, packed into a constant so that tables can hold it */
#define CCD_AFE_FIELD(reg, msb, lsb)	((reg) << 16 | GENMASK(msb, lsb))
#define CCD_AFE_FIELD_REG(field)	((field) >> 16)
#define CCD_AFE_FIELD_MASK(field)	((field) & 0xffff)

/* The AD9843A's figures, assumed for the others too */
#define CCD_AFE_POWER_ON_US	2000	/* "approximately 1 ms" */
#define CCD_AFE_SETTLE_US	15000

struct ccd_afe_setting {
	u32 field;
	unsigned int val;
};

/**
 * struct ccd_afe_family - a register map, and how its chips are run
 * @supplies: supply names, in the order of switching on
 * @num_supplies: their number
 * @reg_bits: for each address, the bits that a setting may use; 0 if there is
 *	no register
 * @num_regs: length of @reg_bits
 * @power_on_us: from power until the chip takes a write
 * @settle_us: from then until its samples are good
 * @port_on_pixel_bus: registers are out of reach during a capture
 * @reset: optional; after power-on, before the registers are written
 * @shutdown: optional; before the supplies go. Leaves the cache alone.
 * @max_rate: the highest clock rate of the present mode
 * @rate_changed: optional; follow a new clock rate
 * @start: check @scan_mask and ready the chip for a capture. Logs a refusal.
 * @stop: undo @start
 * @drop_cds: optional; change to a mode for a sensor that has no reset level
 * @clocking: describe the clocks for a capture of @scan_mask, or of any one
 *	channel if that is 0
 *
 * The callbacks run under &ccd_afe.lock.
 */
struct ccd_afe_family {
	const char * const *supplies;
	unsigned int num_supplies;
	const u16 *reg_bits;
	unsigned int num_regs;
	unsigned int power_on_us;
	unsigned int settle_us;
	bool port_on_pixel_bus;
	int (*reset)(struct ccd_afe *afe);
	void (*shutdown)(struct ccd_afe *afe);
	unsigned long (*max_rate)(struct ccd_afe *afe);
	int (*rate_changed)(struct ccd_afe *afe);
	int (*start)(struct ccd_afe *afe, unsigned long scan_mask);
	int (*stop)(struct ccd_afe *afe);
	int (*drop_cds)(struct ccd_afe *afe);
	void (*clocking)(struct ccd_afe *afe, unsigned long scan_mask,
			 struct ccd_afe_clocking *clocking);
};

/**
 * struct ccd_afe - one chip; the first member of the IIO device's private data
 * @dev: the bus device
 * @indio_dev: the IIO device
 * @family: its kind
 * @regmap: its registers. The cache is where settings live.
 * @clk: ADCCLK or DATACLK
 * @supplies: as in @family
 * @buffer: the IIO buffer; NULL if the device is control-only
 * @overflow: the sticky flag of the logic in front of the DMA, if it has one
 * @back: the backend that the samples come through, if any
 * @generator: its other face, if it makes the chip's clocks
 * @lock: guards the registers, the fields below and the chip driver's state
 * @ready_at: no capture starts before this time
 * @rates: backs sampling_frequency_available
 * @powered: supplies and clock are on
 * @stale: the chip may differ from the cache
 * @capturing: the buffer is enabled
 * @captures: how many times it has been
 * @changes: how many settings have been sent to the chip, but for a capture's own
 * @stop_at_break: overrun_action is "stop"
 */
struct ccd_afe {
	struct device *dev;
	struct iio_dev *indio_dev;
	const struct ccd_afe_family *family;
	struct regmap *regmap;
	struct clk *clk;
	struct regulator_bulk_data *supplies;
	struct ccd_afe_buffer *buffer;
	struct gpio_desc *overflow;
	struct iio_backend *back;
	struct ccd_afe_generator *generator;
	struct mutex lock; /* see above */
	ktime_t ready_at;
	int rates[3];
	bool powered;
	bool stale;
	bool capturing;
	unsigned int captures;
	unsigned int changes;
	bool stop_at_break;
};

#define CCD_AFE_SCAN_TYPE(bits) \
	{ .sign = 'u', .realbits = (bits), .storagebits = 16, .endianness = IIO_LE }

/* ccd-afe-core.c: probe and sleep */
extern const struct dev_pm_ops ccd_afe_pm_ops;

int ccd_afe_init(struct iio_dev *indio_dev, const struct ccd_afe_family *family,
		 struct regmap *regmap);
int ccd_afe_power_up(struct ccd_afe *afe, const struct ccd_afe_setting *defaults,
		     unsigned int num);
int ccd_afe_register(struct ccd_afe *afe);

/* ccd-afe-power.c. These need &ccd_afe.lock. */
int ccd_afe_sync(struct ccd_afe *afe);
void ccd_afe_power_off(struct ccd_afe *afe);
void ccd_afe_ready_in(struct ccd_afe *afe, unsigned int us);

/* ccd-afe-regs.c: settings. The first three need &ccd_afe.lock. */
unsigned int ccd_afe_get(struct ccd_afe *afe, u32 field);
int ccd_afe_set(struct ccd_afe *afe, u32 field, unsigned int val);
int ccd_afe_set_all(struct ccd_afe *afe, const struct ccd_afe_setting *settings,
		    unsigned int num);
int ccd_afe_preset(struct ccd_afe *afe, const struct ccd_afe_setting *settings,
		   unsigned int num);
int ccd_afe_write_uncached(struct ccd_afe *afe, unsigned int reg, unsigned int val);
void ccd_afe_set_uncached(struct ccd_afe *afe, u32 field, unsigned int val);
int ccd_afe_verify(struct ccd_afe *afe, unsigned int reg);
int ccd_afe_reg_access(struct iio_dev *indio_dev, unsigned int reg,
		       unsigned int writeval, unsigned int *readval);

/**
 * struct ccd_afe_choice - an attribute that is one field with named values
 * @names: the names; its callbacks are not used
 * @codes: the field's value for each name
 * @field: the field
 * @spoils_capture: refuse a write during a capture
 */
struct ccd_afe_choice {
	struct iio_enum names;
	const u8 *codes;
	u32 field;
	bool spoils_capture;
};

#define CCD_AFE_NAMES(array) { .items = (array), .num_items = ARRAY_SIZE(array) }

#define CCD_AFE_CHOICE(_name, _shared, choice) {	\
	.name = (_name),				\
	.shared = (_shared),				\
	.read = ccd_afe_choice_read,			\
	.write = ccd_afe_choice_write,			\
	.private = (uintptr_t)(choice),			\
}

/* A read-only attribute that never changes */
#define CCD_AFE_TEXT(_name, _shared, text) {		\
	.name = (_name),				\
	.shared = (_shared),				\
	.read = ccd_afe_text_read,			\
	.private = (uintptr_t)(text),			\
}

extern const char * const ccd_afe_bool_names[2];
extern const u8 ccd_afe_inverted[2];

ssize_t ccd_afe_choice_read(struct iio_dev *indio_dev, uintptr_t private,
			    const struct iio_chan_spec *chan, char *buf);
ssize_t ccd_afe_choice_write(struct iio_dev *indio_dev, uintptr_t private,
			     const struct iio_chan_spec *chan, const char *buf, size_t len);
ssize_t ccd_afe_text_read(struct iio_dev *indio_dev, uintptr_t private,
			  const struct iio_chan_spec *chan, char *buf);
int ccd_afe_write_raw_get_fmt(struct iio_dev *indio_dev,
			      const struct iio_chan_spec *chan, long info);

/* ccd-afe-clock.c: sampling_frequency. These need &ccd_afe.lock. */
int ccd_afe_check_rate(struct ccd_afe *afe, unsigned long max, const char *what);
int ccd_afe_set_rate(struct ccd_afe *afe, int rate);
int ccd_afe_rates_avail(struct ccd_afe *afe, const int **vals, int *type, int *length);

/* ccd-afe-status.c */
extern const struct attribute_group ccd_afe_attrs;

/* ccd-afe-capture.c */
/* Lets the compiler drop the calls if the kernel has no buffers. */
static inline bool ccd_afe_can_capture(const struct ccd_afe *afe)
{
	return IS_ENABLED(CONFIG_IIO_BUFFER) && afe->buffer;
}

int ccd_afe_capture_init(struct ccd_afe *afe);
int ccd_afe_capture_registered(struct ccd_afe *afe);
void ccd_afe_capture_fail(struct ccd_afe *afe, int error);
void ccd_afe_capture_suspend(struct ccd_afe *afe);
int ccd_afe_capture_resume(struct ccd_afe *afe);

#endif
