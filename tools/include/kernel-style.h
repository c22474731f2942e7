/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernel's small idioms, for the tools and tests */
#ifndef CCD_AFE_KERNEL_STYLE_H
#define CCD_AFE_KERNEL_STYLE_H

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#endif
#define BIT(n)			(1U << (n))
#define __printf(text, first)	__attribute__((__format__(__printf__, text, first)))
#define __noreturn		__attribute__((__noreturn__))

#endif
