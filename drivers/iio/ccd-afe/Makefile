# SPDX-License-Identifier: GPL-2.0-only

# $(call ccd-afe-has,WORD,HEADER,NAME) defines CCD_AFE_HAS_NAME if the kernel's HEADER has WORD.
ccd-afe-has = $(shell grep -qsw $(1) $(srctree)/include/linux/$(2) && echo -DCCD_AFE_HAS_$(3))
ccd-afe-features := $(call ccd-afe-has,get_dma_dev,iio/buffer_impl.h,GET_DMA_DEV)
ccflags-y += $(ccd-afe-features)

obj-$(CONFIG_CCD_AFE) += ccd-afe.o
ccd-afe-y := ccd-afe-backend.o ccd-afe-capture.o ccd-afe-clock.o ccd-afe-core.o \
	     ccd-afe-gain.o ccd-afe-plan.o ccd-afe-regs.o ccd-afe-status.o
ccd-afe-$(CONFIG_IIO_BUFFER) += ccd-afe-buffer.o ccd-afe-channel.o ccd-afe-dmabuf.o \
				ccd-afe-packets.o ccd-afe-queue.o ccd-afe-ring.o \
				ccd-afe-stream.o compat.o

obj-$(CONFIG_CCD_AFE_SPI) += ccd-afe-spi.o
ccd-afe-spi-y := ccd-afe-3wire.o ccd-afe-serial.o

obj-$(CONFIG_CCD_AFE_FPGA) += ccd-afe-fpga.o
ccd-afe-fpga-y := ccd-afe-fpga-core.o ccd-afe-fpga-settings.o ccd-afe-fpga-shading.o \
		  ccd-afe-fpga-timing.o

obj-$(CONFIG_AD9803) += ad9803.o
obj-$(CONFIG_AD9807) += ad9807.o
ad9807-y := ad9807-core.o ad9807-mpu.o
obj-$(CONFIG_AD9843A) += ad9843a.o

obj-$(CONFIG_CCD_AFE_KUNIT_TEST) += ccd-afe-gain-test.o
