// SPDX-License-Identifier: GPL-2.0-only
/* Errors on the control port, failed allocations and missing parts */

#include <fcntl.h>
#include <glob.h>

#include "lib/fixture.h"

static bool works(void)
{
	return registers_agree() && (!has("overrun_count") || captures_counter());
}

static bool bind_and_work(void)
{
	if (afe_bind() && access(fmt("%s/driver", afe.device), F_OK))
		return false;
	afe_connect();

	return works();
}

/* Arms @count errors from transfer @n on. Every other one reaches the chip all the same. */
static void fail_from(int n, int count)
{
	model("bus-error %d,%d,%d", n, count, (n + count) & 1);
}

/* Ends the errors, and says whether the operation met one. */
static bool was_hit(int count)
{
	bool hit = model_number("bus-errors-left") < count;

	model("mend");

	return hit;
}

CHIP_TEST(bus_error_in_probe)
{
	int n = 0, lines;

	NEEDS_MODELS();

	for (;; n++) {
		int ret;

		afe_unbind();
		fail_from(n, 1);
		log_mark();
		ret = afe_bind();
		if (!was_hit(1))
			break;

		ASSERT_NE(0, ret);
		ASSERT_NE(NULL, strstr(log_lines(&lines), "cannot"));
		ASSERT_TRUE(bind_and_work());
	}
	EXPECT_GE(n, 5);
}

/* One error is rolled back at once. After three, the chip is put right at its next use. */
static int fail_each_transfer(const char *attr, const char *value)
{
	char *name = strdupa(attr), *old = strdupa(get(name)), *before = snapshot();

	for (int n = 0;; n++) {
		for (int count = 1; count <= 3; count += 2) {
			int ret;

			fail_from(n, count);
			ret = try_set(name, value);
			if (!was_hit(count)) {
				set(name, old);
				return n;
			}
			if (!ret || strcmp(before, snapshot()))
				bail("%s = %s, transfer %d: no error, or a change", name, value, n);
			if (count > 1)
				set(name, old);
			if (!works())
				bail("%s = %s, %d errors from transfer %d", name, value, count, n);
		}
	}
}

CHIP_TEST(bus_error_in_a_change)
{
	NEEDS_MODELS();
	NEEDS_GAIN();

	if (afe.sheet->family == FAMILY_AD9807) {
		set("in_voltage_mode", "sha");
		EXPECT_EQ(2, fail_each_transfer("in_voltage_mode", "bayer"));
		EXPECT_EQ(3, fail_each_transfer("in_voltage2_hardwaregain", "6"));
		return;
	}

	if (afe.sheet->family == FAMILY_AD9826) {
		EXPECT_EQ(1, fail_each_transfer("in_voltage_mode", "sha"));
		EXPECT_EQ(1, fail_each_transfer("in_voltage1_calibbias", "-7"));
		EXPECT_EQ(1, fail_each_transfer("idle_mode", "shutdown"));
		return;
	}

	EXPECT_EQ(2, fail_each_transfer("in_voltage0_mode", afe.sheet->modes[1].name));
	EXPECT_EQ(1, fail_each_transfer("idle_mode", "shutdown"));
	if (!afe_has_property("three-state-gpios"))
		EXPECT_EQ(1, fail_each_transfer("output_en", "0"));
	if (afe.sheet->family == FAMILY_AD9803) {
		set("in_voltage0_mode", "aux");
		EXPECT_EQ(1, fail_each_transfer("in_voltage0_sampling_frequency", "25000000"));
	}
}

CHIP_TEST(bus_error_in_enable_and_disable)
{
	int n = 0;

	NEEDS_MODELS();
	NEEDS_CAPTURE();

	if (has("idle_mode"))
		set("idle_mode", "shutdown");

	for (;; n++) {
		int ret;

		fail_from(n, 1);
		ret = start_by_hand(has("idle_mode") ? 1 : BIT(2), 64) ?: stop_by_hand();
		if (!was_hit(1))
			break;

		ASSERT_NE(0, ret);
		ASSERT_STRNE("capturing", model("state"));
		ASSERT_TRUE(captures_counter());
		ASSERT_TRUE(registers_agree());
	}
	EXPECT_GE(n, 2);
}

CHIP_TEST(bus_error_in_suspend_and_resume)
{
	char *before;
	int n = 0;

	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS_SUSPEND();

	randomise_settings();
	before = snapshot();
	for (;; n++) {
		fail_from(n, 1);
		suspend_and_resume();
		if (!was_hit(1))
			break;

		ASSERT_STREQ(before, snapshot());
		ASSERT_TRUE(captures_counter());
		ASSERT_TRUE(registers_agree());
	}
	EXPECT_GE(n, 5);
}

