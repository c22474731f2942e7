#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Runs the tests that lie next to it, as root, on a real or a virtual board.
# They rebind the drivers, so all settings return to their defaults.

status=0
for test in "$(dirname "$0")"/*_test; do
	echo "# ${test##*/}"
	"$test" || status=1
done
exit $status
