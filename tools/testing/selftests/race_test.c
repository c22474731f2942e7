// SPDX-License-Identifier: GPL-2.0-only
/* The driver goes away, and readers die, in the middle of things. */

#include <fcntl.h>
#include <poll.h>
#include <sys/syscall.h>

#include "lib/fixture.h"

/* Any capture may fail here, but what it gives must be right. Exits only if it is not. */
static __noreturn void keep_reading(void)
{
	static uint16_t samples[3 * 512];

	for (;; usleep(1000)) {
		const char *path = fmt("/dev/%s", iio_device_get_id(afe.dev));
		struct pollfd ready = { open(path, O_RDONLY | O_NONBLOCK), POLLIN };
		ssize_t got = 0;

		if (ready.fd >= 0 && !stop_by_hand() && !start_by_hand(all_channels(), 2048)) {
			for (size_t done = 0; poll(&ready, 1, 1000) == 1; done += got / 2) {
				got = read(ready.fd, samples, sizeof(samples));
				if (got < 0)
					break;
				if (counting(samples, got / 2, done) != (size_t)got / 2)
					_exit(1);
			}
		}
		close(ready.fd);
	}
}

static __noreturn void keep_writing(const char *name, const char *one, const char *other)
{
	char *path = strdupa(fmt("%s/%s/%s", afe.device, iio_device_get_id(afe.dev), name));
	const char * const values[] = { strdupa(one), strdupa(other) };

	for (int i = 0;; i++) {
		write_file(path, values[i & 1]);
		usleep(pick(2000));
	}
}

static pid_t users[3];

static void start_users(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(users); i++) {
		users[i] = fork();
		if (users[i])
			continue;

		if (i == 1)
			keep_writing(in(0, "hardwaregain"), "3", "9");
		if (i == 2)
			keep_writing(in(0, "mode"), afe.sheet->modes[0].name,
				     afe.sheet->modes[1].name);
		keep_reading();
	}
}

/* Returns false if one had ended by itself. */
static bool kill_users(void)
{
	bool all_alive = true;

	for (unsigned int i = 0; i < ARRAY_SIZE(users); i++) {
		int status;

		kill(users[i], SIGKILL);
		waitpid(users[i], &status, 0);
		all_alive &= WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
	}

	return all_alive;
}

#define NEEDS_USERS()	do { NEEDS_MODELS(); NEEDS_CAPTURE(); NEEDS_GAIN(); } while (0)

CHIP_TEST(unbind_and_rebind)
{
	NEEDS_USERS();

	start_users();
	for (int i = 0; i < rounds(15, 200); i++) {
		usleep(pick(40000));
		afe_unbind();
		EXPECT_EQ(0, afe_bind());
	}
	EXPECT_TRUE(kill_users());

	afe_reset();
	EXPECT_TRUE(captures_counter());
}

CHIP_TEST(killed_readers)
{
	NEEDS_USERS();

	for (int i = 0; i < rounds(6, 50); i++) {
		start_users();
		usleep(pick(40000));
		ASSERT_TRUE(kill_users());
		ASSERT_TRUE(captures_counter());
		ASSERT_TRUE(registers_agree());
	}
}

/* An open character device holds its driver, so the chip's own is unbound first. */
static void reload_modules(void)
{
	static const char * const modules[][2] = {
		{ "ccd-afe", "ccd_afe" }, { "ccd-afe-spi", "ccd_afe_spi" },
		{ "ad9803", "ad9803" }, { "ad9843a", "ad9843a" }, { "ad9807", "ad9807" },
		{ "ad9826", "ad9826" }, { "ccd-afe-fpga", "ccd_afe_fpga" },
	};

	afe_unbind();
	for (int i = ARRAY_SIZE(modules) - 1; i >= 0; i--)
		for (int tries = 0; syscall(SYS_delete_module, modules[i][1], O_NONBLOCK); tries++)
			if (errno != EAGAIN || tries == 2000 || usleep(10000))
				bail("unloading %s: %m", modules[i][1]);

	for (unsigned int i = 0; i < ARRAY_SIZE(modules); i++) {
		int fd = open(fmt("%s/%s.ko", getenv("VBOARD_MODULES"), modules[i][0]), O_RDONLY);

		if (syscall(SYS_finit_module, fd, "", 0))
			bail("loading %s: %m", modules[i][0]);
		close(fd);
	}
}

CHIP_TEST(module_reloads)
{
	NEEDS_USERS();

	start_users();
	for (int i = 0; i < rounds(2, 20); i++) {
		usleep(pick(60000));
		reload_modules();
	}
	EXPECT_TRUE(kill_users());

	afe_reset();
	EXPECT_TRUE(captures_counter());
}

TEST_HARNESS_MAIN