CHIP_TEST(a_write_that_cannot_be_undone_ends_the_capture)
{
	struct iio_buffer *buffer;

	NEEDS_MODELS();
	NEEDS_SERIAL();
	NEEDS_CAPTURE();

	model("stop-clock");
	buffer = start(1, 64);
	fail_from(0, 2);
	EXPECT_NE(0, try_set(in(0, afe.sheet->channels == 1 ? "clamp_level" : "calibbias"), "48"));
	EXPECT_EQ(-EIO, iio_buffer_refill(buffer));
	iio_buffer_destroy(buffer);

	model("mend");
	EXPECT_TRUE(captures_counter());
	EXPECT_TRUE(registers_agree());
}

CHIP_TEST(a_failed_resume_ends_the_capture)
{
	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS_SUSPEND();

	/* The capture core keeps the board's clock on. */
	for (int by_clock = 0; by_clock < 2 - has("frame_width"); by_clock++) {
		struct iio_buffer *buffer;

		model("stop-clock");
		buffer = start(all_channels(), 64);
		if (by_clock)
			model("refuse-clock");
		else
			fail_from(2, 1);
		suspend_and_resume();
		if (by_clock)
			suspend_and_resume();
		model("mend");

		EXPECT_EQ(-EIO, iio_buffer_refill(buffer));
		iio_buffer_destroy(buffer);
		EXPECT_TRUE(captures_counter());
		EXPECT_TRUE(registers_agree());
	}
}

/* Writes with the @n-th allocation failing. Returns false if there were not that many. */
static bool write_short_of_memory(const char *path, const char *value, int n, int *ret)
{
	int nth = open("/proc/self/fail-nth", O_RDWR), fd = open(path, O_WRONLY);
	const char *number = fmt("%d", n);
	char left[16] = "";

	if (write(nth, number, strlen(number)) < 0)
		bail("fail-nth: %m");
	*ret = write(fd, value, strlen(value)) < 0 ? -errno : 0;
	if (pread(nth, left, sizeof(left) - 1, 0) < 0 || write(nth, "0", 1) < 0)
		bail("fail-nth: %m");
	close(fd);
	close(nth);

	return !atoi(left);
}

static bool can_fail_allocations(void)
{
	return !write_file("/sys/kernel/debug/failslab/ignore-gfp-wait", "N") &&
	       !write_file("/sys/kernel/debug/failslab/verbose", "0");
}

CHIP_TEST(each_allocation_of_probe_fails)
{
	int n = 1, failures = 0, ret;

	NEEDS_MODELS();
	NEEDS(can_fail_allocations(), "needs CONFIG_FAILSLAB");

	afe_unbind();
	/* The first are the driver's own; the hundreds after them are sysfs files. */
	for (; write_short_of_memory(fmt("%s/bind", afe.driver), basename(afe.device), n, &ret);
	     n += n < 120 ? 1 : rounds(29, 3)) {
		/* Some allocations can be done without; the chip must work then. */
		if (!ret && !pick(10)) {
			afe_connect();
			ASSERT_TRUE(captures_counter());
		}
		failures += !!ret;
		afe_unbind();
	}
	EXPECT_GT(failures, 30);
	EXPECT_TRUE(bind_and_work());
}

CHIP_TEST(each_allocation_of_enable_fails)
{
	char *buffer;
	int n = 1, failures = 0, ret;

	NEEDS_MODELS();
	NEEDS_CAPTURE();
	NEEDS(can_fail_allocations(), "needs CONFIG_FAILSLAB");

	buffer = strdupa(fmt("%s/%s/buffer0", afe.device, iio_device_get_id(afe.dev)));
	do {
		/* With a new size, so that the old blocks have to go */
		ASSERT_TRUE(captures_counter());
		ASSERT_EQ(0, write_file(fmt("%s/length", buffer), "99999"));
		if (!write_short_of_memory(fmt("%s/enable", buffer), "1", n++, &ret))
			n = 0;
		failures += !!ret;
		ASSERT_STREQ(ret ? "awake" : "capturing", model("state"));
		ASSERT_EQ(0, stop_by_hand());
	} while (n);
	EXPECT_GE(failures, 2);
}

static const char *dma_driver(void)
{
	return dma_is_xilinx() ? "xilinx-vdma" : "dma-axi-dmac";
}

