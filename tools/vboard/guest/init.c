// SPDX-License-Identifier: GPL-2.0-only
/* The guest's first process: sets the board up, runs the job and reports its end. */

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <net/if.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"

#define KMEMLEAK	"/sys/kernel/debug/kmemleak"

static int control = -1;

void tell_host(const char *format, ...)
{
	char command[VBOARD_CONTROL_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);
	if (write(control, command, strlen(command)) < 0)
		_exit(1);
}

void fail(const char *what)
{
	int error = errno;

	/* Without the link, the log is the only way out, and the exit a panic. */
	if (control < 0)
		dprintf(open("/dev/kmsg", O_WRONLY), "init: %s: %s\n", what, strerror(error));
	tell_host("@complain %s: %s", what, strerror(error));
	tell_host("@exit 0");
	_exit(1);
}

int open_stream(enum vboard_stream stream)
{
	char path[32] = "/dev/vboard";
	int fd;

	if (stream != VBOARD_CONTROL)
		sprintf(path, "/dev/vboard%d", stream);
	mknod(path, S_IFCHR | 0666, makedev(VBOARD_MAJOR, stream));
	fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		fail(path);

	return fd;
}

static void mount_at(const char *type, const char *path, const char *data)
{
	char *parent = strdupa(path);

	/* Needed, and possible, only below our own /dev */
	for (char *slash = parent; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		mkdir(parent, 0755);
	}
	mkdir(path, 0755);

	if (mount(type, path, type, 0, data))
		fail(path);
}

static void load_module(const char *path)
{
	int fd = open(path, O_RDONLY);

	if (fd < 0 || syscall(SYS_finit_module, fd, "", 0))
		fail(path);
	close(fd);
}

static void set_up_system(void)
{
	static const char * const links[][2] = {
		{ "/proc/self/fd", "/dev/fd" }, { "fd/0", "/dev/stdin" },
		{ "fd/1", "/dev/stdout" }, { "fd/2", "/dev/stderr" },
	};
	struct ifreq loopback = { .ifr_name = "lo", .ifr_flags = IFF_UP };
	char *self, *glue;
	int fd;

	mount_at("devtmpfs", "/dev", NULL);
	mount_at("devpts", "/dev/pts", NULL);
	mount_at("tmpfs", "/dev/shm", NULL);
	mount_at("proc", "/proc", NULL);
	mount_at("sysfs", "/sys", NULL);
	mount_at("debugfs", "/sys/kernel/debug", NULL);
	for (unsigned int i = 0; i < ARRAY_SIZE(links); i++)
		if (symlink(links[i][0], links[i][1]))
			fail(links[i][1]);

	fd = socket(AF_INET, SOCK_DGRAM, 0);
	if (ioctl(fd, SIOCSIFFLAGS, &loopback))
		fail("lo");
	close(fd);

	self = realpath("/proc/self/exe", NULL);
	if (!self || asprintf(&glue, "%s/vboard.ko", dirname(self)) < 0)
		fail("/proc/self/exe");
	load_module(glue);

	/* The kernel's console may or may not have left 0, 1 and 2 open. */
	for (int i = VBOARD_STDIN; i <= VBOARD_STDERR; i++) {
		fd = open_stream(i);
		dup2(fd, i);
		fcntl(i, F_SETFD, 0);
	}
	control = open_stream(VBOARD_CONTROL);
}

static pid_t start_job(void)
{
	FILE *job = fdopen(open_stream(VBOARD_JOB), "r");
	char *item = NULL, *terminal = NULL, **args = NULL;
	size_t room = 0, count = 0;
	pid_t pid;

	clearenv();
	for (; getdelim(&item, &room, '\0', job) > 0; item = NULL) {
		switch (*item++) {
		case 'D':
			mount_at("hostfs", item, item);
			if (chdir(item))
				fail(item);
			break;
		case 'M':
			load_module(item);
			break;
		case 'P':
			if (ioctl(control, VBOARD_WAIT_FOR_PROBES))
				fail("waiting for the drivers");
			break;
		case 'E':
			putenv(item);
			break;
		case 'A':
			args = reallocarray(args, count + 2, sizeof(*args));
			args[count++] = item;
			args[count] = NULL;
			break;
		case 'T':
			terminal = item;
			break;
		case 'S':
			serve_iiod();
			break;
		}
	}

	pid = fork();
	if (pid < 0 || !args)
		fail("the job");
	if (pid)
		return pid;

	setsid();
	if (terminal)
		attach_terminal(terminal);
	execvp(args[0], args);
	fprintf(stderr, "vboard: %s: %s\n", args[0], strerror(errno));
	_exit(errno == ENOENT ? 127 : 126);
}

/* kmemleak reports an object that is five seconds old and that two scans found lost. */
static void look_for_leaks(void)
{
	int fd = open(KMEMLEAK, O_RDWR);
	char report[4096];
	ssize_t len;

	if (fd < 0)
		return;

	for (int scan = 0; scan < 2; scan++) {
		sleep(5 * scan);
		if (write(fd, "scan", 4) < 0)
			fail(KMEMLEAK);
	}
	len = read(fd, report, sizeof(report) - 100);
	if (len > 0)
		tell_host("@complain the kernel leaks memory:\n%.*s", (int)len, report);
}

int main(void)
{
	int status;
	pid_t job;

	set_up_system();
	job = start_job();
	while (wait(&status) != job)
		;

	kill(-1, SIGKILL);
	while (wait(NULL) > 0)
		;
	look_for_leaks();
	sync();
	tell_host("@exit %d", WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status));
	pause();
}
