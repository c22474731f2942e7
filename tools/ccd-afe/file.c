// SPDX-License-Identifier: GPL-2.0-only

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "file.h"
#include "util.h"

static char *name, *target, *directory, *part;

void file_abandon(void)
{
	if (directory) {
		unlink(part);
		rmdir(directory);
	}
}

static void discard(void)
{
	char *was = directory;

	if (!was)
		return;

	file_abandon();
	directory = NULL;
	free(part);
	free(was);
}

const char *file_name(void)
{
	return name;
}

const char *file_begin(const char *path)
{
	struct stat old;
	char *template;

	if (!name)
		atexit(discard);
	free(name);
	free(target);
	name = copy(path);

	/* A link stays a link. */
	target = realpath(path, NULL) ?: copy(path);
	if (ends_with(target, "/") || (!stat(target, &old) && !S_ISREG(old.st_mode)))
		die("%s is not a regular file", name);
	if (access(target, W_OK) && errno != ENOENT)
		die("%s: %m", name);

	template = copy(fmt("%s/.ccd-afe-XXXXXX", dirname(strdupa(target))));
	if (!mkdtemp(template))
		die("%s: %m", name);
	part = copy(fmt("%s/part", template));
	directory = template;

	return part;
}

void file_commit(void)
{
	int fd = open(part, O_RDONLY);
	struct stat old;

	check_interrupt();
	if (fd < 0 || (!stat(target, &old) && fchmod(fd, old.st_mode & 0777)) || fsync(fd) ||
	    close(fd) || rename(part, target))
		die("%s: %m", name);
	discard();
}

FILE *file_scratch(const char *path)
{
	FILE *stream = fopen(file_begin(path), "w+e");

	if (!stream)
		die("%s: %m", name);
	discard();

	return stream;
}

void file_close(FILE *stream)
{
	if (ferror(stream) || fclose(stream))
		die("%s: %m", name);
}
