// SPDX-License-Identifier: GPL-2.0-only
/* Tells the board what its time depends on: when the guest has caught up, and how long it waits */

/* The build renames these for every module. This file needs the kernel's own. */
#undef __const_udelay
#undef __udelay
#undef usleep_range_state

/* With SMP, User-Mode Linux does not export irq_stat, so the build looks up its address. */
#ifdef CONFIG_SMP
#define local_softirq_pending_ref (((irq_cpustat_t __percpu *)VBOARD_IRQ_STAT)->__softirq_pending)
#endif

#include <linux/delay.h>
#include <linux/export.h>
#include <linux/interrupt.h>
#include <linux/kthread.h>
#include <linux/math.h>
#include <linux/sched.h>

#include "link.h"

/* udelay() multiplies a constant by this. */
#define VBOARD_LOOPS_PER_US	0x10c7UL

static struct kthread_worker *vboard_worker;

/*
 * This kernel does not preempt itself. So when this thread runs, the handlers have
 * ended, and a system call that wrote to the DMA has returned or gone to sleep.
 */
static void vboard_report_served(struct kthread_work *work)
{
	unsigned long flags;
	bool pending;

	do {
		/* This runs the softirqs that were left to ksoftirqd. */
		local_bh_disable();
		local_bh_enable();

		local_irq_save(flags);
		pending = local_softirq_pending();
		if (!pending)
			vboard_call(VBOARD_OP_SERVED, 0, 0, 0);
		local_irq_restore(flags);

		/* Linux 6.1 leaves them to ksoftirqd once that is awake. */
		if (pending)
			usleep_range(10, 20);
	} while (pending);
}

static DEFINE_KTHREAD_WORK(vboard_served_work, vboard_report_served);

void vboard_time_serve(void)
{
	kthread_queue_work(vboard_worker, &vboard_served_work);
}

static void vboard_do_nothing(struct tasklet_struct *tasklet)
{
}

static DECLARE_TASKLET(vboard_tasklet, vboard_do_nothing);

/*
 * Is called at the end of each interrupt. The tasklets stay on their list while
 * their softirq is not raised, and all of them run once any other is scheduled.
 */
void vboard_hold_tasklets(bool hold)
{
	static bool held;

	if (hold)
		set_softirq_pending(local_softirq_pending() & ~BIT(TASKLET_SOFTIRQ));
	else if (held)
		tasklet_schedule(&vboard_tasklet);
	held = hold;
}

static void vboard_let_pass(unsigned long us)
{
	u64 ns = (u64)us * NSEC_PER_USEC;

	while (vboard_call(VBOARD_OP_DELAY, 0, 0, ns))
		ns = 0;
}

/* The chips' models go by the host's clock, so the wait itself stays. */
void vboard_udelay(unsigned long us)
{
	vboard_let_pass(us);
	__udelay(us);
}
EXPORT_SYMBOL_GPL(vboard_udelay);

void vboard_const_udelay(unsigned long loops)
{
	vboard_udelay(DIV_ROUND_UP(loops, VBOARD_LOOPS_PER_US));
}
EXPORT_SYMBOL_GPL(vboard_const_udelay);

void vboard_usleep(unsigned long min, unsigned long max, unsigned int state)
{
	vboard_let_pass(min);
	usleep_range_state(min, max, state);
}
EXPORT_SYMBOL_GPL(vboard_usleep);

int vboard_time_init(void)
{
	vboard_worker = kthread_create_worker(0, "vboard");
	if (IS_ERR(vboard_worker))
		return PTR_ERR(vboard_worker);

	/* The first CPU takes the interrupts. */
	set_cpus_allowed_ptr(vboard_worker->task, cpumask_of(0));
	sched_set_fifo(vboard_worker->task);
	wake_up_process(vboard_worker->task);

	return 0;
}
