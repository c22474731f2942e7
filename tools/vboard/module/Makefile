# SPDX-License-Identifier: GPL-2.0-only

obj-m += vboard.o vboard-bare.o vboard-gpio-fault.o
vboard-y := link.o clock.o stream.o time.o
