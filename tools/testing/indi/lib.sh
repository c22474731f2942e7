# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# What a script needs to drive the INDI driver. It sources this first, in place of ../lib.sh.

# indiserver listens on every address, so the script starts anew where there is only a loopback.
if [ "${CCD_AFE_NAMESPACE:-}" != "$(readlink /proc/self/ns/net)" ]; then
	# shellcheck disable=SC2016
	exec unshare "-$( ((UID)) && echo r)n" bash -ec '
		PATH=$PATH:/usr/sbin:/sbin ip link set lo up
		CCD_AFE_NAMESPACE=$(readlink /proc/self/ns/net) exec bash "$@"' bash "$0" "$@"
fi

# shellcheck source=tools/testing/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

device='CCD AFE'
uri=ip:127.0.0.1
# Seconds after which a wait counts as a hang
patience=${CCD_AFE_PATIENCE:-120}
board='' server=''
export IIOD_REMOTE=127.0.0.1
unset INDICONFIG INDIDEV

# eventually COMMAND...: repeats COMMAND until it succeeds.
eventually() {
	local deadline=$((SECONDS + patience))
	until "$@"; do
		((SECONDS < deadline)) || { echo "never: $*"; return 1; }
		sleep 0.05
	done
}

# The shell that has started a board or a server ends it when it exits.
end_at_exit() {
	if [ "${owner:-}" != $BASHPID ]; then
		owner=$BASHPID own=()
		trap 'end "${own[@]}"; ((BASHPID != $$)) || rm -rf "$scratch"' EXIT
	fi
	own+=("$1")
}

# end PID...
end() {
	local pid kept other
	for pid; do
		{ kill "$pid"; kill -CONT "$pid"; } 2>/dev/null || true
		wait "$pid" 2>/dev/null || true
		kept=()
		for other in "${own[@]}"; do
			[ "$other" = "$pid" ] || kept+=("$other")
		done
		own=("${kept[@]}")
	done
}

# start_board VBOARD_OPTION...: serves a board at $uri, and sets $board.
start_board() {
	rm -f "$scratch"/{commands,answers}
	mkfifo "$scratch/commands"
	: >"$scratch/served"
	[[ " $* " = *' -- '* ]] || set -- "$@" -- sh
	vboard --serve 30431 "$@" 2>>"$scratch/served" >>"$scratch/answers" <>"$scratch/commands" &
	board=$!
	end_at_exit $board
	eventually grep -q '^vboard: ' "$scratch/served"
	grep -q '^vboard: serving' "$scratch/served" || { cat "$scratch/served"; false; }
}

# tell_board COMMANDS: runs them in the chip's directory on the board, and prints their output.
tell_board() {
	: >"$scratch/answers"
	echo "(set -e; cd /sys/bus/iio/devices/iio:device0; $1) 2>&1; echo status \$?" \
		1<>"$scratch/commands"
	eventually grep -q '^status ' "$scratch/answers"
	grep -v '^status ' "$scratch/answers" || true
	grep -q '^status 0' "$scratch/answers"
}

board_says() {
	[ "$(tell_board "$1")" = "$2" ]
}

# start_server [DRIVER]...: runs ours and these, and sets $server. They keep their settings
# in $scratch/home, and what they tell their clients goes to $scratch/messages.
# shellcheck disable=SC2120
start_server() {
	mkdir -p "$scratch/home/.indi"
	HOME=$scratch/home indiserver -r 0 "$build/indi_ccd_afe" "$@" \
		2>"$scratch/server" </dev/null &
	server=$!
	end_at_exit $server
	eventually get CONNECTION.CONNECT >/dev/null 2>&1
	: >"$scratch/messages"
	{ echo '<getProperties version="1.7"/>' >&0; exec cat; } <>/dev/tcp/127.0.0.1/7624 \
		>>"$scratch/messages" &
	end_at_exit $!
	eventually grep -q CONNECTION "$scratch/messages"
}

# get PROPERTY.ELEMENT: prints a value of $device. The element _STATE is the property's state.
get() {
	indi_getprop -1 -t "$patience" "$device.$1"
}

# put 'PROPERTY.ELEMENT=VALUE[;ELEMENT=VALUE]...'...
put() {
	local setting
	for setting; do
		indi_setprop -t "$patience" "$device.$setting"
	done
}

has() {
	[ "$(get "$1")" = "$2" ]
}

# is_true EXPRESSION: waits for one of indi_eval's, in which "." stands for "$device."
is_true() {
	timeout "$patience" indi_eval -w -t 0 "${1//\"./\"$device.}"
}

# await PROPERTY.ELEMENT VALUE
await() {
	eventually has "$@" || { get "$1"; false; }
}

