/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * libccd-afe: frames from a CCD analog front end, on this machine or through iiod
 *
 * Build with "pkg-config --cflags --libs ccd-afe".
 *
 * The library never prints, exits or handles a signal, and it keeps all state in its
 * handles. One thread at a time may use a handle, except for ccd_afe_cancel(). Different
 * handles, and the frames that they gave, are independent. Numbers in texts have a
 * decimal point, whatever the locale is. Only libiio 0.x itself may print a line on
 * stderr, when a connection breaks.
 *
 * A function that fails returns a negative errno, or NULL with errno set, and
 * ccd_afe_error() then names the cause. These errors have a meaning of their own:
 *
 *   EINVAL     an option is malformed, or options contradict each other or the camera
 *   ERANGE     the camera does not take that value
 *   ENOENT     there is no such name, or no such file
 *   ENODEV     the board has no such chip
 *   EBADMSG    a profile is damaged, or was made for another camera
 *   EBUSY      another program uses the chip, or this handle's own capture still runs
 *   EOVERFLOW  samples were lost
 *   ETIMEDOUT  no samples or no trigger came
 *   ECANCELED  ccd_afe_cancel() was called
 *   ENOLINK    the board does not answer
 *
 * An error ends a running capture, unless the call had nothing to do with it.
 * The handle stays usable. After ENOLINK, the next call connects again and restores what
 * the handle had set, even if the board has rebooted.
 */
#ifndef CCD_AFE_H
#define CCD_AFE_H

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

#define CCD_AFE_VERSION	"0.1.0"

struct ccd_afe;
struct ccd_afe_frame;

/* ---- The handle ---- */

/* Returns a handle that has no camera yet, or NULL. Options can be set on it already. */
struct ccd_afe *ccd_afe_new(void);

/*
 * Connects to a camera, after closing any that the handle had. @uri is libiio's, such as
 * "ip:192.168.2.1"; with NULL it is IIOD_REMOTE, or else this machine. @device is a chip's
 * name, label or "iio:deviceN", or NULL for any. If several chips match, this fails with
 * ENOTUNIQ, and ccd_afe_list() names them.
 */
int ccd_afe_open(struct ccd_afe *camera, const char *uri, const char *device);

/*
 * Ends a capture, puts every setting back, and disconnects. Options stay, but the profile
 * goes. The listener gets a warning for each setting that cannot be put back.
 */
void ccd_afe_close(struct ccd_afe *camera);

/* Closes the handle and frees it. NULL is allowed. */
void ccd_afe_free(struct ccd_afe *camera);

/* Why the last call has failed, or "". The text lasts until the next call. */
const char *ccd_afe_error(const struct ccd_afe *camera);

/* Later releases may add events, which a listener should ignore. */
enum ccd_afe_event {
	CCD_AFE_WARNING,
	/* A warning that samples are clipped, with its cure. It comes when a capture ends. */
	CCD_AFE_CLIPPED,
	/* The text is a word such as "exposing" or "capturing". @done is 1 at the end. */
	CCD_AFE_PROGRESS,
	/* A line of the results of a calibration, or of a fit of wavelengths */
	CCD_AFE_RESULT,
	/* The findings of ccd_afe_check() */
	CCD_AFE_PASSED,
	CCD_AFE_UNTESTED,
	CCD_AFE_FAULT,
};

typedef void ccd_afe_listener(void *data, enum ccd_afe_event event, const char *text, double done);

/*
 * @listener, which may be NULL, gets the events one at a time, sometimes from a thread of
 * the library's. Of this handle's functions it may call only ccd_afe_cancel().
 */
void ccd_afe_set_listener(struct ccd_afe *camera, ccd_afe_listener *listener, void *data);

