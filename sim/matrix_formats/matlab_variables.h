/* The variables of a MATLAB file, as a library reads them. This runs in a process of its own that ends right after, so
 * nothing is freed. */
#pragma once

#include "matrix_formats/select_archive_member.h"

#include <stdio.h>

/* Structs are searched for variables to this depth. */
enum { MATLAB_MOST_DEPTH = 3 };

typedef struct {
  void *data;
  int64_t entries; /* -1 if its parts do not fit each other, or do not fit in memory */
  bool complex_values;
} LoadedVariable;

typedef struct {
  /* Lists the numeric variables, and returns the open file. */
  void *(*open)(const char *path, Variables *variables);
  LoadedVariable (*load)(void *file, const Variable *variable);
  /* As Triplets, counted from 0. */
  void (*write_entries)(const void *data, FILE *out);
} MatlabLibrary;

/* For the versions up to 7, and for 7.3. matio reads the latter only as MATLAB itself writes it. */
extern const MatlabLibrary matlab_matio, matlab_hdf5;
