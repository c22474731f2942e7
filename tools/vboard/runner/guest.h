/* SPDX-License-Identifier: GPL-2.0-only */
/* The host's side of running the guest */
#ifndef VBOARD_GUEST_H
#define VBOARD_GUEST_H

#include <poll.h>

#include "board/board.h"

struct job {
	struct board *board;
	char **command;
	const char *dts;
	const char *kernel_args;
	const char *modules;
	/* NULL for 6.12 */
	const char *kernel;
	unsigned int port, cpus;
	bool debug, verbose, serve, terminal;
	/* A driver that refuses its device ends the run. */
	bool must_probe;
};

/* The descriptors that join the host process and the kernel's */
struct guest {
	int link, irq, console;
};

#define MAX_CLOCK_HZ	40000000

/* description.c: @word is the name of an example, or a file. A mistake in it ends the run. */
void choose_sensor(struct job *job, const char *word);

/* launch.c */
struct guest guest_launch(const struct job *job);
void guest_kill(void);
char *build_path(const char *name);

/* port.c */
int guest_map_memory(int fd);
bool guest_has_booted(void);
void *guest_memory(uint64_t address, uint64_t size);
void connect_irqs(int fd);
void raise_irq(unsigned int line);
uint32_t pending_irqs(void);
uint32_t take_irqs(void);

/* job.c */
int job_describe(const struct job *job);

/* link.c: returns the command's exit status, or -1 if the guest died first. */
int link_serve(struct guest guest, const struct job *job);

/* console.c: returns false at the end of the log. */
bool console_read(int fd, const struct job *job);
void console_show_boot(void);

/* streams.c */
void streams_open(const struct job *job);
int64_t stream_request(const struct vboard_request *request);
bool stream_hang_up(unsigned int stream);
void streams_watch(struct pollfd fds[VBOARD_STREAMS]);
void streams_react(const struct pollfd fds[VBOARD_STREAMS]);

#endif
