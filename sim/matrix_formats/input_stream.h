/* The bytes or lines of a file, whether it is plain, compressed, in an archive, or UTF-16. */
#pragma once

#include "base/error.h"

typedef struct Source Source;

/* A file that is no archive can be read at once. In an archive, go to a member first. */
Source *source_open(const char *path, GError **error);
/* The bytes must outlive the source. */
Source *source_from_memory(const void *bytes, size_t size, GError **error);
void source_close(Source *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_close)

bool source_is_archive(const Source *source);
/* Goes on to the next file in an archive and returns its name, or NULL at the end. Hidden files are passed over. */
const char *source_next_member(Source *source);
/* Goes back to a member that was passed. Returns false if the file cannot be read a second time. */
bool source_return_to(Source *source, const char *member);
/* The names of the members so far: after source_finish(), all. */
const GPtrArray *source_members(const Source *source);
/* The file's path if it holds just these bytes, and otherwise NULL. */
const char *source_plain_path(const Source *source);

/* The unpacked size, or -1 if it is not known in advance. */
int64_t source_size(const Source *source);
/* Looks at up to `size` bytes without taking them. Returns how many there are. */
size_t source_peek(Source *source, size_t size, const char **bytes);
/* These give NULL at the end. The result lasts until the next call. */
const char *source_take(Source *source, size_t size);
char *source_line(Source *source);
/* The number of the last line that was taken. */
int64_t source_line_number(const Source *source);

/* Bad input at the current line. Damage that ended the data early is reported instead, being the real cause. */
void source_error(const Source *source, GError **error, const char *format, ...) G_GNUC_PRINTF(3, 4);
#define BAD_SOURCE(...) (source_error(__VA_ARGS__), false)
/* Reads to the end, which verifies every checksum. */
bool source_finish(Source *source, GError **error);