connect() {
	put CONNECTION.CONNECT=On
	await CONNECTION.CONNECT On
}

disconnect() {
	put CONNECTION.DISCONNECT=On
	await CONNECTION.CONNECT Off
}

# receive FILE: sets $receiver to a client that is ready to fetch the next image into FILE.
receive() {
	local file directory
	file=$(realpath "$1")
	directory=$(mktemp -d -p "$scratch")
	(cd "$directory" && indi_getprop -v -t "$patience" "$device.CCD1.CCD1" 2>log >/dev/null &&
		mv "$device".* "$file") &
	receiver=$!
	eventually grep -qs 'enableBLOB' "$directory/log"
}

# expose SECONDS FILE
expose() {
	receive "$2"
	put "CCD_EXPOSURE.CCD_EXPOSURE_VALUE=$1"
	wait $receiver
	await CCD_EXPOSURE._STATE Ok
}

# begin_hour: starts an hour's exposure, and returns when the board has begun it.
begin_hour() {
	put CCD_EXPOSURE.CCD_EXPOSURE_VALUE=3600
	await_hour
}

await_hour() {
	eventually board_says 'cat integration_time capture_running; vboard-ctl sequencer' \
		$'3600.000000000\n1\nwaiting'
}

pass_hour() {
	tell_board 'vboard-ctl hold; for quarter in 1 2 3 4; do vboard-ctl run 900000000; done
		vboard-ctl release'
}

# said PATTERN: the driver gives such a message, or has given it since forget().
said() {
	eventually grep -E "^<message .*$1" "$scratch/messages" ||
		{ grep '^<message' "$scratch/messages"; false; }
}

forget() {
	: >"$scratch/messages"
}

# key FILE KEY: prints a value of a FITS header.
key() {
	head -c 11520 "$1" | fold -b -w 80 |
		LC_ALL=C sed -nE "/^END /,\$d; s/^$2 *= *('([^']*[^' ]) *'|([^ ]+)).*/\\2\\3/p"
}

# keys FILE KEY...: prints them on one line, and numbers in their shortest form.
keys() {
	local name
	for name in "${@:2}"; do
		key "$1" "$name"
	done | awk '{ printf "%s%s", (NR > 1 ? " " : ""), ($0 == $0 + 0 ? $0 + 0 : $0) }'
}

# pixels FILE: prints the samples of a FITS image, one a line.
pixels() {
	local cards planes
	planes=$(key "$1" NAXIS3)
	cards=$(head -c 11520 "$1" | fold -b -w 80 | LC_ALL=C sed -n '/^END  *$/=')
	od -An -v -td2 -w2 --endian=big -j $((80 * (cards + 35 - (cards + 35) % 36))) \
		-N $((2 * $(key "$1" NAXIS1) * $(key "$1" NAXIS2) * ${planes:-1})) "$1" |
		awk '{ print $1 + 32768 }'
}

mean() {
	pixels "$1" | awk '{ sum += $1 } END { print sum / NR }'
}

# near ACTUAL EXPECTED: within one part in a hundred, or one code
near() {
	holds '(actual - expected) ^ 2 <= (1 + expected / 100) ^ 2' actual="$1" expected="$2"
}

# with_board VBOARD_OPTION...: the board for the tests that follow
with_board() {
	[ -z "$board" ] || end "$board"
	start_board "$@"
}

# session COMMAND...: runs it with a connected driver that has no saved settings.
session() {
	rm -rf "${scratch:?}/home"
	start_server
	connect
	"$@"
	disconnect
}

# watch_images: all that the server sends from now on, with the images, goes to $scratch/wire.
watch_images() {
	: >"$scratch/wire"
	{
		echo "<enableBLOB device='$device'>Also</enableBLOB>" >&0
		echo "<getProperties version='1.7' device='$device'/>" >&0
		exec cat
	} <>/dev/tcp/127.0.0.1/7624 >>"$scratch/wire" &
	end_at_exit $!
	eventually grep -q CCD_AFE_BOARD "$scratch/wire"
}

# Prints the states that CCD_EXPOSURE has gone through since watch_images(), and the images.
events() {
	sed -nE 's/^<setBLOBVector.*/image/p
		s/^<setNumberVector .*"CCD_EXPOSURE" state="([A-Za-z]+)".*/\1/p' "$scratch/wire" |
		awk '$0 == "image" || $0 != last; { last = $0 }' | xargs
}

ends_with() {
	[[ $(events) = *"$1" ]]
}

# went EVENTS: waits for the last of them, and there have been no others.
went() {
	eventually ends_with "$1" || true
	same "$(events)" "$1"
}
