/* SPDX-License-Identifier: GPL-2.0-only */
/* An output of a block. The board decides where it leads. */
#ifndef VBOARD_WIRES_H
#define VBOARD_WIRES_H

#include "lib/util.h"

struct wire {
	void (*set)(void *context, bool level);
	void *context;
};

/* Setting the level that a wire already has does no harm. */
static inline void wire_set(const struct wire *wire, bool level)
{
	wire->set(wire->context, level);
}

#endif
