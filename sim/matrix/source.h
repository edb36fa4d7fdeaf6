/* The bytes or lines of a file, whether it is plain, compressed, in an archive, or UTF-16. */
#pragma once

#include "base/error.h"

typedef struct Source Source;

/* In an archive, opens the matrix NAME, or the right-hand side NAME_b if `vector` is set. */
Source *source_open(const char *path, bool vector, GError **error);
/* The bytes must outlive the source. */
Source *source_from_memory(const void *bytes, size_t size, GError **error);
void source_close(Source *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_close)

/* The unpacked size, or -1 if it is not known in advance. */
int64_t source_size(const Source *source);
/* Looks at up to `size` bytes without taking them. Returns how many there are. */
size_t source_peek(Source *source, size_t size, const char **bytes);
/* These give NULL at the end. The result lasts until the next call. */
const char *source_take(Source *source, size_t size);
char *source_line(Source *source);

/* Bad input at the current line. Damage that ended the data early is reported instead, being the real cause. */
void source_error(const Source *source, GError **error, const char *format, ...) G_GNUC_PRINTF(3, 4);
#define BAD_SOURCE(...) (source_error(__VA_ARGS__), false)
/* Reads to the end, where a compressed file has its checksum. */
bool source_finish(Source *source, GError **error);
