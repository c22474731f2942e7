// SPDX-License-Identifier: GPL-2.0-only
/* Allocations that fail, with a chip alone */

#define BOARD "--chip ad9807 --source dc:1500 --set 'size 32x8'"
#include "lib/allocations.h"

static const char *format;

static int make_and_open(void)
{
	camera = ccd_afe_new();

	return camera ? ccd_afe_open(camera, board.uri, NULL) : -errno;
}

static bool can_open(int result)
{
	bool good = !camera || ((!result || !ccd_afe_open(camera, board.uri, NULL)) &&
				number("bits") == 12);

	ccd_afe_free(camera);
	camera = NULL;

	return good;
}

CAMERA_TEST(open)
{
	ccd_afe_free(camera);
	fail_in_turn(make_and_open, can_open);
}

static const struct { const char *name, *old, *value; } *change, changes[] = {
	{ "offset", "1", "7" }, { "tag", "A=1", "B=2" },
};

static int set_value(void)
{
	return ccd_afe_set(camera, change->name, change->value);
}

static bool is_all_or_nothing(int result)
{
	bool all_inputs_agree = !strchr(board_run(&board, "sort -u in_voltage?_calibbias"), '\n');

	return all_inputs_agree && strstr(get(change->name), result ? change->old : change->value);
}

CAMERA_TEST(set)
{
	for (change = changes; change < changes + ARRAY_SIZE(changes); change++) {
		set("%s=%s", change->name, change->old);
		fail_in_turn(set_value, is_all_or_nothing);
	}
}

static double expected;

static int take_frames(unsigned int count)
{
	struct ccd_afe_frame *taken;
	int ret = ccd_afe_start(camera, count);

	for (int i = 0; i < 2 && !ret; i++) {
		ret = ccd_afe_next(camera, &taken);
		if (ret != 1)
			return ret ?: -ENODATA;
		ret = mean_of(taken) == expected ? 0 : -EILSEQ;
		ccd_afe_frame_free(taken);
	}
	if (!ret)
		ccd_afe_stop(camera);

	return ret;
}

static int take_two(void)
{
	return take_frames(2);
}

static int view_two(void)
{
	return take_frames(0);
}

static void calibrate(void)
{
	model("light 1,1,1");
	if (ccd_afe_calibrate(camera, "../a.cal", 1, switch_light, NULL))
		bail("%s", ccd_afe_error(camera));
	model("light 0.5,0.5,0.5");
}

CAMERA_TEST(capture)
{
	set("geometry=32x8 line_distance=1 tag=A=1");
	fail_in_turn(take_one, is_idle);
	NEAR(1536, capture_mean(), 0);
}

CAMERA_TEST(a_sequence_with_every_correction)
{
	set("geometry=32x8 mode=bayer");
	calibrate();
	set("profile=../a.cal fill_defects=1 demosaic=1 binning=2 region=1,1,4,2 float=1");
	expected = capture_mean();
	fail_in_turn(take_two, is_idle);
}

CAMERA_TEST(a_live_view)
{
	set("geometry=32x8");
	expected = 1536;
	fail_in_turn(view_two, is_idle);
}

static int set_profile(void)
{
	return ccd_afe_set(camera, "profile", "../a.cal");
}

static bool has_profile_or_not(int result)
{
	return result ? !number("gain") && !*get("profile") : fabs(capture_mean() - 30000) < 60;
}

CAMERA_TEST(profile)
{
	set("geometry=32x8");
	calibrate();
	fail_in_turn(set_profile, has_profile_or_not);
}

static int write_frame(void)
{
	return ccd_afe_frame_write(frame, "frame", format);
}

static const char * const formats[] = { "png", "tiff", "fits", "pnm", "raw" };

CAMERA_TEST(each_format)
{
	set("geometry=32x8");
	frame = capture();
	for (unsigned int i = 0; i < ARRAY_SIZE(formats); i++) {
		format = formats[i];
		ASSERT_EQ(0, ccd_afe_frame_write(frame, "../whole", format));
		fail_in_turn(write_frame, is_whole_or_absent);
	}
	ccd_afe_frame_free(frame);
	frame = NULL;
}

static int record_two(void)
{
	return ccd_afe_record(camera, text("m.%s", format), 2);
}

/* A reader of that format takes each file that is there, and only the first may be alone. */
static bool has_whole_files(int result)
{
	const char *files = files_in("."), *first = text("m-0001.%s", format);
	const char *reader = strcmp(format, "fits") ? "identify -regard-warnings" : "fitsverify -q";

	if (!strcmp(format, "raw"))
		return !*files ? result : shell("size=$(stat -c %%s m.raw) && rm m.raw && %s",
						result ? "[ $size = 1536 ]" : "[ $size = 3072 ]") &&
					  !count_files(".");
	if (!*files)
		return result;

	return !strcmp(files, result ? first : text("%s m-0002.%s", first, format)) &&
	       shell("%s m-* >/dev/null && rm m-*", reader);
}

CAMERA_TEST(record)
{
	set("geometry=32x8");
	for (unsigned int i = getenv("CCD_AFE_SOAK") ? 0 : 2; i < ARRAY_SIZE(formats); i++) {
		format = formats[i];
		fail_in_turn(record_two, has_whole_files);
	}
}

static int send_two(void)
{
	int fd = open("/dev/null", O_WRONLY), ret = ccd_afe_send(camera, fd, 2);

	close(fd);

	return ret;
}

CAMERA_TEST(send)
{
	set("geometry=32x8 format=pnm gamma=2.2");
	fail_in_turn(send_two, is_idle);
}

static bool has_profile_and_old_gain(int result)
{
	return is_whole_or_absent(result) && !atof(attribute("in_voltage0_hardwaregain"));
}

CAMERA_TEST(calibrate)
{
	set("geometry=32x8");
	GIVES(0, ccd_afe_calibrate(camera, "../whole", 1, switch_light, NULL));
	fail_in_turn(calibrate_here, has_profile_and_old_gain);
}

static int check_wiring(void)
{
	return ccd_afe_check(camera);
}

static bool blames_no_wire(int result)
{
	return is_idle(result) && !heard(CCD_AFE_FAULT);
}

CAMERA_TEST(check)
{
	skips_repeats = true;
	fail_in_turn(check_wiring, blames_no_wire);
}
