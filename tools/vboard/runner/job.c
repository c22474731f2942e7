// SPDX-License-Identifier: GPL-2.0-only
/*
 * Tells the guest's init what to do, in strings that each end with a NUL and
 * start with a letter: Directory, Module, Probes to wait for, Environment,
 * Argument, Terminal size, and Serve.
 */

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "runner/guest.h"

static void put(int fd, char kind, const char *value)
{
	dprintf(fd, "%c%s%c", kind, value, '\0');
}

int job_describe(const struct job *job)
{
	static const char * const drivers[] = {
		"ccd-afe", "ccd-afe-spi", "ad9803", "ad9843a", "ad9807", "ad9826", "ccd-afe-fpga",
	};
	int fd = memfd_create("job", MFD_CLOEXEC);
	const char *path = getenv("PATH") ?: "/usr/bin:/bin";
	char *directory = getcwd(NULL, 0);
	struct winsize size = { };

	if (fd < 0 || !directory)
		die("cannot describe the job: %s", strerror(errno));

	put(fd, 'D', directory);
	if (job->board->config.wiring & WITH_GPIO_FAULTS)
		put(fd, 'M', text("%s/vboard-gpio-fault.ko", job->modules));
	for (unsigned int i = 0; i < ARRAY_SIZE(drivers); i++)
		put(fd, 'M', text("%s/%s.ko", job->modules, drivers[i]));
	for (unsigned int i = 0; i < job->board->num_slots; i++) {
		if (job->board->slots[i].camera.chip.kind == &bare) {
			put(fd, 'M', text("%s/vboard-bare.ko", job->modules));
			break;
		}
	}
	put(fd, 'P', "");

	for (char **variable = environ; *variable; variable++)
		put(fd, 'E', *variable);
	/* The build's programs come first, unless the user has given them another place. */
	if (!strstr(text(":%s:", path), text(":%s:", build_path(""))))
		path = text("%s:%s", build_path(""), path);
	put(fd, 'E', text("PATH=%s:/usr/sbin:/sbin", path));
	put(fd, 'E', text("VBOARD_MODULES=%s", job->modules));
	put(fd, 'E', "TMPDIR=/dev/shm");

	for (char **arg = job->command; *arg; arg++)
		put(fd, 'A', *arg);
	if (job->terminal) {
		ioctl(STDIN_FILENO, TIOCGWINSZ, &size);
		put(fd, 'T', text("%u %u", size.ws_row, size.ws_col));
	}
	if (job->serve)
		put(fd, 'S', "");

	lseek(fd, 0, SEEK_SET);

	return fd;
}
