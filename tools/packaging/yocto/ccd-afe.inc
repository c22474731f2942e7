# SPDX-License-Identifier: GPL-2.0-only
# Untested. Set CCD_AFE_GIT to a clone, as in "git:///path/to/ccd-afe;protocol=file".
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263"

SRC_URI = "${CCD_AFE_GIT};branch=main"
SRCREV ?= "${AUTOREV}"
S = "${WORKDIR}/git"
