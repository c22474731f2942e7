// SPDX-License-Identifier: GPL-2.0-only
/* The event loop: answers the guest's requests, and runs the board in between. */

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include "runner/guest.h"

static int exit_status = -1;
/* A process of the guest waits for the end of the command "run". */
static bool run_is_awaited;

static int map_memory(struct msghdr *message)
{
	struct cmsghdr *header = CMSG_FIRSTHDR(message);
	int fd;

	if (!header)
		return -EBADF;

	memcpy(&fd, CMSG_DATA(header), sizeof(fd));

	return guest_map_memory(fd);
}

static int run_control(struct board *board, char *buffer)
{
	char *command = strndupa(buffer, VBOARD_CONTROL_SIZE - 1);
	size_t len = strlen(command);
	enum control_result result;
	unsigned int stream;
	FILE *answer;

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
	result = control(board, command, answer);
	fclose(answer);

	return result == CONTROL_FAILED ? -EINVAL : result == CONTROL_RUNNING;
}

static int64_t dispatch(struct board *board, const struct vboard_request *request,
			struct msghdr *message)
{
	switch (request->op) {
	case VBOARD_OP_MEMORY:
		return map_memory(message);
	case VBOARD_OP_READ:
		return board_read(board, request->addr);
	case VBOARD_OP_WRITE:
		board_write(board, request->addr, request->val);
		return pending_irqs();
	case VBOARD_OP_TAKE_IRQS:
		return take_irqs() | board_holds_softirqs(board) << VBOARD_IRQ_HOLD;
	case VBOARD_OP_CONTROL:
		return run_control(board, guest_memory(request->addr, VBOARD_CONTROL_SIZE));
	case VBOARD_OP_GPIO_FAULT:
		return board_gpio_fault(board, request->addr, request->val);
	case VBOARD_OP_SERVED:
		/* If the guest has yet to see the newest request, it will answer again. */
		if (!(pending_irqs() & BIT(VBOARD_IRQ_SERVE)))
			board_served(board);
		return 0;
	case VBOARD_OP_DELAY:
		return board_delay(board, request->val);
	case VBOARD_OP_RUNNING:
		run_is_awaited |= board_is_running(board);
		return board_is_running(board);
	default:
		return stream_request(request);
	}
}

static bool answer_request(struct board *board, int link)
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

	answer = dispatch(board, &request, &message);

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

	connect_irqs(guest.irq);
	while (exit_status < 0) {
		int64_t next = board_run(job->board), wait = next - now_ns();
		struct timespec timeout = { };

		if (run_is_awaited && !board_is_running(job->board)) {
			run_is_awaited = false;
			raise_irq(VBOARD_IRQ_STREAMS);
		}
		if (wait > 0)
			timeout = (struct timespec){ wait / SECOND, wait % SECOND };
		streams_watch(&fds[STREAMS]);
		if (ppoll(fds, ARRAY_SIZE(fds), next == NEVER ? NULL : &timeout, NULL) <= 0)
			continue;

		streams_react(&fds[STREAMS]);
		if (fds[CONSOLE].revents && !console_read(guest.console, job))
			break;
		if (fds[LINK].revents && !answer_request(job->board, guest.link))
			break;
		if (fds[SIGNALS].revents && read(fds[SIGNALS].fd, &signal, sizeof(signal)) > 0) {
			if (signal.ssi_signo != SIGCHLD)
				exit_status = 128 + signal.ssi_signo;
			else if (signal.ssi_code != CLD_STOPPED && signal.ssi_code != CLD_CONTINUED)
				break;
		}
	}

	guest_kill();
	while (console_read(guest.console, job))
		;
	if (exit_status < 0 && !guest_has_booted())
		console_show_boot();

	return exit_status;
}
