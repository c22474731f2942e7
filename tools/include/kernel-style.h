/* SPDX-License-Identifier: GPL-2.0-only */
/* The kernel's small idioms, for the tools and tests */
#ifndef CCD_AFE_KERNEL_STYLE_H
#define CCD_AFE_KERNEL_STYLE_H

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#endif
#define BIT(n)			(1U << (n))
#define __gnu(attribute)	__attribute__((attribute))
#ifndef __printf
#define __printf(text, first)	__gnu(format(printf, text, first))
#endif
#ifndef __noreturn
#define __noreturn		__gnu(noreturn)
#endif

#endif
