# SPDX-License-Identifier: GPL-2.0-only
SUMMARY = "Check, calibrate and capture from CCD front ends"
require ccd-afe.inc

# libiio, lcms and cfitsio are in meta-oe.
DEPENDS = "cfitsio lcms libiio libpng tiff zlib"
EXTRA_OEMAKE = "-f tools/tools.mk WERROR= PREFIX=${prefix}"

do_configure[noexec] = "1"

do_compile() {
    oe_runmake program
}

do_install() {
    oe_runmake install DESTDIR=${D}
}
