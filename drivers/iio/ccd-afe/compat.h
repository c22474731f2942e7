/* SPDX-License-Identifier: GPL-2.0-only */
/* The only file that knows kernel versions. */
#ifndef CCD_AFE_COMPAT_H
#define CCD_AFE_COMPAT_H

#include <linux/export.h>
#include <linux/module.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
#error "ccd-afe needs Linux 6.12 or later"
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define CCD_AFE_EXPORT(sym)	EXPORT_SYMBOL_NS_GPL(sym, IIO_CCD_AFE)
#define CCD_AFE_IMPORT(ns)	MODULE_IMPORT_NS(ns)
#else
#define CCD_AFE_EXPORT(sym)	EXPORT_SYMBOL_NS_GPL(sym, "IIO_CCD_AFE")
#define CCD_AFE_IMPORT(ns)	MODULE_IMPORT_NS(#ns)
#endif

#endif