/*
 * ---- Facts, settings and options ----
 *
 * All go by name. In a name, "-" and "_" are the same, and letter case does not count.
 *
 * Facts can only be read. One that the camera cannot tell gives ENOENT, and sizes give
 * EINVAL while the options describe no picture.
 *   id, chip, label      "iio:device0", "ad9826", and the device tree's label or ""
 *   inputs, bits         of the chip; 0 bits mean that it cannot capture
 *   sensor               "line" or "array" if the capture core clocks it, or else "none"
 *   sensor_width, sensor_height
 *                        its whole picture, without binning; a line sensor has one row
 *   binned_width, binned_height
 *                        the same with the present binning, and so the limits of a region
 *   pixel_width, pixel_height
 *                        in micrometres, without binning
 *   width, height, channels
 *                        of the frames that the present options give
 *   mosaic               their colours at the top left, such as "GRBG", or ""
 *   saturation           the code of a full well if that is known, or else full scale
 *   in_voltageN_zero     the code that 0 mV give at input N
 *   sample_inputs        the input of each sample of their first two pixels in two rows
 *
 * Settings are written to the camera at once, and put back by ccd_afe_close().
 *   exposure             seconds, or with a unit as in "20ms"; "shortest"; or "auto", which
 *                        meters before each capture. If set earlier, ccd_afe_open() writes it.
 *   gain                 of all inputs, in dB
 *   offset               the clamp level, or the offset of all inputs, in the chip's steps
 *   profile              a calibration's file. Its settings are written, and its geometry and
 *                        correction serve for each capture. NULL ends the correction.
 *   any attribute of the driver, such as "frame_trigger_en". "NAME_available" has its
 *   choices. The last part of an input's attribute, such as "mode", stands for all inputs.
 *
 * Options describe the next capture, and NULL gives one its default. Most are those of
 * ccd-afe(1), which describes them in full. A switch takes "1" or "0".
 *   binning              "2" or "2x1": so many columns and rows are summed, colour by colour
 *   region               "X,Y,WIDTH,HEIGHT" in the binned picture, from its top left
 *   type                 "light", "flat", "dark" or "bias". The last two keep the shutter
 *                        closed, and a bias takes the shortest exposure.
 *   geometry, lines, dummy, black, unusable, trailing, channel, bayer, skip, line_distance
 *                        the stream's layout, where the device does not tell it
 *   black_level, demosaic, fill_defects, float (switches), pedestal
 *                        what is done to the samples
 *   average              each row is the mean of so many lines of a line sensor
 *   uncorrected          a switch: the profile's table is not applied
 *   wavelengths          known lines as "PIXEL=NM,PIXEL=NM", for CSV, SVG and FITS files
 *   full_well_mv, electrons_per_mv
 *                        of the sensor. These three outweigh a profile's.
 *   format, gamma, dpi, continue (a switch), tag
 *                        for files. Each "tag" adds a "KEY=VALUE", and NULL removes them all.
 *   area, in_chip (switches), dark_exposure
 *                        for ccd_afe_calibrate()
 *   timeout, buffer_size milliseconds to wait for samples, and scans in a block. The
 *                        timeout's default is CCD_AFE_TIMEOUT at the open, or else 5000.
 *   command_line         a switch: messages name options as ccd-afe(1) does, with "--"
 */

enum ccd_afe_names {
	/* The ids of the chips that matched in the last ccd_afe_open() */
	CCD_AFE_DEVICES,
	/* The driver's attributes that describe the camera, sorted */
	CCD_AFE_ATTRIBUTES,
};

/* Returns name number @index, or NULL after the last. It lasts as long as the connection. */
const char *ccd_afe_list(const struct ccd_afe *camera, enum ccd_afe_names names,
			 unsigned int index);

/* The text lasts until the next call. An option gives the text that it was set to, or "". */
const char *ccd_afe_get(struct ccd_afe *camera, const char *name);
int ccd_afe_get_number(struct ccd_afe *camera, const char *name, double *value);

/*
 * Gives the least value, the step and the greatest value of a setting that is a number, or
 * of "binning". The step is 0 if only the values in "NAME_available" are taken.
 */
int ccd_afe_get_range(struct ccd_afe *camera, const char *name, double range[3]);

/* A refusal changes nothing. During a capture these fail with EBUSY. */
int ccd_afe_set(struct ccd_afe *camera, const char *name, const char *value);
int ccd_afe_set_number(struct ccd_afe *camera, const char *name, double value);

/* ---- Capturing ---- */

/* Takes one frame, which the caller frees. */
int ccd_afe_capture(struct ccd_afe *camera, struct ccd_afe_frame **frame);

/*
 * Starts a sequence of @frames, or with 0 a live view that has no end.
 *
 * The driver holds about a quarter of a second of samples for a caller who is busy. When
 * that is not enough, ccd_afe_next() takes the frame again, with a warning, if there are several
 * and the core clocks the sensor without a trigger. In a live view it leaves out the frames that
 * its caller is late for. Any other capture ends with EOVERFLOW.
 *
 * Gains and offsets are checked for each frame, but at most ten times a second. If another
 * program has changed one, the frames in doubt name it under the key "changed_meanwhile".
 * That says "a setting" if it has been changed back, or is some other one of the chip's.
 */
int ccd_afe_start(struct ccd_afe *camera, unsigned int frames);

/* Waits for the next frame, which the caller frees. Returns 1, or 0 after the last. */
int ccd_afe_next(struct ccd_afe *camera, struct ccd_afe_frame **frame);

/*
 * The same for a thread that must not wait: gives the next frame only if a block that has
 * come already holds it. This asks the board nothing, and does not call the listener. After
 * NULL, ccd_afe_next() has the frame, the end or the error. A @camera of NULL gives NULL.
 */
