# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# What every script of the project needs. Source it.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$top/build
cache=${CCD_AFE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ccd-afe}

say() {
	printf '%s\n' "$*" >&2
}

die() {
	say "${0##*/}: $*"
	exit 1
}

# Runs make free of the calling make's variables: KDIR, ARCH and CROSS_COMPILE
# are meant for the user's kernel, not for the ones that we build.
clean_make() {
	env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL -u ARCH -u CROSS_COMPILE \
		-u KDIR -u CC -u CFLAGS -u LDFLAGS make -j"$(nproc)" "$@"
}

# digest FILE...: a short key for the files' content
digest() {
	cat "$@" | sha256sum | cut -c1-12
}

# What a module build reads, from the top, without an earlier build's output
driver_sources() {
	(cd "$top" && find Kbuild drivers \( -name '*.[ch]' -o -name 'K*' -o -name Makefile \) \
		! -name '*.mod.c')
}
