/* M itself as a sparse matrix. Applying it is a solve on all ranks; the lost residual is one product. */
#include "precond/precond.h"

static void set_up(Precond *M, Pool *pool)
{
  Rank *rank = M->A->rank;
  M->matrix = matrix_load(rank, &rank->input->preconditioner, MATRIX_DEFINITE);
  M->data = M->inner->create(M->matrix, pool);
}

static EsrStatus apply(Precond *M, const double *r, double *z)
{
  return M->inner->solve(M->data, r, z);
}

static EsrStatus recover(Precond *M, const double *z, double *r)
{
  return matrix_multiply(M->matrix, SCOPE_TO_LOST, z, r); /* r_f = (M z)_f */
}

const PrecondType precond_matrix = {.name = "matrix",
                                    .holds = HOLDS_SPARSE_MATRIX,
                                    .needs_inner_solves = true,
                                    .needs_input = true,
                                    .set_up = set_up,
                                    .apply = apply,
                                    .recover = recover};
