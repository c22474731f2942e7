// SPDX-License-Identifier: GPL-2.0-only
/* What some kernels lack or get wrong */

#include <linux/dma-buf.h>
#include <linux/err.h>
#include <linux/iosys-map.h>
#include <linux/mm.h>
#include <linux/scatterlist.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/vmalloc.h>

#include "compat.h"

/*
 * Before Linux 6.13, udmabuf's own mapping repeats the first page of each huge
 * page. Its scatter list is right, so this returns that list if it must be used.
 */
static struct sg_table *ccd_afe_dmabuf_true_pages(struct dma_buf_attachment *attach)
{
#if !CCD_AFE_KERNEL(6, 13)
	if (!strcmp(attach->dmabuf->exp_name, "udmabuf"))
		return attach->sgt;
#endif
	return NULL;
}

static void *ccd_afe_vmap_pages(struct sg_table *sgt, size_t size)
{
	struct sg_page_iter iter;
	unsigned int count = 0;
	struct page **pages;
	void *vaddr;

	pages = kvcalloc(PFN_UP(size), sizeof(*pages), GFP_KERNEL);
	if (!pages)
		return ERR_PTR(-ENOMEM);

	for_each_sgtable_page(sgt, &iter, 0)
		pages[count++] = sg_page_iter_page(&iter);
	vaddr = vmap(pages, count, VM_MAP, PAGE_KERNEL);
	kvfree(pages);

	return vaddr ?: ERR_PTR(-ENOMEM);
}

/* Maps a DMABUF as ordinary memory. The caller holds its reservation lock. */
void *ccd_afe_dmabuf_vmap(struct dma_buf_attachment *attach)
{
	struct sg_table *sgt = ccd_afe_dmabuf_true_pages(attach);
	struct iosys_map map;
	int ret;

	/* This option scrambles the list's pages. */
	if (sgt && IS_ENABLED(CONFIG_DMABUF_DEBUG))
		return ERR_PTR(-EOPNOTSUPP);
	if (sgt)
		return ccd_afe_vmap_pages(sgt, attach->dmabuf->size);

	ret = dma_buf_vmap(attach->dmabuf, &map);
	if (ret)
		return ERR_PTR(ret);

	if (map.is_iomem) {
		dma_buf_vunmap(attach->dmabuf, &map);
		return ERR_PTR(-EINVAL);
	}

	return map.vaddr;
}

/* The caller does not hold the lock. */
void ccd_afe_dmabuf_vunmap(struct dma_buf_attachment *attach, void *vaddr)
{
	struct iosys_map map = IOSYS_MAP_INIT_VADDR(vaddr);

	if (ccd_afe_dmabuf_true_pages(attach))
		vunmap(vaddr);
	else
		dma_buf_vunmap_unlocked(attach->dmabuf, &map);
}

CCD_AFE_IMPORT(DMA_BUF);
