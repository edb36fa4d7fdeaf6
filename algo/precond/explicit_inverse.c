/* P = M^-1 as a sparse matrix, given or built by FSAI: the case of the paper's Algorithm 2. */
#include "linalg/vector.h"
#include "precond/precond.h"

static void load(Precond *M, Pool *pool, const EsrRows *rows)
{
  M->matrix = matrix_load(M->A->rank, rows, MATRIX_DEFINITE);
  M->data = vec_new(M->A->rank, pool);
}

static void given_set_up(Precond *M, Pool *pool)
{
  load(M, pool, &M->A->rank->input->preconditioner);
}

static void fsai_set_up(Precond *M, Pool *pool)
{
  Pool *scratch = pool_child(pool);
  const EsrRows rows = fsai_rows(M->A->rank, scratch);
  load(M, pool, &rows);
  pool_destroy(scratch);
}

static EsrStatus apply(Precond *M, const double *r, double *z)
{
  return matrix_multiply(M->matrix, SCOPE_ALL, r, z);
}

static EsrStatus recover(Precond *M, const double *z, double *r)
{
  const Rank *rank = M->A->rank;
  double *v = M->data;
  ESR_TRY(matrix_multiply(M->matrix, SCOPE_SURVIVORS_TO_LOST, r, v));
  if (rank_is_lost(rank))
    vec_waxpy(rank, v, -1, v, z);                          /* line 5: v = z_f - P_fs r_s */
  return M->inner->solve_lost_rows(M->matrix, NULL, v, r); /* line 6: P_ff r_f = v       */
}

const PrecondType precond_inverse_matrix = {.name = "inverse-matrix",
                                            .holds = HOLDS_SPARSE_MATRIX,
                                            .needs_input = true,
                                            .set_up = given_set_up,
                                            .apply = apply,
                                            .recover = recover};

const PrecondType precond_fsai = {.name = "fsai",
                                  .holds = HOLDS_SPARSE_MATRIX,
                                  .needs_symmetry = true,
                                  .needs_all_rows = true,
                                  .set_up = fsai_set_up,
                                  .apply = apply,
                                  .recover = recover};
