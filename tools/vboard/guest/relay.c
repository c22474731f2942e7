// SPDX-License-Identifier: GPL-2.0-only
/* Joins host streams to what needs more than a character device: a terminal, and iiod */

#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"

#define IIOD_PORT	30431

static pid_t start_copy(int from, int to)
{
	static char buffer[256 << 10];
	pid_t pid = fork();
	ssize_t len;

	if (pid < 0)
		fail("fork");
	if (pid)
		return pid;

	while ((len = read(from, buffer, sizeof(buffer))) > 0)
		if (write(to, buffer, len) != len)
			break;
	_exit(0);
}

/* Returns in a process that has a new terminal. Its parent relays, and ends as it does. */
void attach_terminal(const char *size)
{
	struct winsize window = { };
	int master, status;
	pid_t child, output;

	if (sscanf(size, "%hu %hu", &window.ws_row, &window.ws_col) != 2)
		fail("the terminal's size");
	setenv("PS1", "vboard:\\w# ", 1);

	child = forkpty(&master, NULL, NULL, &window);
	if (child < 0)
		fail("forkpty");
	if (!child)
		return;

	start_copy(STDIN_FILENO, master);
	output = start_copy(master, STDOUT_FILENO);
	waitpid(child, &status, 0);
	waitpid(output, NULL, 0);
	_exit(WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status));
}

static int connect_to_iiod(void)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_port = htons(IIOD_PORT),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};

	for (int tries = 0, on = 1; tries < 1000; tries++) {
		int fd = socket(AF_INET, SOCK_STREAM, 0);

		setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
		if (!connect(fd, (struct sockaddr *)&address, sizeof(address)))
			return fd;
		close(fd);
		usleep(20000);
	}
	fail("iiod does not answer; is it installed");
}

static __noreturn void relay_client(unsigned char stream)
{
	int client = open_stream(stream), iiod = connect_to_iiod();
	pid_t up, down;

	signal(SIGCHLD, SIG_DFL);
	up = start_copy(client, iiod);
	down = start_copy(iiod, client);
	kill(wait(NULL) == up ? down : up, SIGKILL);
	wait(NULL);
	tell_host("@hang-up %u", stream);
	_exit(0);
}

void serve_iiod(void)
{
	unsigned char stream;
	int calls;

	if (!fork()) {
		int null = open("/dev/null", O_RDWR);

		for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
			dup2(null, fd);
		execlp("iiod", "iiod", NULL);
		fail("iiod");
	}
	close(connect_to_iiod());

	if (fork())
		return;

	signal(SIGCHLD, SIG_IGN);
	calls = open_stream(VBOARD_CALLS);
	while (read(calls, &stream, 1) == 1)
		if (!fork())
			relay_client(stream);
	_exit(0);
}
