/* SPDX-License-Identifier: GPL-2.0-only */
/* A recording of the first chip's control pins */
#ifndef VBOARD_VCD_H
#define VBOARD_VCD_H

#include "chips/chip.h"

void vcd_open(const char *path, bool serial);
void vcd_record(struct pins pins, unsigned int step_ns);
void vcd_close(void);

#endif
