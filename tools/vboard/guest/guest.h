/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef VBOARD_INIT_H
#define VBOARD_INIT_H

#include "../../include/kernel-style.h"
#include "../protocol.h"

/* init.c */
int open_stream(enum vboard_stream stream);
__printf(1, 2) void tell_host(const char *format, ...);
__noreturn void fail(const char *what);

/* relay.c */
void attach_terminal(const char *size);
void serve_iiod(void);

#endif
