/* Harwell-Boeing and Rutherford-Boeing: compressed columns in Fortran's fields, and perhaps right-hand sides. */
#include "matrix_formats/fortran_number_reader.h"
#include "matrix_formats/reader_common.h"

#include "base/limits.h"

#include <string.h>

typedef enum { POINTERS, INDICES, VALUES, VECTORS, SECTIONS } Section;

typedef struct {
  Reading *reading;
  size_t indent;
  int64_t declared_lines[SECTIONS], lines[SECTIONS];
  FortranFormat formats[SECTIONS];
  int64_t rows, columns, entries;
  bool pattern;
  int mirror;
  struct {
    bool sparse, with_guess;
    int64_t count, entries;
  } rhs;
} File;

static const char type_line[] = "^[ \\t]*[rcipq][suhzr][ae][ \\t]+[-+]?\\d";

static bool recognise(const char *head, size_t size)
{
  (void)size;
  return head_has_line(head, type_line);
}

static int parse_integers(const char *line, int64_t *values, int most)
{
  int count = 0;
  for (char *end = NULL; line && count < most; line = end) {
    const int64_t value = g_ascii_strtoll(line, &end, 10);
    if (end == line)
      break;
    values[count++] = value;
  }
  return count;
}

/* The title may be anything, or blank, so the line of counts is known by the type that follows it. */
static bool read_sizes(File *file, GError **error)
{
  Source *source = file->reading->source;
  int64_t counts[1 + SECTIONS] = {0}, size[3] = {0};
  int found = 0;
  char *line = fortran_next_line(source);
  for (int before = 0; line && before < 2 && (found < 4 || !recognise(line, 0)); before++) {
    memset(counts, 0, sizeof counts);
    found = parse_integers(line, counts, 1 + SECTIONS);
    line = fortran_next_line(source);
  }
  if (!line || found < 4 || !recognise(line, 0))
    return BAD_SOURCE(source, error, "expected a title, four or five line counts, and then a type like RSA");
  memcpy(file->declared_lines, counts + 1, sizeof file->declared_lines);
  file->indent = strspn(line, " \t");
  g_autofree char *type = g_ascii_strdown(line + file->indent, -1);
  if (parse_integers(type + 3, size, 3) < 3)
    return BAD_SOURCE(source, error, "expected the rows, columns and entries after the type");
  if (type[0] == 'c')
    return BAD_COMPLEX(file->reading, error);
  if (type[2] == 'e')
    return BAD_SOURCE(source, error, "the matrix is given as finite elements; it must be assembled");
  file->pattern = type[0] == 'p' || type[0] == 'q';
  file->mirror = (type[1] == 's' || type[1] == 'h') - (type[1] == 'z');
  file->rows = size[0];
  file->columns = size[1];
  file->entries = size[2];
  return true;
}

static bool read_formats(File *file, GError **error)
{
  Source *source = file->reading->source;
  const char *line = fortran_next_line(source);
  const bool vectors = file->declared_lines[VECTORS] > 0 && file->reading->request.role != ROLE_MATRIX;
  for (Section section = POINTERS; section <= (vectors ? VECTORS : VALUES); section++) {
    const char *format = line ? line + strspn(line, " \t") : "";
    if (section == VALUES && file->pattern && (!vectors || !strchr(format + (*format != '\0'), '(')))
      continue;
    line = format;
    if (!fortran_format_parse(&line, &file->formats[section]))
      return BAD_SOURCE(source, error,
                        "'%.20s' is not understood as a Fortran format of numbers, like (16I5) or (1P,4E20.12)",
                        format);
  }
  if (file->declared_lines[VECTORS] <= 0)
    return true;
  line = fortran_next_line(source);
  g_autofree char *type = g_strchug(g_ascii_strup(line ? line : "", -1));
  int64_t size[2] = {0};
  if (!*type || !strchr("FM", type[0]) || parse_integers(type + strcspn(type, "0123456789"), size, 2) < 1 ||
      size[0] < 1 || size[0] > MAX_ROWS || size[1] < 0 || size[1] > MAX_NONZEROS)
    return BAD_SOURCE(source, error,
                      "the header counts lines of right-hand sides, so expected their type here, like F 1");
  file->rhs.sparse = type[0] == 'M';
  file->rhs.with_guess = type[1] == 'G';
  file->rhs.count = size[0];
  file->rhs.entries = size[1];
  return true;
}

static void end_section(File *file, Section section, const FortranReader *reader)
{
  file->lines[section] += reader->lines;
  if (reader->implied_line > 0)
    warnings_add(&file->reading->remarks->warnings, "implied-point",
                 "line %" PRId64 " has a number without a decimal point, so Fortran's rule places one by the format",
                 reader->implied_line);
}

/* Compressed columns: their lines count towards `sections`, and their entries go to `into` unless that is NULL. */
typedef struct {
  int64_t columns, entries;
  Section sections[3];
  const FortranFormat *values; /* NULL for a pattern */
  Reading *into;
} Columns;

static bool read_indices(File *file, Section format, Section section, int64_t count, int64_t most, Indices *into,
                         GError **error)
{
  g_auto(FortranReader) reader =
      fortran_reader_start(file->reading->source, file->indent, &file->formats[format], count);
  for (int64_t k = 0; k < count; k++)
    if (!fortran_read_index(&reader, most, format == POINTERS ? "column pointer" : "row index", LIST_ADD(*into), error))
      return false;
  end_section(file, section, &reader);
  return true;
}

