/* What the readers of the formats share. */
#pragma once

#include "matrix_formats/detect_format.h"

#include <inttypes.h>

typedef struct {
  Source *source;
  Request request;
  Remarks *remarks;
  Triplets triplets;
  int64_t columns; /* as declared; of a vector's several, only the first is kept */
  int triangles;   /* which ones entries were seen in: 1 lower, 2 upper */
} Reading;

/* "matrix", "right-hand side" or "initial guess". */
const char *reading_subject(const Reading *reading);
/* Checks a header, before anything is allocated. Each entry takes at least `entry_bytes` of the file. */
bool reading_declare(Reading *reading, int64_t rows, int64_t columns, int64_t entries, int entry_bytes, GError **error);
/* Indices count from 1. */
bool reading_add(Reading *reading, int64_t row, int64_t column, double value, GError **error);
/* A whole word as a number. Also takes Fortran's 1.5D+04 and 1.5+4. */
bool parse_real(const char *word, double *value);

#define BAD_COMPLEX(reading, error)                                                             \
  BAD_SOURCE((reading)->source, (error), "the %s is complex, and only real ones can be solved", \
             reading_subject(reading))

/* Each format looks at the first bytes, which end in a NUL, and then reads from the start. */
typedef struct {
  bool (*recognise)(const char *head, size_t size);
  bool (*read)(Reading *reading, GError **error);
  bool has_variables;
} Format;

extern const Format format_matlab, format_npy, format_petsc, format_matrix_market, format_harwell_boeing;
/* Numbers without a header. */
bool read_plain_column(Reading *reading, GError **error);
/* An archive of .npy files, which stands at its first. */
bool read_npz(Reading *reading, GError **error);

/* Whether a line near the start of a text matches, in any letter case and with any line ends. */
bool head_has_line(const char *head, const char *pattern);
