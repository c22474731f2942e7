/* SPDX-License-Identifier: GPL-2.0-only */
/* A file that appears whole or not at all. There is one at a time. */
#ifndef CCD_AFE_FILE_H
#define CCD_AFE_FILE_H

#include <stdio.h>

/* Returns a free path to write to, near @path. It is removed if the program ends first. */
const char *file_begin(const char *path);
/* Puts what was written there in the place of @path. */
void file_commit(void);
/* A nameless file on the same disk as @path. Ends the program if @path cannot be written. */
FILE *file_scratch(const char *path);
/* Closes @stream; ends the program, naming the file begun, if a write has failed. */
void file_close(FILE *stream);
/* Removes what has been begun. A signal handler may call this. */
void file_abandon(void);
const char *file_name(void);

#endif
