#include "problem/read_partition_file.h"

#include "matrix_formats/input_stream.h"

#include <math.h>
#include <string.h>

/* NumPy saves whole numbers as 3.000000000000000000e+00. */
static bool read_rank(const Source *source, const char *line, int32_t ranks, int32_t *rank, GError **error)
{
  char *end = NULL;
  const double number = g_ascii_strtod(line, &end);
  if (*end || number != floor(number) || number < 0)
    return BAD_SOURCE(source, error, "a line must hold one rank, as a whole number from 0, and not '%.40s'", line);
  if (number >= ranks)
    return BAD_SOURCE(source, error, "this names rank %.0f, but the job has the ranks 0 to %d%s", number, ranks - 1,
                      number == ranks ? "; if the file counts from 1, subtract 1 on each line" : "");
  *rank = (int32_t)number;
  return true;
}

static bool read_ranks(Source *source, int32_t rows, int32_t ranks, int32_t *owner, GError **error)
{
  int32_t count = 0;
  for (char *line = NULL; (line = source_line(source)) != NULL;) {
    line[strcspn(line, "#%")] = '\0';
    line = g_strstrip(line);
    if (*line && count == rows)
      return BAD_SOURCE(source, error, "this is one rank more than the matrix's %d rows need", rows);
    if (count == 0 && rows > ranks && g_ascii_strtod(line, NULL) == rows)
      return BAD_SOURCE(source, error, "this is the number of rows; the file must have only the rank of each row");
    if (*line && !read_rank(source, line, ranks, &owner[count++], error))
      return false;
  }
  if (count < rows)
    return BAD_SOURCE(source, error, "the file ends after the ranks of %d rows, but the matrix has %d", count, rows);
  return source_finish(source, error);
}

static bool check_is_text(Source *source, GError **error)
{
  const char *head = NULL;
  const size_t size = source_peek(source, 64, &head);
  return size == 0 || !memchr(head, '\0', size) ||
         BAD_SOURCE(source, error, "this is no text; a partition is read as text, with one rank on a line");
}

static void warn_of_empty_ranks(const int32_t *owner, int32_t rows, int32_t ranks, Warnings *warnings)
{
  g_autofree bool *has_rows = g_new0(bool, (size_t)ranks);
  int32_t parts = 0;
  for (int32_t i = 0; i < rows; i++) {
    parts += !has_rows[owner[i]];
    has_rows[owner[i]] = true;
  }
  if (parts < ranks)
    warnings_add(warnings, "empty-ranks",
                 "[problem] partition-file: the file has %d part%s for the job's %d ranks, so the others get no rows",
                 parts, parts == 1 ? "" : "s", ranks);
}

int32_t *partition_file_read(const Entry *entry, int32_t rows, int32_t ranks, Warnings *warnings, GError **error)
{
  g_autofree char *path = entry_path(entry);
  g_autoptr(Source) source = source_open(path, error);
  entry_blame(entry, error);
  if (source && source_is_archive(source))
    source_next_member(source);
  g_autofree int32_t *owner = g_new0(int32_t, (size_t)rows);
  if (source && !check_is_text(source, error))
    return NULL;
  if (!source || !read_ranks(source, rows, ranks, owner, error))
    return NULL;
  warn_of_empty_ranks(owner, rows, ranks, warnings);
  return g_steal_pointer(&owner);
}
