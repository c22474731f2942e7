// SPDX-License-Identifier: GPL-2.0-only
/* ccd-afe: from a wired board to a calibrated image */

#include <stdio.h>
#include <stdlib.h>

#include "claim.h"
#include "file.h"
#include "options.h"
#include "stream.h"
#include "watch.h"

static void abandon(void)
{
	list_changes();
	file_abandon();
}

int main(int argc, char **argv)
{
	static struct options options;
	struct device *devs;
	int status;

	parse_options(argc, argv, &options);
	devs = find_devices(options.uri, options.device, options.timeout_ms);
	if (options.run != run_info && devs[1].name)
		die_usage("there are several chips; name one, such as %s", devs->link->id);

	if (options.run != run_info)
		refuse_if_busy(devs);

	catch_interrupts(watch_cancel, abandon);
	atexit(undo_changes);
	atexit(stream_close);

	status = options.run(devs, &options);
	if (fflush(stdout) || ferror(stdout))
		die("standard output: %m");

	return status;
}
