/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The chip under test, through libiio and sysfs, and the virtual board's models.
 * A helper that returns no error ends the test if it fails.
 */
#ifndef SELFTESTS_AFE_H
#define SELFTESTS_AFE_H

#include <errno.h>
#include <iio.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>

#include "../../../include/kernel-style.h"
#include "datasheet.h"

#define MAX_REGS	24

struct afe {
	const struct datasheet *sheet;
	struct iio_context *context;
	struct iio_device *dev;
	/* In sysfs: the bus device and its driver */
	char device[PATH_MAX / 2], driver[PATH_MAX / 2];
	int slot;
};

extern struct afe afe;

__printf(1, 2) __noreturn void bail(const char *format, ...);
/* The result lasts for the next 15 calls. */
__printf(1, 2) const char *fmt(const char *format, ...);
int write_file(const char *path, const char *value);
/* Up to the first NUL; empty if the file cannot be read */
const char *read_file(const char *path);
double seconds(void);
/* @quick, or @soak if CCD_AFE_SOAK is set */
int rounds(int quick, int soak);
/* From 0 to @below - 1, seeded by CCD_AFE_SEED */
unsigned int pick(unsigned int below);

/* device.c */
bool afe_find(const char *name);
int afe_bind(void);
void afe_unbind(void);
void afe_connect(void);
void afe_reset(void);
bool afe_has_property(const char *name);
bool afe_has_always_on_supplies(void);
int suspend_and_resume(void);
void log_mark(void);
/* The lines about our device since log_mark() */
const char *log_lines(int *count);

/* attrs.c: attributes go by their names in sysfs. */
bool has(const char *name);
const char *get(const char *name);
double get_number(const char *name);
int try_set(const char *name, const char *value);
void set(const char *name, const char *value);
void set_number(const char *name, double value);
/* The name of an input's attribute, whether its own or shared */
const char *in(int channel, const char *attr);
/* The sorted names, up to a NULL; the caller keeps them. */
char **attribute_names(void);
bool is_setting(const char *name);
/* All attributes and their values; the caller keeps the text. */
char *snapshot(void);
unsigned int cached_register(int address);

/* settings.c */
bool get_range(const char *name, double range[3]);
const char *random_value(const char *name);
const char *random_setting(void);
void randomise_settings(void);

/* stream.c */
void enable_channels(unsigned int mask);
unsigned int all_channels(void);
/* The channels that the present mode captures through */
unsigned int mode_channels(void);
struct iio_buffer *try_start(unsigned int mask, size_t scans);
struct iio_buffer *start(unsigned int mask, size_t scans);
const uint16_t *refill(struct iio_buffer *buffer);
/* The first @scans of a capture; they last until the next call. */
const uint16_t *grab(unsigned int mask, size_t scans);
/* For the sensor, and for the capture core if there is one */
void set_geometry(int width, int height);
/* Without libiio */
int open_chardev(void);
int write_buffer_attr(const char *name, size_t value);
size_t buffer_attr(const char *name);
int start_by_hand(unsigned int mask, size_t length);
int stop_by_hand(void);
/* Returns how many of the @count samples came before an error, or 20 s of silence. */
size_t read_fully(int fd, uint16_t *samples, size_t count);
/* Simulated Verilog, or an interrupt for each line, is far slower than a plain model. */
bool source_is_slow(void);
/* Waits until the driver holds so many bytes for read(). */
void await_data(size_t bytes);
/* Runs iio_readdev. Returns the samples that came, which the caller keeps. */
uint16_t *readdev(const char *options, const char *channels, size_t *count);
/* How many samples follow the counter, which is at @first */
size_t counting(const uint16_t *samples, size_t count, uint64_t first);
bool captures_counter(void);

/* model.c */
/* Whether the DMA controller of the virtual board is Xilinx's */
bool dma_is_xilinx(void);
/* Whether it is Xilinx's without scatter-gather */
bool dma_is_simple(void);
bool on_virtual_board(void);
/* Pins one page in eight, in all but 2 MiB of memory, or lets those pages go. */
void fragment_memory(bool fragment);
/* Returns when no probe is under way or due. */
void await_probes(void);
__printf(1, 2) const char *model(const char *format, ...);
long model_number(const char *command);
unsigned int model_register(int address);
/* NULL if chip, cache and attributes agree by the datasheet's map; else the difference */
const char *register_mismatch(void);

#endif
