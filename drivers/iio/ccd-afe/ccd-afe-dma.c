// SPDX-License-Identifier: GPL-2.0-only
/*
 * A layer over the kernel's dmaengine IIO buffer, which does the work but, left
 * alone, reorders blocks after a restart, cuts scans in two, keeps a freed
 * block after a failed allocation, and tells the reader nothing of lost
 * samples, a failed transfer or a device that has gone.
 */

#include <linux/cleanup.h>
#include <linux/completion.h>
#include <linux/device.h>
#include <linux/dma-mapping.h>
#include <linux/err.h>
#include <linux/iio/buffer-dma.h>
#include <linux/iio/iio.h>
#include <linux/iio/sysfs.h>
#include <linux/iopoll.h>
#include <linux/ktime.h>
#include <linux/lcm.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/pagemap.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/wait.h>

#include "ccd-afe-dma.h"

/* A completion can be reported this long after the hardware ran dry. */
#define CCD_AFE_DMA_LATENCY_US	100
/* How long an unbind waits for the reader to come and learn of it */
#define CCD_AFE_DMA_HANG_UP_MS	500

/* Lives as long as the buffer, which an open file keeps beyond an unbind. */
struct ccd_afe_dma {
	struct iio_buffer_access_funcs access;
	struct iio_dma_buffer_ops ops;
	const struct iio_buffer_access_funcs *stock_access;
	const struct iio_dma_buffer_ops *stock_ops;
	struct iio_dma_buffer_queue *queue;
	struct device *dev;
	unsigned int width;
	bool source_waits;
	struct wait_queue_entry on_done;
	struct completion reader_told;
	/* Keeps the two blocks of read() from being freed under it. */
	struct mutex blocks_lock;
	/* Guards the rest. */
	spinlock_t lock;
	int error;
	unsigned int in_flight;
	unsigned int breaks;
	bool started;
	bool interrupted;
	ktime_t submitted_at;
	/* A break precedes read()'s block 0, its block 1, the next DMABUF. */
	bool break_before[3];
	unsigned int newest;
};

#define CCD_AFE_DMA_DMABUF	2

static struct ccd_afe_dma *ccd_afe_dma_of(struct iio_buffer *buffer)
{
	return container_of(buffer->access, struct ccd_afe_dma, access);
}

/* Ends the capture: the reader gets the good data, and then @error. */
void ccd_afe_dma_fail(struct ccd_afe_dma *dma, int error)
{
	scoped_guard(spinlock_irqsave, &dma->lock)
		if (!dma->error || error == -ENODEV)
			WRITE_ONCE(dma->error, error);

	wake_up(&dma->queue->buffer.pollq);
}

static int ccd_afe_dma_submit(struct iio_dma_buffer_queue *queue,
			      struct iio_dma_buffer_block *block)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(&queue->buffer);
	int ret;

	scoped_guard(spinlock_irqsave, &dma->lock) {
		bool ran_dry = dma->started && !dma->in_flight && !dma->source_waits;

		if (dma->error)
			return dma->error;

		dma->newest = block->fileio ? block == queue->fileio.blocks[1] :
					      CCD_AFE_DMA_DMABUF;
		dma->break_before[dma->newest] |= ran_dry || dma->interrupted;
		dma->interrupted = false;
		dma->started = true;
		dma->in_flight++;
		dma->submitted_at = KTIME_MAX;
	}

	ret = dma->stock_ops->submit(queue, block);

	scoped_guard(spinlock_irqsave, &dma->lock) {
		dma->submitted_at = ktime_get();
		if (!ret)
			return 0;

		dma->in_flight--;
		/* The fence carries the error, but poll() does not show it. */
		dma->breaks += !block->fileio;
	}

	dev_err_ratelimited(dma->dev, "the DMA refused a block of %zu bytes: %pe\n",
			    block->bytes_used, ERR_PTR(ret));
	if (block->fileio)
		ccd_afe_dma_fail(dma, ret);
	else
		block->state = IIO_BLOCK_STATE_DONE;

	return ret;
}

/* The stock buffer wakes its wait queue with a poll key once for each block. */
static int ccd_afe_dma_block_done(struct wait_queue_entry *entry, unsigned int mode,
				  int flags, void *key)
{
	struct ccd_afe_dma *dma = container_of(entry, struct ccd_afe_dma, on_done);

	scoped_guard(spinlock_irqsave, &dma->lock) {
		if (!key || !dma->in_flight)
			break;

		dma->breaks += dma->break_before[CCD_AFE_DMA_DMABUF];
		dma->break_before[CCD_AFE_DMA_DMABUF] = false;

		/* Did the only block behind this one come too late to be sure? */
		if (--dma->in_flight == 1 && !dma->source_waits &&
		    ktime_sub_us(ktime_get(), CCD_AFE_DMA_LATENCY_US) < dma->submitted_at)
			dma->break_before[dma->newest] = true;
	}

	return 0;
}

