// SPDX-License-Identifier: GPL-2.0-only
/* Starts and ends the User-Mode Linux kernel */

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/statvfs.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runner/guest.h"

#define MEMORY_MIB	512

static pid_t kernel;

/* A path in the directory of this program */
char *build_path(const char *name)
{
	char *self = realpath("/proc/self/exe", NULL);

	if (!self)
		die("cannot find this program: %s", strerror(errno));
	*strrchr(self, '/') = '\0';

	return *name ? text("%s/%s", self, name) : self;
}

static int checked(int ret, const char *what)
{
	if (ret < 0)
		die("%s: %s", what, strerror(errno));

	return ret;
}

static int compile_tree(const struct job *job)
{
	const char *path = job->dts;
	int source = checked(path ? open(path, O_RDONLY | O_CLOEXEC) :
				    memfd_create("dts", MFD_CLOEXEC), path ?: "memfd");
	int blob = checked(memfd_create("dtb", MFD_CLOEXEC), "memfd");
	int status;
	pid_t dtc;

	if (!path) {
		FILE *file = fdopen(dup(source), "w");

		dts_write(job->board, file);
		fclose(file);
		lseek(source, 0, SEEK_SET);
	}

	dtc = checked(fork(), "fork");
	if (!dtc) {
		dup2(source, STDIN_FILENO);
		dup2(blob, STDOUT_FILENO);
		execlp("dtc", "dtc", "-q", "-I", "dts", "-O", "dtb", "-", NULL);
		perror("vboard: dtc, of device-tree-compiler");
		_exit(1);
	}
	if (waitpid(dtc, &status, 0) < 0 || status)
		die("cannot compile the device tree");
	close(source);

	return blob;
}

/* The guest's memory is a file, and containers often have a tiny /dev/shm. */
static const char *memory_directory(void)
{
	struct statvfs fs;

	if (!statvfs("/dev/shm", &fs) && !(fs.f_flag & (ST_NOEXEC | ST_RDONLY)) &&
	    fs.f_bavail * fs.f_bsize >> 20 > 2 * MEMORY_MIB)
		return "/dev/shm";

	return getenv("TMPDIR") ?: "/tmp";
}

/*
 * The kernel and its processes hand over to each other at every system call,
 * which is several times faster on one CPU.
 */
static void stay_on_one_cpu(void)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	sched_setaffinity(0, sizeof(cpus), &cpus);
}

static __noreturn void become_kernel(const struct job *job, const char *path, int *fds, int count)
{
	/* Descriptors, not paths, so that no path has to survive the command line. */
	const char * const args[] = {
		"linux", text("mem=%uM", MEMORY_MIB), "root=/dev/root", "rootfstype=hostfs", "ro",
		text("init=/proc/self/fd/%d", VBOARD_FD_INIT),
		text("dtb=/proc/self/fd/%d", VBOARD_FD_DTB),
		"stderr=1", "console=stderr", "con=null", "ignore_loglevel", "printk.devkmsg=on",
		"uml_dir=/dev/null", "lpj=40000000",
		job->cpus > 1 ? text("ncpus=%u", job->cpus) : "",
		job->cpus > 1 ? "seccomp=on" : "", job->kernel_args, NULL,
	};
	const char * const env[] = { text("TMPDIR=%s", memory_directory()), NULL };
	sigset_t none;

	setsid();
	/* On SIGTERM the kernel takes its processes with it. */
	prctl(PR_SET_PDEATHSIG, SIGTERM);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	if (job->cpus == 1)
		stay_on_one_cpu();
	/* Or the kernel pads its memory by the random gap before its heap. */
	personality(ADDR_NO_RANDOMIZE);

	for (int i = 0; i < count; i++)
		fds[i] = fcntl(fds[i], F_DUPFD_CLOEXEC, count);
	for (int i = 0; i < count; i++)
		dup2(fds[i], i);
	close_range(count, ~0U, 0);

	execve(path, (char **)args, (char **)env);
	perror(path);
	_exit(1);
}

void guest_kill(void)
{
	if (!kernel)
		return;

	kill(kernel, SIGKILL);
	kill(-kernel, SIGKILL);
	kernel = 0;
	while (wait(NULL) > 0)
		;
}

static bool has_smp(const struct job *job)
{
	FILE *config = fopen(text("%s/config", job->modules), "re");
	bool found = false;
	char line[256];

	while (config && !found && fgets(line, sizeof(line), config))
		found = !strcmp(line, "CONFIG_SMP=y\n");
	if (config)
		fclose(config);

	return found;
}

struct guest guest_launch(const struct job *job)
{
	char *path = text("%s/linux", job->modules), *init = text("%s/init", job->modules);
	int link[2], irq[2], console[2], fds[VBOARD_FD_DTB + 1];

	if (access(path, X_OK))
		die("%s: %s; run \"make %s\"", path, strerror(errno),
		    job->kernel ? text("board KERNEL=%s", job->kernel) :
		    job->debug ? "board-debug" : "board");
	if (job->cpus > 1 && !has_smp(job))
		die("--cpus: this kernel has no SMP; that of --kernel newest has");

	fds[VBOARD_FD_DTB] = compile_tree(job);
	fds[VBOARD_FD_INIT] = checked(open(init, O_RDONLY | O_CLOEXEC), init);
	checked(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, link), "socketpair");
	checked(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, irq),
		"socketpair");
	checked(pipe2(console, O_CLOEXEC), "pipe");
	fds[VBOARD_FD_LINK] = link[1];
	fds[VBOARD_FD_IRQ] = irq[1];
	fds[STDIN_FILENO] = checked(open("/dev/null", O_RDONLY | O_CLOEXEC), "/dev/null");
	fds[STDOUT_FILENO] = console[1];
	fds[VBOARD_FD_LOG] = console[1];

	prctl(PR_SET_CHILD_SUBREAPER, 1);
	kernel = checked(fork(), "fork");
	if (!kernel)
		become_kernel(job, path, fds, ARRAY_SIZE(fds));

	atexit(guest_kill);
	close(link[1]);
	close(irq[1]);
	close(console[1]);

	return (struct guest){ link[0], irq[0], console[0] };
}
