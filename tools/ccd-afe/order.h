/* SPDX-License-Identifier: GPL-2.0-only */
/* From the order in which a sensor's line comes to the picture's rows */
#ifndef CCD_AFE_ORDER_H
#define CCD_AFE_ORDER_H

#include "layout.h"

/* Returns the rows, one after another: in @line itself, or in @room, which is as large. */
const uint16_t *put_in_order(const struct layout *layout, uint16_t *line, uint16_t *room);

#endif