static void ccd_afe_dma_stop(struct iio_dma_buffer_queue *queue)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(&queue->buffer);

	scoped_guard(spinlock_irqsave, &dma->lock)
		dma->in_flight = 0;

	dma->stock_ops->abort(queue);
}

/* Drops the blocks in flight. The capture goes on, after a break, as they come back. */
void ccd_afe_dma_interrupt(struct ccd_afe_dma *dma)
{
	struct iio_dma_buffer_queue *queue = dma->queue;
	bool fileio;

	guard(mutex)(&queue->lock);

	fileio = queue->fileio.enabled;
	scoped_guard(spinlock_irqsave, &dma->lock) {
		/* A DMABUF comes back now, and poll() does not say that it is empty. */
		dma->breaks += !fileio;
		dma->interrupted = fileio;
		dma->started = false;
	}

	ccd_afe_dma_stop(queue);
	queue->fileio.enabled = fileio;
}

/* After a refused enable, which would otherwise lock DMABUFs out. */
void ccd_afe_dma_abort(struct ccd_afe_dma *dma)
{
	guard(mutex)(&dma->queue->lock);
	dma->queue->fileio.enabled = false;
}

static int ccd_afe_dma_try_read(struct ccd_afe_dma *dma, size_t n, char __user *buf)
{
	struct iio_dma_buffer_queue_fileio *fileio = &dma->queue->fileio;
	int error;

	guard(mutex)(&dma->blocks_lock);

	error = READ_ONCE(dma->error);
	if (error == -ENODEV) {
		complete(&dma->reader_told);
		return error;
	}

	/* The stock read() takes both blocks for granted. */
	if (!fileio->blocks[1])
		return error ?: -EBUSY;

	if (!fileio->active_block) {
		unsigned int next = fileio->next_dequeue;

		scoped_guard(spinlock_irq, &dma->queue->list_lock)
			if (fileio->blocks[next]->state != IIO_BLOCK_STATE_DONE)
				return error;

		scoped_guard(spinlock_irqsave, &dma->lock) {
			if (fileio->blocks[next]->bytes_used)
				dma->breaks += dma->break_before[next];
			dma->break_before[next] = false;
		}
	}

	return dma->stock_access->read(&dma->queue->buffer, n, buf);
}

/*
 * A page fault can take a DMABUF's reservation lock, which the ioctls take ahead
 * of the queue's. So pages are brought in with no lock held.
 */
static int ccd_afe_dma_read(struct iio_buffer *buffer, size_t n, char __user *buf)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(buffer);
	int ret;

	if (n < buffer->bytes_per_datum)
		return -EINVAL;

	n = min(n, max(READ_ONCE(dma->queue->fileio.block_size), buffer->bytes_per_datum));
	do {
		pagefault_disable();
		ret = ccd_afe_dma_try_read(dma, n, buf);
		pagefault_enable();
	} while (ret == -EFAULT && !fault_in_writeable(buf, n));

	return ret;
}

static size_t ccd_afe_dma_data_available(struct iio_buffer *buffer)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(buffer);

	/* The only way to make poll() return is to promise data. */
	return READ_ONCE(dma->error) ? INT_MAX : dma->stock_access->data_available(buffer);
}

/* Above the page allocator's limit, the stock allocation would fail with a WARN(). */
static bool ccd_afe_dma_can_allocate(struct device *dev, u64 size)
{
	dma_addr_t addr[2];
	void *trial[2];

	if (size > SZ_1G)
		return false;
	if (get_order(size) <= MAX_PAGE_ORDER)
		return true;

	for (unsigned int i = 0; i < ARRAY_SIZE(trial); i++)
		trial[i] = dma_alloc_coherent(dev, size, &addr[i], GFP_KERNEL | __GFP_NOWARN);
	for (unsigned int i = 0; i < ARRAY_SIZE(trial); i++)
		if (trial[i])
			dma_free_coherent(dev, size, trial[i], addr[i]);

	return trial[0] && trial[1];
}

