/* The exact factors of an unsymmetric block, from SuiteSparse's KLU. */
#pragma once

#include "linalg/csr.h"
#include "runtime/rank_context.h"

typedef struct Lu Lu;

/* Returns NULL, and sets the rank's fault, if the block is singular. */
Lu *lu_create(Rank *rank, Pool *pool, const Csr *block);
void lu_solve(Lu *lu, const double *in, double *out);
