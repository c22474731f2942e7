# SPDX-License-Identifier: GPL-2.0-only
# Outside a kernel tree, every driver that the kernel can carry is a module.
# CONFIG_AD9807=n and the like, on make's command line, leave one out.

ccd-afe-if = $(if $(filter y m,$(1)),m)

export CONFIG_CCD_AFE := m
export CONFIG_CCD_AFE_SPI := $(call ccd-afe-if,$(CONFIG_SPI))
export CONFIG_AD9803 := $(CONFIG_CCD_AFE_SPI)
export CONFIG_AD9826 := $(CONFIG_CCD_AFE_SPI)
export CONFIG_AD9843A := $(CONFIG_CCD_AFE_SPI)
export CONFIG_AD9807 := $(call ccd-afe-if,$(CONFIG_GPIOLIB))
export CONFIG_CCD_AFE_FPGA := $(call ccd-afe-if,$(CONFIG_COMMON_CLK))
export CONFIG_CCD_AFE_KUNIT_TEST := $(call ccd-afe-if,$(CONFIG_KUNIT))

ifeq ($(CONFIG_IIO),)
$(error this kernel has no CONFIG_IIO)
endif

obj-m += drivers/iio/ccd-afe/
