// SPDX-License-Identifier: GPL-2.0-only
/* A sensor that the capture core clocks: vboard --fpga --sensor */

#include <poll.h>

#include "lib/fixture.h"

/* From what is known of the sensors, not from their descriptions */
static const struct ccd {
	const char *model;
	int width, first_pixel, pixels;
	/* The pins at rest; the shortest exposure, within a tick or two for each state */
	const char *rest;
	double shortest;
	/* From here each pixel is linear: the ICX453's rows end their exposure 20 us apart. */
	double linear_from;
} ccds[] = {
	{ "tcd1304", 3694, 32, 3648, "0x010002", 0.00001, 0.0001 },
	{ "icx453", 6136, 48, 6000, "0x010003", 0.00007, 0.0025 },
}, *ccd;

#define SHUTTER		BIT(20)
#define MAX_SAMPLES	(3 * 4 * 6136)

static bool is_array(void)
{
	return ccd->pixels == 6000;
}

static bool find_sensor(void)
{
	if (!on_virtual_board() || !has("sensor_model"))
		return false;

	ccd = &ccds[strcmp(get("sensor_model"), ccds->model) != 0];
	set(in(0, "sampling_frequency"), is_array() ? "2000000" : "625000");
	set("frame_height", "2");
	set("frame_count", "1");
	model("source dc:1000");
	model("light 1,1,1");
	model("dark-current 0");
	model("shot-noise 0");
	model("full-well 0");
	model("trigger 0");

	return true;
}

#define NEEDS_SENSOR()	NEEDS(find_sensor(), "needs the virtual board with a sensor")

static double to_mv(double code)
{
	return (code + (has(in(0, "offset")) ? get_number(in(0, "offset")) : 0)) *
	       get_number(in(0, "scale"));
}

struct levels {
	double min, mean, max, deviation;
};

/* Of a line's picture, in millivolts */
static struct levels levels_of(const uint16_t *line)
{
	double min = INFINITY, max = 0, sum = 0, squares = 0, mean;

	for (int i = ccd->first_pixel; i < ccd->first_pixel + ccd->pixels; i++) {
		min = fmin(min, line[i]);
		max = fmax(max, line[i]);
		sum += line[i];
		squares += (double)line[i] * line[i];
	}
	mean = sum / ccd->pixels;

	return (struct levels){
		to_mv(min), to_mv(mean), to_mv(max),
		sqrt(squares / ccd->pixels - mean * mean) * get_number(in(0, "scale")),
	};
}

static struct levels expose(double exposure)
{
	set("integration_time", fmt("%.9f", exposure));

	return levels_of(grab(1, 2 * ccd->width));
}

static void await_sequencer(const char *state)
{
	while (strcmp(model("sequencer"), state))
		usleep(1000);
}

static bool shutter_is_open(void)
{
	return strtol(model("sensor-pins"), NULL, 16) & SHUTTER;
}

/* The board's time is held, and passes in steps until the capture has come. */
static struct levels expose_in_steps(double exposure)
{
	static uint16_t samples[MAX_SAMPLES];
	struct pollfd ready = { open_chardev(), POLLIN };

	set("integration_time", fmt("%.9f", exposure));
	model("hold");
	if (start_by_hand(1, 2 * ccd->width))
		bail("no capture of %g s", exposure);
	while (!poll(&ready, 1, 1))
		model("run %f", fmin(1e6 * exposure / 7, 1e9));
	model("release");
	if (read_fully(ready.fd, samples, ccd->width) != (size_t)ccd->width || stop_by_hand())
		bail("no line after %g s", exposure);
	close(ready.fd);

	return levels_of(samples);
}

/* The light stays the same, and the longest exposure nearly fills the range. */
CHIP_TEST(the_signal_is_linear_over_three_decades)
{
	double brightest = 0.95 * afe.sheet->span_mv, worst = 0;

	NEEDS_SENSOR();
	NEEDS(afe.sheet->bits == 16, "the chip is too coarse");

	/* Half of a code is 0.8% of the dimmest, so that one is read through more gain. */
	for (int step = 0; step <= 6; step++) {
		double exposure = ccd->linear_from * pow(10, step / 2.0), mv;
		struct levels got;

		model("source dc:%f", brightest * 0.01 / (1000 * ccd->linear_from));
		set(in(0, "hardwaregain"), step < 3 ? "15.56" : "0");
		got = exposure < 0.1 ? expose(exposure) : expose_in_steps(exposure);
		mv = brightest * get_number("integration_time") / (1000 * ccd->linear_from);
		worst = fmax(worst, fmax(got.max / mv - 1, 1 - got.min / mv));
	}
	printf("# %s: no pixel is more than %.2f%% off\n", ccd->model, 100 * worst);
	EXPECT_LT(worst, 0.005);
}

