/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The link between the guest's glue module and the host process. The guest
 * sends a request and waits for a __s64, which is -errno on failure.
 */
#ifndef VBOARD_PROTOCOL_H
#define VBOARD_PROTOCOL_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* Host descriptors that the kernel's process inherits */
#define VBOARD_FD_LOG		2
#define VBOARD_FD_LINK		3
#define VBOARD_FD_IRQ		4
#define VBOARD_FD_INIT		5
#define VBOARD_FD_DTB		6

#define VBOARD_IO_BASE		0x40000000
#define VBOARD_SLOT_SIZE	0x10000
#define VBOARD_SLOTS		8

/* Each slot has two lines, of which the second is its SPI controller's. */
#define VBOARD_IRQS_SPI		0xaaaa
/* This is no edge, but is set for as long as the guest is to run no tasklet. */
#define VBOARD_IRQ_HOLD		29
/* The board's time stands still until the guest answers this with VBOARD_OP_SERVED. */
#define VBOARD_IRQ_SERVE	30
#define VBOARD_IRQ_STREAMS	31
#define VBOARD_IRQS		32

/* The pixel clock's registers */
#define VBOARD_CLOCK_RATE	0x0
#define VBOARD_CLOCK_ENABLE	0x4
/* As a Zynq's FPGAn_CLK_CTRL: a divider of six bits at bit 8, and another at bit 20 */
#define VBOARD_CLOCK_DIVIDERS	0x8
#define VBOARD_ZYNQ_PLL_HZ	(30 * 33333333)

#define VBOARD_CONTROL_SIZE	4096

/* On the control device: returns when every probe, deferred ones too, has ended. */
#define VBOARD_WAIT_FOR_PROBES	_IO('v', 0)

enum vboard_op {
	VBOARD_OP_MEMORY,	/* the guest's memory comes along, as a descriptor */
	VBOARD_OP_READ,		/* addr */
	VBOARD_OP_WRITE,	/* addr, val; returns the edges that are yet to be taken */
	VBOARD_OP_TAKE_IRQS,	/* returns the edges since the last call */
	VBOARD_OP_STREAM_READ,	/* unit, addr, val bytes; -EAGAIN promises an interrupt */
	VBOARD_OP_STREAM_WRITE,
	VBOARD_OP_STREAM_POLL,	/* unit, val events; so does a result of 0 */
	VBOARD_OP_CONTROL,	/* a command at addr, which its answer replaces; 1 if it runs on */
	VBOARD_OP_GPIO_FAULT,	/* shall line val of the block at addr fail to become an output? */
	VBOARD_OP_SERVED,	/* no handler or softirq is left to run */
	VBOARD_OP_DELAY,	/* the guest spins for val ns; after 1, it asks again with 0 */
	VBOARD_OP_RUNNING,	/* does a command still run on? 1 promises an interrupt */
};

/* Minor numbers of the guest's character device */
#define VBOARD_MAJOR		240

enum vboard_stream {
	VBOARD_STDIN,
	VBOARD_STDOUT,
	VBOARD_STDERR,
	VBOARD_JOB,		/* what to run: see runner/job.c */
	VBOARD_CONTROL,
	VBOARD_CALLS,		/* a byte for each client of --serve: its stream */
	VBOARD_FIRST_CLIENT,
	VBOARD_STREAMS = 64
};

struct vboard_request {
	__u32 op;
	__u32 unit;
	__u64 addr;
	__u64 val;
};

#endif
