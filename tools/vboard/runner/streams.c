// SPDX-License-Identifier: GPL-2.0-only
/* The host descriptors that the guest reads and writes, without ever blocking the board */

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runner/guest.h"

static struct stream {
	int fd;
	bool socket;
	/* The events that the guest waits for */
	short armed;
} streams[VBOARD_STREAMS];

/* The listening socket is watched in the place of VBOARD_CONTROL, which has no descriptor. */
static int listener = -1, announce;

static void adopt(enum vboard_stream stream, int fd)
{
	struct stat status = { };
	int own = -1;

	/* O_NONBLOCK on the descriptor itself would reach the other processes that share it. */
	fstat(fd, &status);
	if (S_ISFIFO(status.st_mode) && stream != VBOARD_STDIN)
		own = open(text("/proc/self/fd/%d", fd), O_WRONLY | O_NONBLOCK | O_CLOEXEC);

	streams[stream] = (struct stream){ own < 0 ? fd : own, .socket = S_ISSOCK(status.st_mode) };
}

static void listen_on(unsigned int port)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_port = htons(port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	socklen_t len = sizeof(address);
	int calls[2], on = 1;

	listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
	if (bind(listener, (struct sockaddr *)&address, len) || listen(listener, 16) ||
	    getsockname(listener, (struct sockaddr *)&address, &len) || pipe2(calls, O_CLOEXEC))
		die("cannot listen on port %u: %s", port, strerror(errno));

	streams[VBOARD_CALLS].fd = calls[0];
	announce = calls[1];
	fprintf(stderr, "vboard: serving ip:127.0.0.1:%u\n", ntohs(address.sin_port));
}

void streams_open(const struct job *job)
{
	for (int i = 0; i < VBOARD_STREAMS; i++)
		streams[i].fd = -1;
	for (int i = VBOARD_STDIN; i <= VBOARD_STDERR; i++)
		adopt(i, i);
	streams[VBOARD_JOB].fd = job_describe(job);
	if (job->serve)
		listen_on(job->port);
}

static void take_call(void)
{
	int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC), on = 1;

	for (char i = VBOARD_FIRST_CLIENT; fd >= 0 && i < VBOARD_STREAMS; i++) {
		if (streams[(int)i].fd < 0 && write(announce, &i, 1) == 1) {
			setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
			adopt(i, fd);
			return;
		}
	}
	close(fd);
}

bool stream_hang_up(unsigned int stream)
{
	if (stream < VBOARD_FIRST_CLIENT || stream >= VBOARD_STREAMS)
		return false;

	close(streams[stream].fd);
	streams[stream] = (struct stream){ .fd = -1 };

	return true;
}

static short ready(struct stream *stream, short events)
{
	struct pollfd fd = { stream->fd, events, 0 };

	poll(&fd, 1, 0);
	if (!fd.revents)
		stream->armed |= events;

	return fd.revents;
}

int64_t stream_request(const struct vboard_request *request)
{
	struct stream *stream = &streams[request->unit % VBOARD_STREAMS];
	bool reading = request->op == VBOARD_OP_STREAM_READ;
	ssize_t ret;
	void *data;

	if (request->op == VBOARD_OP_STREAM_POLL)
		return stream->fd < 0 ? POLLHUP : ready(stream, request->val & (POLLIN | POLLOUT));
	if (stream->fd < 0)
		return -EBADF;
	if (!ready(stream, reading ? POLLIN : POLLOUT))
		return -EAGAIN;

	data = guest_memory(request->addr, request->val);
	if (reading)
		ret = read(stream->fd, data, request->val);
	else if (stream->socket)
		ret = send(stream->fd, data, request->val, MSG_DONTWAIT);
	else
		ret = write(stream->fd, data, request->val);

	return ret < 0 ? -errno : ret;
}

void streams_watch(struct pollfd fds[VBOARD_STREAMS])
{
	for (int i = 0; i < VBOARD_STREAMS; i++)
		fds[i] = (struct pollfd){ streams[i].armed ? streams[i].fd : -1, streams[i].armed };
	fds[VBOARD_CONTROL] = (struct pollfd){ listener, POLLIN, 0 };
}

void streams_react(const struct pollfd fds[VBOARD_STREAMS])
{
	for (int i = 0; i < VBOARD_STREAMS; i++) {
		if (fds[i].revents && i == VBOARD_CONTROL) {
			take_call();
		} else if (fds[i].revents) {
			streams[i].armed = 0;
			raise_irq(VBOARD_IRQ_STREAMS);
		}
	}
}
