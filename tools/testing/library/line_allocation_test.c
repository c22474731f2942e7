// SPDX-License-Identifier: GPL-2.0-only
/* Allocations that fail, in what needs a clocked sensor */

#define BOARD "--fpga --sensor tcd1304 --source dc:500"
#include "lib/allocations.h"

#define LINES	"wavelengths=100=404.7,1500=546.1,3000=696.5"

static int record_one(void)
{
	return ccd_afe_record(camera, "frame", 1);
}

CAMERA_TEST(an_averaged_spectrum)
{
	static const char * const formats[] = { "csv", "svg", "fits" };

	set("average=2 " LINES);
	for (unsigned int i = 0; i < ARRAY_SIZE(formats); i++) {
		set("format=%s", formats[i]);
		GIVES(0, ccd_afe_record(camera, "../whole", 1));
		fail_in_turn(record_one, is_whole_or_absent);
	}
}

CAMERA_TEST(automatic_exposure)
{
	set("exposure=auto");
	skips_repeats = true;
	fail_in_turn(take_one, is_idle);
}

static bool has_profile_and_old_exposure(int result)
{
	return is_whole_or_absent(result) && atof(attribute("integration_time")) == 0.02;
}

TEST_F_TIMEOUT(camera, a_calibration_with_darks_for_any_exposure, 3600)
{
	NEEDS_SOAK();
	set("lines=2 exposure=0.02 dark_exposure=0.04");
	GIVES(0, ccd_afe_calibrate(camera, "../whole", 1, switch_light, NULL));
	skips_repeats = true;
	fail_in_turn(calibrate_here, has_profile_and_old_exposure);
}

static int amend(void)
{
	return ccd_afe_amend_profile(camera, "frame");
}

static bool is_amended_or_as_it_was(int result)
{
	return same_but_for_dates("frame", result ? "../before" : "../after") &&
	       count_files(".") == 1 && shell("cp ../before frame");
}

CAMERA_TEST(amending_a_profile)
{
	set("lines=2 dark_exposure=0.02");
	GIVES(0, ccd_afe_calibrate(camera, "../before", 1, switch_light, NULL));
	ASSERT_TRUE(shell("cp ../before ../after && cp ../before frame"));
	set("full_well_mv=600 " LINES);
	GIVES(0, ccd_afe_amend_profile(camera, "../after"));
	ASSERT_FALSE(shell("cmp -s ../before ../after"));
	fail_in_turn(amend, is_amended_or_as_it_was);
}
