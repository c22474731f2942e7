/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The marks that the CPU writes where it wants to see whether the DMA has come by.
 *
 * A 16-bit chip can give any word, and gives the same one again and again for a
 * steady input. So a mark is four words that lie far apart, which neither a level
 * nor a ramp can imitate. No chip of 14 bits or fewer can give any of them.
 */
#ifndef CCD_AFE_MARK_H
#define CCD_AFE_MARK_H

#include <linux/bits.h>
#include <linux/compiler.h>
#include <linux/types.h>

#define CCD_AFE_MARK_WORDS	4
#define CCD_AFE_MARK_SIZE	(CCD_AFE_MARK_WORDS * sizeof(u16))

/*
 * The word depends on its address, so marks may overlap and start anywhere. Each
 * @salt gives four other words.
 */
static inline u16 ccd_afe_mark_at(const u16 *word, unsigned int salt)
{
	static const u16 marks[CCD_AFE_MARK_WORDS] = { 0xa5c3, 0x4e69, 0xf2b4, 0x7b17 };

	return marks[(uintptr_t)word / sizeof(*word) % CCD_AFE_MARK_WORDS] ^
	       (salt * 0x2f1b & GENMASK(13, 0));
}

static inline bool ccd_afe_is_marked(const u16 *word, unsigned int salt)
{
	return READ_ONCE(*word) == ccd_afe_mark_at(word, salt);
}

static inline void ccd_afe_mark(u16 *words, size_t size, unsigned int salt)
{
	for (size_t i = 0; i < size / sizeof(*words); i++)
		words[i] = ccd_afe_mark_at(&words[i], salt);
}

#endif
