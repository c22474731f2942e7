# SPDX-License-Identifier: GPL-2.0-only
# Takes the shell examples out of the README and the manual's pages, into the directory "into".
#
# Before each example stands a comment that says where it runs:
#
#	.. example: board VBOARD_OPTION...	in one shell on the virtual board
#	.. example: more			in the same shell as the one before it
#	.. example: host			in a built checkout
#	.. example: elsewhere			it needs real hardware, or another test runs it
#
# PAGE-LINE.sh gets the commands, and PAGE-LINE.where the comment. A command in any other block
# is an error.

function complain(text) {
	printf "%s:%d: %s\n", FILENAME, FNR, text
	failed = 1
}

FNR == 1 {
	page = FILENAME
	sub(/.*\//, "", page)
	markdown = page ~ /\.md$/
	state = ""
}

/^(\.\.|<!--) example: / {
	where = $0
	sub(/^[^:]*: /, "", where)
	sub(/ -->$/, "", where)
	if (where !~ /^(board|more$|host$|elsewhere$)/)
		complain("no example runs \"" where "\"")
	if (where != "more") {
		file = into "/" page "-" FNR
		print where >(file ".where")
	}
	state = "marked"
	next
}

state == "marked" && /^(```sh|\.\. code-block:: sh)$/ {
	state = "inside"
	next
}

state == "inside" && (markdown ? /^```$/ : /^[^ ]/) {
	state = ""
}

state == "inside" {
	line = $0
	if (!markdown)
		sub(/^   /, "", line)
	print line >(file ".sh")
	next
}

/^(```sh| *\.\. code-block:: sh)$/ || /^   +(make|echo|cat|cd|iio_[a-z]+|ccd-afe|vboard-ctl|build\/vboard) / {
	complain("an example without a comment that says where it runs")
}

END {
	exit failed
}
