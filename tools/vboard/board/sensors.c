// SPDX-License-Identifier: GPL-2.0-only
/* The descriptions of dt-bindings/examples, which the build has put through cpp */

#include "board/board.h"

#define DESCRIPTION(name)								\
	asm(".pushsection .rodata; " #name "_description: .incbin \"" #name ".dtsi\"; "	\
	    ".byte 0; .popsection")

DESCRIPTION(tcd1304);
DESCRIPTION(icx453);

const char *sensor_description(const struct ccd_kind *kind)
{
	return kind == &tcd1304 ? tcd1304_description : icx453_description;
}
