# SPDX-License-Identifier: GPL-2.0-only

obj-$(CONFIG_CCD_AFE) += ccd-afe.o
ccd-afe-y := ccd-afe-backend.o ccd-afe-capture.o ccd-afe-clock.o ccd-afe-core.o \
	     ccd-afe-dma.o ccd-afe-gain.o ccd-afe-regs.o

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
