// SPDX-License-Identifier: GPL-2.0-only
/* Character devices for the host's standard streams, its clients and its controls */

#include <linux/cleanup.h>
#include <linux/device/driver.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "link.h"

static DECLARE_WAIT_QUEUE_HEAD(vboard_waiters);
static DEFINE_MUTEX(vboard_bounce_lock);
static void *vboard_bounce;

#define VBOARD_BOUNCE_SIZE	SZ_256K

void vboard_stream_wake(void)
{
	wake_up(&vboard_waiters);
}

static ssize_t vboard_try(enum vboard_op op, unsigned int stream, void __user *buf, size_t len)
{
	ssize_t ret;

	guard(mutex)(&vboard_bounce_lock);

	len = min_t(size_t, len, VBOARD_BOUNCE_SIZE);
	if (op == VBOARD_OP_STREAM_WRITE && copy_from_user(vboard_bounce, buf, len))
		return -EFAULT;

	ret = vboard_call(op, stream, __pa(vboard_bounce), len);
	if (op == VBOARD_OP_STREAM_READ && ret > 0 && copy_to_user(buf, vboard_bounce, ret))
		return -EFAULT;

	return ret;
}

static ssize_t vboard_transfer(struct file *file, enum vboard_op op, void __user *buf, size_t len)
{
	unsigned int stream = iminor(file_inode(file));
	__poll_t events = op == VBOARD_OP_STREAM_READ ? EPOLLIN : EPOLLOUT;
	ssize_t ret;

	while ((ret = vboard_try(op, stream, buf, len)) == -EAGAIN) {
		if (file->f_flags & O_NONBLOCK)
			break;

		ret = wait_event_interruptible(vboard_waiters,
					       vboard_call(VBOARD_OP_STREAM_POLL, stream, 0,
							   mangle_poll(events)));
		if (ret)
			break;
	}

	return ret;
}

static ssize_t vboard_stream_read(struct file *file, char __user *buf, size_t len, loff_t *pos)
{
	return vboard_transfer(file, VBOARD_OP_STREAM_READ, buf, len);
}

static ssize_t vboard_stream_write(struct file *file, const char __user *buf, size_t len,
				   loff_t *pos)
{
	ssize_t done = 0, ret = 0;

	while (done < len && ret >= 0) {
		ret = vboard_transfer(file, VBOARD_OP_STREAM_WRITE, (char __user *)buf + done,
				      len - done);
		done += max(ret, 0);
	}
	if (ret == -EPIPE)
		send_sig(SIGPIPE, current, 0);

	return done ?: ret;
}

static __poll_t vboard_stream_poll(struct file *file, poll_table *wait)
{
	poll_wait(file, &vboard_waiters, wait);

	return demangle_poll(vboard_call(VBOARD_OP_STREAM_POLL, iminor(file_inode(file)), 0,
					 mangle_poll(poll_requested_events(wait))));
}

/* A write is one command; a read then gives its answer, or why it failed. */
static ssize_t vboard_control_write(struct file *file, const char __user *buf, size_t len,
				    loff_t *pos)
{
	char *text = file->private_data;
	int ret;

	if (len >= VBOARD_CONTROL_SIZE)
		return -E2BIG;
	if (copy_from_user(text, buf, len))
		return -EFAULT;

	text[len] = '\0';
	*pos = 0;

	ret = vboard_call(VBOARD_OP_CONTROL, 0, __pa(text), 0);
	/* A restart after a signal would run the command twice. */
	if (ret > 0)
		ret = wait_event_killable(vboard_waiters, !vboard_call(VBOARD_OP_RUNNING, 0, 0, 0));

	return ret ?: len;
}

static long vboard_control_ioctl(struct file *file, unsigned int command, unsigned long arg)
{
	if (command != VBOARD_WAIT_FOR_PROBES)
		return -ENOTTY;

	wait_for_device_probe();

	return 0;
}

static ssize_t vboard_control_read(struct file *file, char __user *buf, size_t len, loff_t *pos)
{
	return simple_read_from_buffer(buf, len, pos, file->private_data,
				       strlen(file->private_data));
}

static int vboard_control_release(struct inode *inode, struct file *file)
{
	kfree(file->private_data);

	return 0;
}

static const struct file_operations vboard_control_fops = {
	.read = vboard_control_read,
	.write = vboard_control_write,
	.unlocked_ioctl = vboard_control_ioctl,
	.release = vboard_control_release,
};

static int vboard_open(struct inode *inode, struct file *file)
{
	if (iminor(inode) != VBOARD_CONTROL)
		return stream_open(inode, file);

	file->private_data = kzalloc(VBOARD_CONTROL_SIZE, GFP_KERNEL);
	file->f_op = &vboard_control_fops;

	return file->private_data ? 0 : -ENOMEM;
}

static const struct file_operations vboard_stream_fops = {
	.open = vboard_open,
	.read = vboard_stream_read,
	.write = vboard_stream_write,
	.poll = vboard_stream_poll,
};

int vboard_stream_init(void)
{
	vboard_bounce = kmalloc(VBOARD_BOUNCE_SIZE, GFP_KERNEL);
	if (!vboard_bounce)
		return -ENOMEM;

	return __register_chrdev(VBOARD_MAJOR, 0, VBOARD_STREAMS, "vboard", &vboard_stream_fops);
}