static bool read_values(File *file, Columns part, Indices start, Indices row, GError **error)
{
  g_auto(FortranReader) reader = {0};
  if (part.values)
    reader = fortran_reader_start(file->reading->source, file->indent, part.values, part.entries);
  for (guint column = 1, k = 0; column < start.count; column++) {
    for (; k < row.count && k + 1 < (guint)start.at[column]; k++) {
      double value = 1;
      if ((part.values && !fortran_read_real(&reader, &value, error)) ||
          (part.into && !reading_add(part.into, row.at[k], column, value, error)))
        return false;
    }
  }
  end_section(file, part.sections[VALUES], &reader);
  return true;
}

static bool check_pointers(const File *file, Columns part, Indices start, GError **error)
{
  for (guint j = 1; j < start.count; j++)
    if (start.at[0] != 1 || start.at[j - 1] > start.at[j] || start.at[start.count - 1] != part.entries + 1)
      return BAD_SOURCE(file->reading->source, error,
                        "the column pointers must rise from 1 to the declared entries + 1");
  return true;
}

static bool read_columns(File *file, Columns part, GError **error)
{
  Indices start = {0}, row = {0};
  const bool read =
      read_indices(file, POINTERS, part.sections[POINTERS], part.columns + 1, part.entries + 1, &start, error) &&
      check_pointers(file, part, start, error) &&
      read_indices(file, INDICES, part.sections[INDICES], part.entries, file->rows, &row, error) &&
      read_values(file, part, start, row, error);
  g_free(start.at);
  g_free(row.at);
  return read;
}

/* With nothing after the matrix, its entries alone show that it was read whole. Otherwise only the counts tell its
 * values from what follows. */
static bool check_lines(const File *file, GError **error)
{
  static const char *const names[] = {"column pointers", "row indices", "values"};
  Source *source = file->reading->source;
  if (file->rhs.count == 0 && fortran_next_line(source))
    return BAD_SOURCE(source, error, "the file has more entries than the %" PRId64 " declared", file->entries);
  for (Section section = POINTERS; section <= VALUES; section++) {
    if (file->lines[section] == file->declared_lines[section])
      continue;
    g_autofree char *cause =
        g_strdup_printf("the header counts %" PRId64 " lines of %s, but by their format they take %" PRId64,
                        file->declared_lines[section], names[section], file->lines[section]);
    if (file->rhs.count > 0)
      return BAD_SOURCE(source, error, "%s", cause);
    warnings_add(&file->reading->remarks->warnings, "line-count", "%s", cause);
  }
  return true;
}

static bool read_full_vectors(File *file, Reading *into, GError **error)
{
  const int64_t count = file->rows * file->rhs.count;
  g_auto(FortranReader) reader =
      fortran_reader_start(file->reading->source, file->indent, &file->formats[VECTORS], count);
  for (int64_t k = 0; k < count; k++) {
    double value = 0;
    if (!fortran_read_real(&reader, &value, error) ||
        (into && !reading_add(into, k % file->rows + 1, k / file->rows + 1, value, error)))
      return false;
  }
  end_section(file, VECTORS, &reader);
  return true;
}

static bool read_vector(File *file, GError **error)
{
  Reading *reading = file->reading, *rhs = reading->request.role == ROLE_RHS ? reading : NULL;
  if (file->rhs.count == 0 || (!rhs && !file->rhs.with_guess))
    return BAD_SOURCE(reading->source, error, "the file holds a matrix, but no %s", reading_subject(reading));
  const Columns sparse = {
      file->rhs.count, file->rhs.entries, {VECTORS, VECTORS, VECTORS}, &file->formats[VECTORS], rhs};
  return reading_declare(reading, file->rows, file->rhs.count, 0, 0, error) &&
         (file->rhs.sparse ? read_columns(file, sparse, error) : read_full_vectors(file, rhs, error)) &&
         (rhs || read_full_vectors(file, reading, error));
}

static bool read_body(File *file, GError **error)
{
  Reading *reading = file->reading;
  /* A vector may also be stored as a matrix of its own. */
  const bool itself = reading->request.role == ROLE_MATRIX || (file->rows != file->columns && file->rhs.count == 0);
  Remarks unwanted = {0};
  Reading passed = {.source = reading->source, .remarks = &unwanted};
  Reading *matrix = itself ? reading : &passed;
  matrix->triplets.pattern = file->pattern;
  matrix->triplets.mirror = file->mirror;
  reading->remarks->has_rhs = file->rhs.count > 0;
  const Columns part = {file->columns,
                        file->entries,
                        {POINTERS, INDICES, VALUES},
                        file->pattern ? NULL : &file->formats[VALUES],
                        itself ? reading : NULL};
  return reading_declare(matrix, file->rows, file->columns, file->entries, 1, error) &&
         read_columns(file, part, error) && check_lines(file, error) && (itself || read_vector(file, error));
}

static bool read_file(Reading *reading, GError **error)
{
  File file = {.reading = reading};
  const bool read = read_sizes(&file, error) && read_formats(&file, error) && read_body(&file, error);
  for (Section section = POINTERS; section < SECTIONS; section++)
    g_free(file.formats[section].edits.at);
  return read;
}

const Format format_harwell_boeing = {recognise, read_file, false};
