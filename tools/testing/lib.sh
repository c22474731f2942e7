# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# What a suite in suites/ needs. A suite prints a line "ok ..." or "not ok ..."
# for each test, and runs in an empty directory that is removed afterwards.

set -uo pipefail
# shellcheck source=tools/scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../scripts/lib.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
# Debian's own tools, whatever else is on the path
PATH=${CCD_AFE_FIRST_PATH:+$CCD_AFE_FIRST_PATH:}$build:/usr/bin:$PATH:/usr/sbin:/sbin
# A busy host simulates a sensor far more slowly than it would run. A test that
# waits for a timeout gives its own, or empties this for the product's default.
export CCD_AFE_TIMEOUT=600s

# check NAME COMMAND...: one test. The first command that fails in it fails it.
check() {
	local name=$1 status
	shift
	# Not in a condition, where the shell would ignore -e.
	(set -e; "$@") >"$scratch/.output" 2>&1 </dev/null
	status=$?
	if [ $status = 0 ]; then
		echo "ok - $name"
	else
		echo "not ok - $name"
		tail -n 40 "$scratch/.output" | sed 's/^/# /'
	fi
}

# in_soak COMMAND...: tests that take long or repeat others, and run only under "make soak"
in_soak() {
	[ -z "${CCD_AFE_SOAK:-}" ] || "$@"
}

# in_ci COMMAND...: builds that take long, and run only under .ci/run and "make soak"
in_ci() {
	[ -z "${CCD_AFE_SOAK:-}${CCD_AFE_ALL_BUILDS:-}" ] || "$@"
}

# Compiles through ccache, which repeats a compiler's warnings too. Its keys hold the
# paths, so the suite moves to a directory that has the same name in each run.
cache_compilers() {
	rm -rf "$scratch"
	scratch=$build/obj/scratch/${0##*/}
	rm -rf "$scratch"
	mkdir -p "$scratch"
	cd "$scratch" || exit 1
	export CCACHE_DIR=$cache/ccache CCACHE_MAXSIZE=1G PATH=/usr/lib/ccache:$PATH
	export CCACHE_SLOPPINESS=include_file_mtime,include_file_ctime
}

# same ACTUAL EXPECTED
same() {
	[ "$1" = "$2" ] || { printf 'got      %s\nexpected %s\n' "$1" "$2"; return 1; }
}

# refused PATTERN COMMAND...: COMMAND fails, and its output names the cause.
refused() {
	local pattern=$1 output
	shift
	if output=$("$@" 2>&1); then
		echo "not refused: $*"
		return 1
	fi
	grep -qE -- "$pattern" <<<"$output" || { echo "no '$pattern' in: $output"; return 1; }
}

all_chips=ad9803,ad9806,ad9843a,ad9807,ad9805,ad9826,ad9822
# One of each register map
family_chips=ad9806,ad9843a,ad9807
[ -z "${CCD_AFE_SOAK:-}" ] || family_chips=$all_chips
photo=/usr/share/matplotlib/mpl-data/sample_data/grace_hopper.jpg

# on_debug_board VBOARD_OPTION... -- COMMAND...
# Under "make coverage" it keeps the drivers' counters.
on_debug_board() {
	local options=() status=0
	while [ "$1" != -- ]; do
		options+=("$1")
		shift
	done
	if [ -n "${quickly:-}" ] && [ -z "${CCD_AFE_GCOV:-}" ]; then
		vboard "${options[@]}" "$@"
		return
	fi
	if [ -z "${CCD_AFE_GCOV:-}" ]; then
		vboard --debug "${options[@]}" "$@"
		return
	fi
	vboard --debug --modules "$build/coverage" "${options[@]}" -- \
		"$top/tools/testing/keep-counters" "${@:2}" || status=$?
	[ ! -d counters ] || mv counters "$(mktemp -d -p "$CCD_AFE_GCOV")"
	return $status
}

ended_well() {
	[ "$1" = 0 ] || { grep -v ' ? ' complaints | grep -m1 -A38 -E 'WARNING|BUG|^vboard'; false; }
}

# selftests NAME 'TEST...' VBOARD_OPTION...: runs kselftests on one boot of the debug kernel.
selftests() {
	local name=$1 test commands='' chips
	# Starting a test only to skip it takes a tenth of a second.
	chips=$(sed -E 's/.*--chip ([^ ]*).*/,\1/; s/,/ -v /g' <<<"${*:3}")
	for test in $2; do
		commands+="${test}_test $chips || status=1; "
	done
	[ -e photo.ppm ] || convert "$photo" -strip photo.ppm
	PATH=$build/selftests:$PATH CCD_AFE_PHOTO=$photo CCD_AFE_PHOTO_PPM=$PWD/photo.ppm \
		on_debug_board "${@:3}" -- sh -c "exec 2>&1; status=0; $commands exit \$status" \
		2>complaints </dev/null | sed -uE "/High-speed mode/d; s/^((not )?ok) [0-9]+ /\1 - $name: /"
	check "$name: no failure, kernel warning, leak or broken rule" \
		ended_well "${PIPESTATUS[0]}"
}

# The same on the fast kernel, for a variant of a board that has had the debug kernel.
# "make coverage" takes the debug kernel for these too.
quick_selftests() {
	quickly=1 selftests "$@"
}

# As on_debug_board, but outside "make soak" on the fast kernel
on_soak_board() {
	quickly=$([ -n "${CCD_AFE_SOAK:-}" ] || echo 1) on_debug_board "$@"
}

# kunit NAME VBOARD_OPTION...
kunit() {
	# shellcheck disable=SC2016
	on_debug_board "${@:2}" -- sh -c \
		'insmod "$VBOARD_MODULES/ccd-afe-gain-test.ko" && cat /sys/kernel/debug/kunit/*/results' |
		sed -E "s/^ +((not )?ok) [0-9]+ /\1 - $1: /; t; s/^/# /"
}

# checkout DIR: a copy of what the modules and the overlays are built from, without any output
checkout() {
	mkdir "$1"
	(cd "$top" && { driver_sources; find Makefile tools/{tools.mk,scripts,check-sensor,include} \
		dt-bindings -type f; } |
		xargs cp --parents -t "$scratch/$1")
}

# serve VBOARD_OPTION...: starts a board and sets $uri. It ends with the calling test.
serve() {
	local i
	: >served
	vboard --serve 0 "$@" 2>served >/dev/null &
	# shellcheck disable=SC2064
	trap "kill $!; wait $! || true" EXIT
	for ((i = 0; i < 600; i++)); do
		uri=$(sed -n 's/^vboard: serving //p' served)
		[ -z "$uri" ] || return 0
		sleep 0.1
	done
	cat served
	false
}

# on_board VBOARD_OPTION... -- FUNCTION [ARGUMENT]...: runs a suite's function on the board.
on_board() {
	local options=()
	while [ "$1" != -- ]; do
		options+=("$1")
		shift
	done
	vboard "${options[@]}" -- bash -ec "$(declare -f); \"\$@\"" bash "${@:2}"
}

# holds 'AWK CONDITION' NAME=VALUE...
holds() {
	echo "$*"
	awk "END { exit !($1) }" "${@:2}" /dev/null
}
