/* One variable of a MATLAB file, through matio, as a stream of records. */
#pragma once

#include "matrix/reading.h"

#include <stdio.h>

/* After it come `entries` Triplets, counted from 0, unless there is a complaint. */
typedef struct {
  int64_t rows, columns, entries;
  bool has_rhs;
  char complaint[1024];
} MatlabHeader;

void matlab_write_variable(Reading *reading, const char *path, FILE *out);
