# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What a suite in suites/ needs. A suite prints a line "ok ..." or "not ok ..."
# for each test, and runs in an empty directory that is removed afterwards.

set -uo pipefail
# shellcheck source=tools/scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../scripts/lib.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
PATH=$build:$PATH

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
