/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A boot loader for QEMU's Zynq, whose own cannot start Linux on two CPUs.
 * Both CPUs begin here. KERNEL and TREE are where QEMU has put those files.
 */
	.arm
	.global	_start
_start:
	mrc	p15, 0, r0, c0, c0, 5		/* MPIDR */
	ands	r0, r0, #3
	bne	second

	/* The PLLs multiply by 40 for the CPUs and by 30 for the I/O, as on a ZedBoard. */
	ldr	r3, =0xf8000000
	ldr	r4, =0xdf0d
	str	r4, [r3, #0x008]		/* SLCR_UNLOCK */
	ldr	r4, =40 << 12
	str	r4, [r3, #0x100]		/* ARM_PLL_CTRL */
	ldr	r4, =30 << 12
	str	r4, [r3, #0x108]		/* IO_PLL_CTRL */

	mvn	r1, #0
	ldr	r2, =TREE
	ldr	pc, =KERNEL

	/* Linux puts this CPU's entry at address 8, and then ends a reset that QEMU lacks. */
second:
	wfe
	mov	r0, #8
	ldr	r0, [r0]
	cmp	r0, #0
	beq	second
	bx	r0
