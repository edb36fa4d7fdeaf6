/* Files that appear whole or not at all. */
#pragma once

#include "base/error.h"

#include <stdio.h>

/* Opens an input file. Its absence is bad input. Returns -1 on error. */
int file_open(const char *path, GError **error);
GBytes *file_read(const char *path, size_t limit, GError **error);
/* A file by itself, or a folder's files in the order of their names, without the hidden ones. */
GPtrArray *file_list(const char *path, GError **error);
bool file_digest(const char *path, GChecksum *checksum, GError **error);
bool file_write(const char *path, const char *text, GError **error);
bool file_write_in(const char *directory, const char *name, const char *text, GError **error);
bool directory_make(const char *path, GError **error);
/* A folder under $XDG_CACHE_HOME/esrsim. */
char *cache_directory(const char *name);
/* Waits for an exclusive lock, which closing the result ends. Returns -1 where there can be none. */
int file_lock(const char *path);

/* A file that is written under another name until it is committed. Devices and pipes are written directly. */
typedef struct {
  FILE *stream;
  char *path, *temporary;
} Draft;

Draft *draft_open(const char *path, GError **error);
bool draft_commit(Draft *draft, GError **error);
/* Removes what was not committed. */
void draft_free(Draft *draft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Draft, draft_free)
