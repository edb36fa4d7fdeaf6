/* Fortran's formats for numbers, such as (16I5) or (1X,3(1P,E24.16E3)). */
#pragma once

#include "base/list.h"

#include <stdbool.h>

typedef struct {
  enum { EDIT_INTEGER, EDIT_REAL, EDIT_SKIP, EDIT_SCALE } kind;
  int width; /* or the scale factor */
  int decimals;
} Edit;

/* With all repeats spelt out. */
typedef struct {
  LIST(Edit) edits;
  guint again; /* where lines after the first begin: at the last outermost group */
} FortranFormat;

typedef struct {
  int column, width; /* columns count from 0 */
  int decimals;      /* that a number without a point has */
  int scale;         /* the power of ten by which a number without an exponent was multiplied */
} FortranField;

typedef LIST(FortranField) FortranFields;

/* Parses one format in brackets, and moves `text` past it. Returns false for anything but I, F, E, D, G, ES, EN, X, P,
 * the sign controls, BN, groups and repeats. */
bool fortran_format_parse(const char **text, FortranFormat *format);
/* The fields of the first line, or of any later one. */
FortranFields fortran_format_line(const FortranFormat *format, bool first);
