// SPDX-License-Identifier: GPL-2.0-only
/* vboard-ctl: from inside the virtual board, changes the source, measures and breaks things */

#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#include "../protocol.h"

int main(int argc, char **argv)
{
	char text[VBOARD_CONTROL_SIZE] = "help";
	int fd = open("/dev/vboard", O_RDWR);
	size_t len = argc > 1 ? 0 : 4;
	ssize_t got;
	bool done;

	if (fd < 0) {
		perror("vboard-ctl runs inside the virtual board: /dev/vboard");
		return 1;
	}

	for (int i = 1; i < argc && len < sizeof(text); i++)
		len += snprintf(text + len, sizeof(text) - len, "%s%s", i > 1 ? " " : "", argv[i]);
	if (len >= sizeof(text)) {
		fputs("vboard-ctl: the command is too long\n", stderr);
		return 1;
	}

	done = write(fd, text, len) >= 0;
	got = read(fd, text, sizeof(text));
	fprintf(done ? stdout : stderr, "%s%.*s", done ? "" : "vboard-ctl: ",
		got > 0 ? (int)got : 0, text);

	return !done;
}
