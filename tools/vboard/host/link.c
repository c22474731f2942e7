// SPDX-License-Identifier: GPL-2.0-only
/* The event loop: answers the guest's requests, and runs the board in between. */

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "guest.h"

static char *memory;
static uint64_t memory_size;
static uint32_t irq_edges;
static int irq_fd, exit_status = -1;

void *guest_memory(uint64_t address, uint64_t size)
{
	if (address > memory_size || size > memory_size - address)
		die("DMA to 0x%llx, outside the guest's memory", (unsigned long long)address);

	return memory + address;
}

void raise_irq(unsigned int line)
{
	if (!irq_edges)
		send(irq_fd, "", 1, 0);
	irq_edges |= BIT(line);
}

static int map_memory(struct msghdr *message)
{
	struct cmsghdr *header = CMSG_FIRSTHDR(message);
	struct stat status;
	int fd;

	if (!header)
		return -EBADF;

	memcpy(&fd, CMSG_DATA(header), sizeof(fd));
	if (fstat(fd, &status))
		return -errno;

	memory = mmap(NULL, status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (memory == MAP_FAILED)
		return -errno;
	memory_size = status.st_size;

	return 0;
}

static int run_control(char *buffer)
{
	char *command = strndupa(buffer, VBOARD_CONTROL_SIZE - 1);
	size_t len = strlen(command);
	unsigned int stream;
	FILE *answer;
	bool done;

	memset(buffer, 0, VBOARD_CONTROL_SIZE);
	if (len && command[len - 1] == '\n')
		command[len - 1] = '\0';

	/* These three are init's. */
	if (sscanf(command, "@exit %d", &exit_status) == 1)
		return 0;
	if (sscanf(command, "@hang-up %u", &stream) == 1)
		return stream_hang_up(stream) ? 0 : -EINVAL;
	if (!strncmp(command, "@complain ", 10)) {
		complain("%s", command + 10);
		return 0;
	}

	answer = fmemopen(buffer, VBOARD_CONTROL_SIZE - 1, "w");
	if (!answer)
		return -ENOMEM;
	done = control(command, answer);
	fclose(answer);

	return done ? 0 : -EINVAL;
}

static int64_t dispatch(const struct vboard_request *request, struct msghdr *message)
{
	uint32_t edges = irq_edges;

	switch (request->op) {
	case VBOARD_OP_MEMORY:
		return map_memory(message);
	case VBOARD_OP_READ:
		return board_read(request->addr);
	case VBOARD_OP_WRITE:
		board_write(request->addr, request->val);
		return 0;
	case VBOARD_OP_TAKE_IRQS:
		irq_edges = 0;
		return edges;
	case VBOARD_OP_CONTROL:
		return run_control(guest_memory(request->addr, VBOARD_CONTROL_SIZE));
	case VBOARD_OP_GPIO_FAULT:
		return board_gpio_fault(request->addr, request->val);
	default:
		return stream_request(request);
	}
}

static bool answer_request(int link)
{
	struct vboard_request request;
	struct iovec data = { &request, sizeof(request) };
	struct cmsghdr room[2];
	struct msghdr message = {
		.msg_iov = &data, .msg_iovlen = 1,
		.msg_control = room, .msg_controllen = sizeof(room),
	};
	int64_t answer;

	if (recvmsg(link, &message, MSG_CMSG_CLOEXEC) != sizeof(request))
		return false;

	answer = dispatch(&request, &message);

	return send(link, &answer, sizeof(answer), 0) == sizeof(answer);
}

static int watch_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGCHLD);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);

	return signalfd(-1, &signals, SFD_CLOEXEC);
}

int link_serve(struct guest guest, const struct job *job)
{
	enum { LINK, CONSOLE, SIGNALS, STREAMS };
	struct pollfd fds[STREAMS + VBOARD_STREAMS] = {
		[LINK] = { guest.link, POLLIN, 0 },
		[CONSOLE] = { guest.console, POLLIN, 0 },
		[SIGNALS] = { watch_signals(), POLLIN, 0 },
	};
	struct signalfd_siginfo signal;

	irq_fd = guest.irq;
	while (exit_status < 0) {
		int64_t next = board_run(), wait = next - now_ns();
		struct timespec timeout = { };

		if (wait > 0)
			timeout = (struct timespec){ wait / SECOND, wait % SECOND };
		streams_watch(&fds[STREAMS]);
		if (ppoll(fds, ARRAY_SIZE(fds), next == NEVER ? NULL : &timeout, NULL) <= 0)
			continue;

		streams_react(&fds[STREAMS]);
		if (fds[CONSOLE].revents && !console_read(guest.console, job->verbose))
			break;
		if (fds[LINK].revents && !answer_request(guest.link))
			break;
		if (fds[SIGNALS].revents && read(fds[SIGNALS].fd, &signal, sizeof(signal)) > 0) {
			if (signal.ssi_signo != SIGCHLD)
				exit_status = 128 + signal.ssi_signo;
			else if (signal.ssi_code != CLD_STOPPED && signal.ssi_code != CLD_CONTINUED)
				break;
		}
	}

	guest_kill();
	while (console_read(guest.console, job->verbose))
		;
	if (exit_status < 0 && !memory)
		console_show_boot();

	return exit_status;
}
