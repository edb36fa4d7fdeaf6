/* What a solver needs of its matrices. An error names the entry that gave the matrix. */
#pragma once

#include "config/parse_key_values.h"
#include "matrix/sparse.h"

#define ONE_TRIANGLE_ADVICE \
  "only one triangle is stored; if it stands for a symmetric matrix, set [problem] mirror = on"

bool check_values(const Entry *entry, const Sparse *a, GError **error);
/* `symmetric` is what sparse_symmetrize() found. */
bool check_matrix(const Entry *entry, Sparse *A, bool symmetric, const EsrSettings *settings, GError **error);
bool check_preconditioner(const Entry *entry, Sparse *P, int32_t rows, GError **error);