CHIP_TEST(the_shortest_exposure_and_an_hour)
{
	double range[3];

	NEEDS_SENSOR();

	ASSERT_TRUE(get_range("integration_time", range));
	EXPECT_TRUE(close_to(range[0], ccd->shortest, 0.02 * ccd->shortest));
	EXPECT_EQ(3600, range[2]);
	EXPECT_STREQ("0.010000000", get("integration_time"));

	model("source dc:%f", 300 * 0.01 / range[0]);
	EXPECT_TRUE(close_to(expose(range[0]).mean, 300, 4));
	model("source dc:%.9f", 300 * 0.01 / 3600);
	EXPECT_TRUE(close_to(expose_in_steps(3600).mean, 300, 1.5));
}

CHIP_TEST(a_wrong_exposure_changes_nothing)
{
	static const char * const bad[] = {
		"0", "0.000005", "3600.001", "-1", "1e-3", "20ms", " ",
	};

	NEEDS_SENSOR();

	for (unsigned int i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(-EINVAL, try_set("integration_time", bad[i]));
	EXPECT_STREQ("0.010000000", get("integration_time"));
	EXPECT_EQ(-EACCES, try_set("frame_time", "1"));
	EXPECT_EQ(-EINVAL, try_set("timing_external_sync_en", "1"));
}

/* The shutter's pin is timed tick by tick, at random rates and with one input or three. */
CHIP_TEST(the_time_read_back_is_the_time_taken)
{
	NEEDS_SENSOR();

	set("frame_height", "1");
	for (int i = 0; i < rounds(6, 60); i++) {
		unsigned int mask = pick(2) ? all_channels() : 1;
		char *stated;

		set_number(in(0, "sampling_frequency"), 600000 + pick(400000));
		set("integration_time", fmt("%.9f", 0.0001 + pick(60000000) / 1e9));
		stated = strdupa(get("integration_time"));
		set("integration_time", stated);
		ASSERT_STREQ(stated, get("integration_time"));

		if (i % 3 == 0)
			model("every-tick");
		grab(mask, ccd->width);
		ASSERT_TRUE(close_to(model_number("shutter-time"), 1e9 * atof(stated), 1));
		model("mend");
	}
}

CHIP_TEST(every_input_sees_the_sensor)
{
	int channels = afe.sheet->channels, last;
	const uint16_t *samples;

	NEEDS_SENSOR();

	model("source dc:300");
	last = channels * (ccd->first_pixel + ccd->pixels) - 1;
	samples = grab(all_channels(), 2 * ccd->width);
	for (int i = 0; i < channels; i++) {
		EXPECT_TRUE(close_to(to_mv(samples[channels * 15 + i]), 0, 1.5));
		EXPECT_TRUE(close_to(to_mv(samples[channels * ccd->first_pixel + i]), 300, 1.5));
		EXPECT_TRUE(close_to(to_mv(samples[last - i]), 300, 1.5));
		EXPECT_TRUE(close_to(to_mv(samples[last + 1 + i]), 0, 1.5));
	}
}

/* What the cancelled exposure and the cancelled readout leave must not show in the next. */
CHIP_TEST(a_capture_can_be_cancelled_anywhere)
{
	NEEDS_SENSOR();

	EXPECT_STREQ(ccd->rest, model("sensor-pins"));
	model("source dc:300");
	set("integration_time", "3600");
	ASSERT_EQ(0, start_by_hand(1, 1024));
	while (!shutter_is_open())
		usleep(1000);
	EXPECT_EQ(-EBUSY, try_set("integration_time", "1"));
	ASSERT_EQ(0, stop_by_hand());
	EXPECT_STREQ(ccd->rest, model("sensor-pins"));

	set("integration_time", "0.02");
	model("limit 1000");
	grab(1, 1000);
	model("limit 0");
	EXPECT_STREQ(ccd->rest, model("sensor-pins"));
	EXPECT_TRUE(close_to(expose(0.01).max, 300, 1.5));
}

CHIP_TEST(the_pins_rest_after_the_last_frame_and_after_an_unbind)
{
	struct iio_buffer *buffer;

	NEEDS_SENSOR();

	buffer = start(1, 2 * ccd->width);
	refill(buffer);
	await_sequencer("running");
	while (strcmp(ccd->rest, model("sensor-pins")))
		usleep(1000);
	EXPECT_TRUE(close_to(model_number("shutter-time"), is_array() ? 10e6 : 20e6, 1));
	iio_buffer_destroy(buffer);

	set("integration_time", "100");
	ASSERT_EQ(0, start_by_hand(1, 1024));
	while (!shutter_is_open())
		usleep(1000);
	afe_unbind();
	EXPECT_STREQ(ccd->rest, model("sensor-pins"));
	EXPECT_EQ(0, afe_bind());
}

CHIP_TEST(a_suspend_starts_the_exposure_anew)
{
	struct iio_buffer *buffer;

	NEEDS_SENSOR();
	NEEDS_SUSPEND();

	model("source dc:300");
	set("frame_trigger_en", "1");
	set("frame_height", "1");
	buffer = start(1, ccd->width);
	await_sequencer("armed");
	ASSERT_EQ(0, suspend_and_resume());
	await_sequencer("armed");
	model("trigger 1");
	EXPECT_TRUE(close_to(levels_of(refill(buffer)).mean, 300, 1.5));
	iio_buffer_destroy(buffer);
}

CHIP_TEST(each_exposure_waits_for_its_trigger)
{
	NEEDS_SENSOR();

	model("source dc:300");
	set("frame_trigger_en", "1");
	set("frame_height", "1");
	set("frame_count", "0");
	for (int low = 0; low < 2; low++) {
		struct iio_buffer *buffer;

		set_number("frame_trigger_active_low", low);
		model("trigger %d", !low);
		buffer = start(1, ccd->width);
		for (int frame = 0; frame < 2; frame++) {
			/* Neither a level nor the other edge will do. */
			await_sequencer("armed");
			model("trigger %d", low);
			EXPECT_STREQ("armed", model("sequencer"));
			EXPECT_TRUE(close_to(model_number("shutter-time"), frame * 10e6, 1));
			model("trigger %d", !low);
		}
		EXPECT_TRUE(close_to(levels_of(refill(buffer)).mean, 300, 1.5));
		iio_buffer_destroy(buffer);
	}
}

CHIP_TEST(the_shutter_can_stay_closed)
{
	NEEDS_SENSOR();

	set("shutter_en", "0");
	expose(0.01);
	EXPECT_EQ(0, model_number("shutter-time"));
}

CHIP_TEST(binning_adds_lines_and_keeps_the_area)
{
	NEEDS_SENSOR();

	if (!is_array()) {
		EXPECT_EQ(-EINVAL, try_set("frame_binning", "2"));
		return;
	}

	model("source dc:100");
	set("frame_height", "7");
	set("frame_binning", "3");
	EXPECT_EQ(2, get_number("frame_height"));
	EXPECT_TRUE(close_to(expose(0.01).mean, 300, 1.5));
	EXPECT_EQ(-EINVAL, try_set("frame_binning", "8"));
	set("frame_binning", "1");
	EXPECT_EQ(7, get_number("frame_height"));
}

CHIP_TEST(shot_noise_dark_current_and_a_full_well)
{
	NEEDS_SENSOR();
	NEEDS(afe.sheet->bits == 16, "the chip is too coarse");

	/* 1000 mV are 10,000 electrons, which vary by 100. */
	model("shot-noise 10");
	EXPECT_TRUE(close_to(expose(0.01).deviation, 10, 0.5));
	model("shot-noise 0");
	model("full-well 1500");
	EXPECT_TRUE(close_to(expose(0.02).max, 1500, 15));

	/* Without the sweep, the ICX453's registers would double this. */
	model("light 0,0,0");
	model("dark-current 50");
	EXPECT_TRUE(close_to(expose_in_steps(10).mean, 500, 10));
}

CHIP_TEST(what_the_sensor_cannot_take_is_refused)
{
	NEEDS_SENSOR();
	NEEDS(!is_array() && afe.sheet->channels == 3, "it has no such limits");

	EXPECT_STREQ("sha", get("in_voltage_mode"));
	set("in_voltage_sampling_frequency", "1000001");
	log_mark();
	EXPECT_EQ(NULL, try_start(BIT(1), 16));
	EXPECT_TRUE(logged_once("200000 to 1000000 pixels a second"));
	EXPECT_TRUE(close_to(to_mv(grab(7, 100)[3 * 99]), 1000, 1.5));

	for (int hz = 200000; hz <= 1000000; hz += 800000) {
		set_number("in_voltage_sampling_frequency", hz);
		EXPECT_TRUE(close_to(to_mv(grab(BIT(1), 100)[99]), 1000, 1.5));
	}

	set("in_voltage_mode", "cds");
	log_mark();
	EXPECT_EQ(NULL, try_start(BIT(1), 16));
	EXPECT_TRUE(logged_once("no reset level"));
}

TEST_HARNESS_MAIN