struct ccd_afe_frame *ccd_afe_next_at_hand(struct ccd_afe *camera);

/*
 * For a scan too long to hold: reads the next @count rows of the sequence into @rows, in
 * the form of ccd_afe_frame_pixels(). Returns how many it has read; 0 after the last. If
 * an error follows some rows, it returns those, and the next call has the error.
 */
int ccd_afe_read_rows(struct ccd_afe *camera, void *rows, unsigned int count);

/* Ends the capture if there is one, and forgets a cancel that no call has reported. */
void ccd_afe_stop(struct ccd_afe *camera);

/*
 * Makes the call that is capturing, or else the next one, fail with ECANCELED. Any thread
 * may call this, and so may a signal handler.
 */
void ccd_afe_cancel(struct ccd_afe *camera);

/*
 * Captures @frames to files, in memory that does not grow with their size or number. The
 * format is the option's, or the one that @path ends in. Several frames are numbered, as in
 * "m-0001.fits"; raw ones share a file. Each is written as soon as it is whole, and stays
 * whatever happens to the later ones.
 */
int ccd_afe_record(struct ccd_afe *camera, const char *path, unsigned int frames);

/*
 * Captures @frames to the descriptor @fd as they come, raw, as "pnm" or as "csv". With 0
 * frames it is a live view in PNM, which ends without an error when the pipe closes.
 */
int ccd_afe_send(struct ccd_afe *camera, int fd, unsigned int frames);

/*
 * For a signal handler that is about to end the process, while the interrupted thread is
 * in a call: removes an unfinished file, and warns @listener, which may be NULL, of each
 * setting that is not put back.
 */
void ccd_afe_abandon(struct ccd_afe *camera, ccd_afe_listener *listener, void *data);

/* ---- Frames ---- */

unsigned int ccd_afe_frame_width(const struct ccd_afe_frame *frame);
unsigned int ccd_afe_frame_height(const struct ccd_afe_frame *frame);

/*
 * The rows from the top, without gaps. A pixel has a sample for each channel. Samples are
 * uint16_t, or float with the option "float". Without a profile they are the chip's codes.
 */
void *ccd_afe_frame_pixels(struct ccd_afe_frame *frame);

/*
 * Returns one of these, or NAN if it is not known:
 *   channels, sample_bytes
 *   number               in the sequence, from 1
 *   time                 when the exposure began, or else the readout, in seconds since 1970
 *   exposure, gain, offset
 *   binning_x, binning_y, origin_x, origin_y
 *   pixel_width, pixel_height    in micrometres, with the binning
 *   saturation, white, pedestal  as samples
 *   electrons_per_code, full_well        the latter in electrons
 */
double ccd_afe_frame_number(const struct ccd_afe_frame *frame, const char *name);

/*
 * The metadata that a file of the frame has, among them all of the driver's attributes:
 * key number @index or NULL after the last, and a key's value or NULL.
 */
const char *ccd_afe_frame_key(const struct ccd_afe_frame *frame, unsigned int index);
const char *ccd_afe_frame_get(const struct ccd_afe_frame *frame, const char *key);

/*
 * Writes the file whole or not at all. @format is "png", "tiff", "fits", "pnm", "raw", "csv"
 * or "svg", or NULL for the one that @path ends in. A build may lack the first three, and then
 * gives -EINVAL for them.
 * ccd_afe_frame_error() names the cause of a failure.
 */
int ccd_afe_frame_write(struct ccd_afe_frame *frame, const char *path, const char *format);
const char *ccd_afe_frame_error(const struct ccd_afe_frame *frame);

/* NULL is allowed. */
void ccd_afe_frame_free(struct ccd_afe_frame *frame);

/* ---- Bringing a camera up ---- */

/* Tests the board's wiring. The listener gets the findings. Returns the number of faults. */
int ccd_afe_check(struct ccd_afe *camera);

/*
 * Measures a dark and a white reference over @frames each, and writes a profile to @path,
 * which may be NULL with the option "in_chip". @light must darken the sensor, or show it
 * white if @white is 1, as @request says in words. It returns 0, or a negative errno that
 * ends the calibration. With "in_chip" and a profile, that one is loaded into the chip.
 * "in_chip" puts back all that the handle has set, and then leaves the profile's settings.
 */
int ccd_afe_calibrate(struct ccd_afe *camera, const char *path, unsigned int frames,
		      int (*light)(void *data, int white, const char *request), void *data);

/*
 * Puts the options "wavelengths", "full_well_mv" and "electrons_per_mv", as far as they are set,
 * into the profile at @path. If there is none, it makes one that corrects nothing.
 */
int ccd_afe_amend_profile(struct ccd_afe *camera, const char *path);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