static void take_provider_away(const char *driver, const char *device, const char *cause)
{
	char *path = strdupa(fmt("/sys/bus/platform/drivers/%s", driver)), *name;
	char deferred[1024] = "";
	glob_t found;
	int fd;

	if (glob(fmt("%s/%s", path, device), 0, NULL, &found))
		bail("%s has no %s", driver, device);
	name = basename(found.gl_pathv[0]);

	afe_unbind();
	if (write_file(fmt("%s/unbind", path), name))
		bail("%s does not go", name);
	/* A write to "bind" would not put it on the list of those that wait. */
	write_file(fmt("%s/subsystem/drivers_probe", afe.device), basename(afe.device));
	if (!access(fmt("%s/driver", afe.device), F_OK))
		bail("the chip binds without %s", name);

	fd = open("/sys/kernel/debug/devices_deferred", O_RDONLY);
	if (read(fd, deferred, sizeof(deferred) - 1) < 0 ||
	    !(strstr(deferred, cause) || strstr(deferred, name)))
		bail("the wait for %s is put down to: %s", name, deferred);
	close(fd);

	if (write_file(fmt("%s/bind", path), name))
		bail("%s does not come back", name);
	await_probes();
	if (!bind_and_work())
		bail("no chip after %s came", name);
}

CHIP_TEST(a_supply_a_clock_or_the_dma_comes_late)
{
	NEEDS_MODELS();
	NEEDS_CAPTURE();

	take_provider_away("reg-fixed-voltage", fmt("*drvdd-%d", afe.slot), "drvdd");
	if (has("frame_width"))
		take_provider_away("ccd-afe-fpga", fmt("400%d4000.*", afe.slot), "the clock");
	else
		take_provider_away("vboard-clock", fmt("400%d3000.*", afe.slot), "the clock");
	take_provider_away(dma_driver(), fmt("400%d0000.*", afe.slot), "DMA");
}

CHIP_TEST(the_dma_controller_goes_during_a_capture)
{
	char *path, *name;
	uint16_t samples[3];
	int fd;

	NEEDS_MODELS();
	NEEDS_CAPTURE();

	path = strdupa(fmt("/sys/bus/platform/drivers/%s", dma_driver()));
	name = strdupa(fmt("400%d0000.dma-controller", afe.slot));
	fd = open_chardev();
	ASSERT_EQ(0, start_by_hand(all_channels(), 256));
	ASSERT_EQ(0, write_file(fmt("%s/unbind", path), name));
	EXPECT_NE(0, access(fmt("%s/driver", afe.device), F_OK));
	EXPECT_EQ(-1, read(fd, samples, sizeof(samples)));
	EXPECT_EQ(ENODEV, errno);
	close(fd);

	/* The chip comes back by itself. */
	ASSERT_EQ(0, write_file(fmt("%s/bind", path), name));
	await_probes();
	afe_connect();
	EXPECT_TRUE(works());
}

CHIP_TEST(the_clock_does_not_start)
{
	NEEDS_MODELS();
	NEEDS(!has("frame_width"), "the capture core keeps the board's clock on");

	afe_unbind();
	model("refuse-clock");
	log_mark();
	EXPECT_EQ(-EIO, afe_bind());
	EXPECT_TRUE(logged_once("clock"));
	if (!afe_has_always_on_supplies())
		EXPECT_STREQ("off", model("state"));

	model("mend");
	EXPECT_TRUE(bind_and_work());
}

CHIP_TEST(an_absent_chip)
{
	NEEDS_MODELS();
	NEEDS(afe_has_property("spi-3wire") || afe_has_property("rd-gpios"), "no read-back");

	afe_unbind();
	log_mark();
	ASSERT_EQ(0, afe_bind());
	ASSERT_FALSE(strstr(log_lines(&(int){ 0 }), "read back"));

	afe_unbind();
	model("absent");
	log_mark();
	/* Where the read timing is an assumption, the driver only warns. */
	EXPECT_EQ(afe.sheet->family == FAMILY_AD9803 || afe.sheet->family == FAMILY_AD9826 ?
		  0 : -ENODEV, afe_bind());
	EXPECT_TRUE(logged_once("does not read back"));
	afe_reset();
	EXPECT_TRUE(works());
}

CHIP_TEST(a_warm_reboot_leaves_any_state)
{
	char *defaults;

	NEEDS_MODELS();
	NEEDS(afe_has_always_on_supplies(), "the supplies go off");

	defaults = snapshot();
	for (int i = 0; i < rounds(5, 50); i++) {
		afe_unbind();
		model("scramble %u", pick(1000000));
		ASSERT_TRUE(bind_and_work());
		ASSERT_STREQ(defaults, snapshot());
	}
}

TEST_HARNESS_MAIN