static int ccd_afe_dma_prepare_blocks(struct ccd_afe_dma *dma, bool reusable)
{
	struct iio_dma_buffer_queue *queue = dma->queue;
	struct iio_buffer *buffer = &queue->buffer;
	unsigned int length = buffer->length, scan = buffer->bytes_per_datum;
	unsigned int unit = lcm(scan, dma->width);
	int ret = -ENOMEM;
	u64 size;

	/* Half the length, as in the stock buffer, but in whole scans and DMA words */
	size = DIV_ROUND_UP_ULL((u64)(length - length / 2) * scan, unit) * unit;
	size = min_t(u64, size, rounddown(dma_get_max_seg_size(queue->dev), unit));

	/* If the stock code frees a block and gets no new one, it keeps the pointer. */
	if (!reusable || !queue->fileio.blocks[1] ||
	    PAGE_ALIGN(size) != PAGE_ALIGN(queue->fileio.block_size)) {
		iio_dma_buffer_exit(queue);
		queue->ops = &dma->ops;
	}

	if (queue->fileio.blocks[1] || ccd_afe_dma_can_allocate(queue->dev, size)) {
		buffer->length = (size_t)size / scan * 2;
		ret = dma->stock_access->request_update(buffer);
		buffer->length = length;
	}
	if (ret) {
		dev_err(dma->dev,
			"no contiguous memory for two blocks of %llu bytes: use a smaller buffer or more CMA\n",
			size);
		ccd_afe_dma_abort(dma);
		return ret;
	}

	buffer->watermark = min_t(u64, buffer->watermark, size);
	queue->fileio.next_dequeue = 0;

	return 0;
}

/* DMABUFs that wait for an enable which will not come would never be let go. */
static void ccd_afe_dma_return_waiting(struct iio_dma_buffer_queue *queue)
{
	struct iio_dma_buffer_block *block;

	if (!IS_ENABLED(CONFIG_IIO_BUFFER_DMAENGINE) || queue->fileio.blocks[0])
		return;

	/* The abort drops the reference that a submit takes. */
	list_for_each_entry(block, &queue->incoming, head)
		kref_get(&block->kref);
	iio_dma_buffer_block_list_abort(queue, &queue->incoming);
}

/* The DMABUFs of a reader that has gone are freed from a workqueue. */
static bool ccd_afe_dma_has_dmabufs(struct iio_dma_buffer_queue *queue)
{
	int count;

	if (!list_empty(&queue->buffer.dmabufs))
		return true;

	scoped_guard(mutex, &queue->lock)
		ccd_afe_dma_return_waiting(queue);

	return read_poll_timeout(atomic_read, count, !count, USEC_PER_MSEC, 5 * USEC_PER_SEC,
				 false, &queue->num_dmabufs);
}

static int ccd_afe_dma_request_update(struct iio_buffer *buffer)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(buffer);
	bool failed;

	guard(mutex)(&dma->blocks_lock);

	scoped_guard(spinlock_irqsave, &dma->lock) {
		if (dma->error == -ENODEV)
			return -ENODEV;

		failed = dma->error;
		WRITE_ONCE(dma->error, 0);
		dma->breaks = 0;
		dma->started = false;
		dma->interrupted = false;
		memset(dma->break_before, 0, sizeof(dma->break_before));
	}

	/* With DMABUFs attached there are no blocks of the buffer's own. */
	if (ccd_afe_dma_has_dmabufs(dma->queue))
		return 0;

	return ccd_afe_dma_prepare_blocks(dma, !failed);
}

static int ccd_afe_dma_enable(struct iio_buffer *buffer, struct iio_dev *indio_dev)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(buffer);
	int ret;

	guard(mutex)(&dma->blocks_lock);

	ret = dma->stock_access->enable(buffer, indio_dev) ?: READ_ONCE(dma->error);
	if (ret)
		dma->stock_access->disable(buffer, indio_dev);

	return ret;
}

/* The stock code forgets the DMABUFs that wait for the enable when another is attached. */
static struct iio_dma_buffer_block *
ccd_afe_dma_attach_dmabuf(struct iio_buffer *buffer, struct dma_buf_attachment *attach)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(buffer);
	struct iio_dma_buffer_queue *queue = dma->queue;
	struct iio_dma_buffer_block *block;
	LIST_HEAD(waiting);

	guard(mutex)(&dma->blocks_lock);

	scoped_guard(mutex, &queue->lock)
		if (!queue->fileio.blocks[0])
			list_splice_init(&queue->incoming, &waiting);

	block = dma->stock_access->attach_dmabuf(buffer, attach);

	scoped_guard(mutex, &queue->lock)
		list_splice(&waiting, &queue->incoming);

	return block;
}

static int ccd_afe_dma_enqueue_dmabuf(struct iio_buffer *buffer,
				      struct iio_dma_buffer_block *block, struct dma_fence *fence,
				      struct sg_table *sgt, size_t size, bool cyclic)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(buffer);
	int error = READ_ONCE(dma->error);

	/* The next enable clears any other error. */
	if (error == -ENODEV || (error && dma->queue->active))
		return error;
	if (size % dma->width)
		return -EINVAL;

	return dma->stock_access->enqueue_dmabuf(buffer, block, fence, sgt, size, cyclic);
}

