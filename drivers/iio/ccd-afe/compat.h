/* SPDX-License-Identifier: GPL-2.0-only */
/* This file and compat.c are the only ones that know kernel versions. */
#ifndef CCD_AFE_COMPAT_H
#define CCD_AFE_COMPAT_H

#include <linux/export.h>
#include <linux/module.h>
#include <linux/version.h>

#define CCD_AFE_KERNEL(major, minor) \
	(LINUX_VERSION_MAJOR * 1000 + LINUX_VERSION_PATCHLEVEL >= (major) * 1000 + (minor))

#if !CCD_AFE_KERNEL(6, 12)
#error "ccd-afe needs Linux 6.12 or later"
#endif

#if !CCD_AFE_KERNEL(6, 13)
#define EXPORT_SYMBOL_CCD_AFE(sym)	EXPORT_SYMBOL_NS_GPL(sym, IIO_CCD_AFE)
#define CCD_AFE_IMPORT(ns)	MODULE_IMPORT_NS(ns)
#else
#define EXPORT_SYMBOL_CCD_AFE(sym)	EXPORT_SYMBOL_NS_GPL(sym, "IIO_CCD_AFE")
#define CCD_AFE_IMPORT(ns)	MODULE_IMPORT_NS(#ns)
#endif

#if CCD_AFE_KERNEL(7, 1)
#define CCD_AFE_BACKEND_CAPS	.caps = IIO_BACKEND_CAP_ENABLE
#else
#define CCD_AFE_BACKEND_CAPS
#endif

/* The Makefile looks for this operation, which stable kernels have taken over. */
#ifdef CCD_AFE_HAS_GET_DMA_DEV
#define CCD_AFE_GET_DMA_DEV(function)	.get_dma_dev = (function),
#else
#define CCD_AFE_GET_DMA_DEV(function)
#endif

struct dma_buf_attachment;

void *ccd_afe_dmabuf_vmap(struct dma_buf_attachment *attach);
void ccd_afe_dmabuf_vunmap(struct dma_buf_attachment *attach, void *vaddr);

#endif
