/* One Fortran READ: a number of values in a format, from a new line on. */
#pragma once

#include "matrix_formats/fortran_format_parser.h"
#include "matrix_formats/input_stream.h"

typedef struct {
  Source *source;
  size_t indent; /* of the whole file */
  FortranFields first_line, later_lines;
  int64_t left, lines;
  const FortranField *field, *end; /* of the present line */
  const char *line, *rest;         /* `rest` is NULL while the line is in its columns */
  int64_t implied_line;            /* the first whose number took its decimal point from the format, or 0 */
} FortranReader;

FortranReader fortran_reader_start(Source *source, size_t indent, const FortranFormat *format, int64_t count);
void fortran_reader_clear(FortranReader *reader);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FortranReader, fortran_reader_clear)

bool fortran_read_real(FortranReader *reader, double *value, GError **error);
/* From 1 to `most`. */
bool fortran_read_index(FortranReader *reader, int64_t most, const char *what, int32_t *index, GError **error);
/* The next line that is not blank, or NULL. */
char *fortran_next_line(Source *source);