static void ccd_afe_dma_release(struct iio_buffer *buffer)
{
	struct ccd_afe_dma *dma = ccd_afe_dma_of(buffer);

	dma->stock_access->release(buffer);
	mutex_destroy(&dma->blocks_lock);
	kfree(dma);
	module_put(THIS_MODULE);
}

/*
 * Once the IIO device is unregistered its poll() never reports anything, so a
 * reader has to learn of an unbind before that.
 */
void ccd_afe_dma_hang_up(void *data)
{
	struct ccd_afe_dma *dma = data;
	bool reading;

	scoped_guard(mutex, &dma->blocks_lock)
		ccd_afe_dma_fail(dma, -ENODEV);

	scoped_guard(mutex, &dma->queue->lock) {
		reading = dma->queue->fileio.enabled;
		ccd_afe_dma_return_waiting(dma->queue);
	}

	if (reading)
		wait_for_completion_timeout(&dma->reader_told,
					    msecs_to_jiffies(CCD_AFE_DMA_HANG_UP_MS));
}

unsigned int ccd_afe_dma_breaks(struct ccd_afe_dma *dma)
{
	return READ_ONCE(dma->breaks);
}

/* In bytes, for a source that has to fill the last block. DMABUFs may be of any whole words. */
size_t ccd_afe_dma_block_size(struct ccd_afe_dma *dma)
{
	struct iio_dma_buffer_queue *queue = dma->queue;

	guard(mutex)(&queue->lock);

	return queue->fileio.blocks[1] ? queue->fileio.block_size : dma->width;
}

/* The dmaengine buffer gives its word size away only as an attribute. */
static int ccd_afe_dma_get_width(struct iio_buffer *buffer, unsigned int *width)
{
	const struct iio_dev_attr **attr;
	struct iio_dev_attr bound;
	char *page;
	int ret;

	for (attr = buffer->attrs; attr && *attr; attr++)
		if (!strcmp((*attr)->dev_attr.attr.name, "length_align_bytes"))
			break;
	if (!attr || !*attr)
		return -EOPNOTSUPP;

	page = (char *)get_zeroed_page(GFP_KERNEL);
	if (!page)
		return -ENOMEM;

	bound = **attr;
	bound.buffer = buffer;
	bound.dev_attr.show(NULL, &bound.dev_attr, page);
	ret = kstrtouint(page, 10, width);
	free_page((unsigned long)page);

	return ret;
}

/**
 * ccd_afe_dma_attach() - put this layer over a dmaengine buffer
 * @dev: the chip, for messages
 * @buffer: the buffer, not yet registered
 * @source_waits: no sample is lost while the DMA has no block
 *
 * Return: the layer, which goes with the buffer, or an error pointer
 */
struct ccd_afe_dma *ccd_afe_dma_attach(struct device *dev, struct iio_buffer *buffer,
				       bool source_waits)
{
	struct ccd_afe_dma *dma;
	unsigned int width;
	int ret;

	if (!IS_ENABLED(CONFIG_IIO_BUFFER_DMAENGINE))
		return ERR_PTR(-EOPNOTSUPP);

	ret = ccd_afe_dma_get_width(buffer, &width);
	if (ret)
		return ERR_PTR(ret);

	dma = kzalloc(sizeof(*dma), GFP_KERNEL);
	if (!dma)
		return ERR_PTR(-ENOMEM);

	dma->dev = dev;
	dma->width = width;
	dma->source_waits = source_waits;
	dma->queue = container_of(buffer, struct iio_dma_buffer_queue, buffer);
	mutex_init(&dma->blocks_lock);
	spin_lock_init(&dma->lock);
	init_completion(&dma->reader_told);

	dma->stock_access = buffer->access;
	dma->access = *buffer->access;
	dma->access.read = ccd_afe_dma_read;
	dma->access.data_available = ccd_afe_dma_data_available;
	dma->access.request_update = ccd_afe_dma_request_update;
	dma->access.enable = ccd_afe_dma_enable;
	dma->access.attach_dmabuf = ccd_afe_dma_attach_dmabuf;
	dma->access.enqueue_dmabuf = ccd_afe_dma_enqueue_dmabuf;
	dma->access.release = ccd_afe_dma_release;
	buffer->access = &dma->access;

	dma->stock_ops = dma->queue->ops;
	dma->ops.submit = ccd_afe_dma_submit;
	dma->ops.abort = ccd_afe_dma_stop;
	dma->queue->ops = &dma->ops;

	init_waitqueue_func_entry(&dma->on_done, ccd_afe_dma_block_done);
	add_wait_queue(&buffer->pollq, &dma->on_done);
	__module_get(THIS_MODULE);

	return dma;
}
