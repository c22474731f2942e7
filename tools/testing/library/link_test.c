// SPDX-License-Identifier: GPL-2.0-only
/* A link that is lost. Each test has a board of its own for that; the shared one stays. */

#define BOARD "--chip ad9807 --source counter"
#include "lib/fixture.h"

#define SENSOR "--fpga --sensor tcd1304 --source dc:500"
/* At twice the gain, 500 mV in 20 ms */
#define CODES	32768

static struct board own;

static void start_own(const char *options)
{
	/* A silent board gets twice the timeout to answer. */
	unsetenv("CCD_AFE_TIMEOUT");
	link_has_failed = true;
	board_start(&own, options);
}

static void open_own(void)
{
	start_own(SENSOR);
	if (ccd_afe_open(camera, own.uri, NULL))
		bail("%s", ccd_afe_error(camera));
	set("gain=6 exposure=20ms");
}

static void expose_for_an_hour(struct call *call)
{
	set("exposure=1h");
	call_begin(call, capture_and_free, camera);
	AWAIT(heard_text(CCD_AFE_PROGRESS, "exposing"));
}

static void check_restored(struct __test_metadata *_metadata)
{
	set("exposure=20ms");
	NEAR(CODES, capture_mean(), CODES / 50);
	ccd_afe_close(camera);
	EXPECT_STREQ("0.000000 dB\n0.010000000\n0",
		     board_run(&own, "cat in_voltage0_hardwaregain integration_time frame_count"));
	EXPECT_TRUE(board_end(&own));
}

CAMERA_TEST(a_board_that_has_gone_cannot_be_opened)
{
	start_own(BOARD);
	board_kill(&own);
	EXPECT_GT(0, ccd_afe_open(camera, own.uri, NULL));
	EXPECT_NE(NULL, strstr(ccd_afe_error(camera), own.uri));
	GIVES(0, ccd_afe_open(camera, board.uri, NULL));
}

CAMERA_TEST(killed_between_calls_and_closed)
{
	open_own();
	board_kill(&own);
	FAILS(ENOLINK, own.uri, ccd_afe_set(camera, "gain", "3"));
	FAILS(ENOLINK, own.uri, capture_and_free(camera));
	FAILS(ENOLINK, own.uri, ccd_afe_get(camera, "gain") ? 0 : -errno);
	ccd_afe_close(camera);
	EXPECT_TRUE(heard_text(CCD_AFE_WARNING, "hardwaregain"));
	EXPECT_TRUE(heard_text(CCD_AFE_WARNING, "integration_time"));
}

CAMERA_TEST(killed_in_a_sequence_that_nobody_reads_and_closed)
{
	open_own();
	GIVES(0, ccd_afe_start(camera, 1000));
	ccd_afe_frame_free(next_frame());
	board_kill(&own);
	ccd_afe_close(camera);
	EXPECT_TRUE(heard_text(CCD_AFE_WARNING, "hardwaregain"));
}

CAMERA_TEST(killed_in_an_exposure_and_rebooted)
{
	const char *name;
	struct call call;

	open_own();
	name = ccd_afe_list(camera, CCD_AFE_ATTRIBUTES, 0);
	ASSERT_STREQ("data_lines", name);
	expose_for_an_hour(&call);
	board_kill(&own);
	FAILS(ENOLINK, own.uri, call_end(&call));
	FAILS(ENOLINK, own.uri, capture_and_free(camera));

	board_start(&own, SENSOR);
	NEAR(3600, number("exposure"), 0.001);
	check_restored(_metadata);
}

CAMERA_TEST(another_chip_at_the_same_address_is_left_alone)
{
	open_own();
	board_kill(&own);
	FAILS(ENOLINK, "", capture_and_free(camera));
	start_own(BOARD);
	EXPECT_GT(0, capture_and_free(camera));
	EXPECT_STREQ("0.000000 dB", board_run(&own, "cat in_voltage0_hardwaregain"));
	ccd_afe_close(camera);
	EXPECT_TRUE(board_end(&own));
}

static int record_many(struct ccd_afe *handle)
{
	return ccd_afe_record(handle, "m.pgm", 1000);
}

CAMERA_TEST(recorded_frames_outlast_the_link)
{
	struct call call;

	open_own();
	call_begin(&call, record_many, camera);
	AWAIT(!access("m-0003.pgm", F_OK));
	board_kill(&own);
	FAILS(ENOLINK, own.uri, call_end(&call));
	EXPECT_TRUE(shell("[ $(ls -A | wc -l) = $(cat m-*.pgm | pamfile -allimages | wc -l) ]"));
	EXPECT_LE(3, count_files("."));
}

CAMERA_TEST(frozen_in_an_exposure_and_closed)
{
	struct call call;

	open_own();
	expose_for_an_hour(&call);
	board_freeze(&own);
	FAILS(ENOLINK, own.uri, call_end(&call));
	ccd_afe_close(camera);
	EXPECT_TRUE(heard_text(CCD_AFE_WARNING, "integration_time"));
	board_leave(&own);
}

CAMERA_TEST(frozen_in_an_exposure_and_thawed)
{
	struct call call;

	open_own();
	set("timeout=0");
	expose_for_an_hour(&call);
	board_freeze(&own);
	FAILS(ENOLINK, own.uri, call_end(&call));
	board_thaw(&own);
	check_restored(_metadata);
}

CAMERA_TEST(frozen_and_cancelled)
{
	struct call call;
	int ret;

	NEEDS_SOAK();

	open_own();
	expose_for_an_hour(&call);
	board_freeze(&own);
	ccd_afe_cancel(camera);
	ret = call_end(&call);
	EXPECT_TRUE(ret == -ECANCELED || ret == -ENOLINK);
	board_leave(&own);
}

CAMERA_TEST(frozen_between_calls)
{
	NEEDS_SOAK();

	open_own();
	GIVES(0, capture_and_free(camera));
	board_freeze(&own);
	FAILS(ENOLINK, own.uri, capture_and_free(camera));
	FAILS(ENOLINK, own.uri, ccd_afe_set(camera, "gain", "0"));
	board_thaw(&own);
	check_restored(_metadata);
}

CAMERA_TEST(one_lost_link_disturbs_no_other)
{
	struct ccd_afe *lost;

	start_own(BOARD);
	lost = open_camera(&own, NULL);
	set("geometry=64x16");
	GIVES(0, ccd_afe_start(camera, 2));
	EXPECT_TRUE(frame_counts(next_frame(), 0));
	board_kill(&own);
	EXPECT_EQ(-ENOLINK, ccd_afe_set(lost, "gain", "3"));
	ccd_afe_free(lost);
	EXPECT_TRUE(frame_counts(next_frame(), 64 * 16 * 3));
}
