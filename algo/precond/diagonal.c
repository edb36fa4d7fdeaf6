/* M = I, and M = diag(A). */
#include "linalg/vector.h"
#include "precond/precond.h"

#include <math.h>

static EsrStatus none_apply(Precond *M, const double *r, double *z)
{
  vec_copy(M->A->rank, z, r);
  return ESR_OK;
}

static EsrStatus none_recover(Precond *M, const double *z, double *r)
{
  return rank_is_lost(M->A->rank) ? none_apply(M, z, r) : ESR_OK;
}

static void none_split(Precond *M, FactorHalf half, const double *in, double *out)
{
  (void)half;
  vec_copy(M->A->rank, out, in);
}

const PrecondType precond_none = {
    .name = "none", .holds = HOLDS_NOTHING, .apply = none_apply, .recover = none_recover, .split = none_split};

typedef struct {
  double *diagonal, *root;
} Jacobi;

static double diagonal_entry(const Matrix *A, int32_t row)
{
  const int32_t k = csr_find_diagonal(&A->block, row);
  return k < 0 ? 0 : A->block.value[k];
}

static void jacobi_set_up(Precond *M, Pool *pool)
{
  Rank *rank = M->A->rank;
  Jacobi *jacobi = M->data = POOL_NEW(pool, Jacobi, 1);
  *jacobi = (Jacobi){vec_new(rank, pool), vec_new(rank, pool)};
  for (int32_t i = 0; !M->A->cost && i < rank->rows; i++) {
    jacobi->diagonal[i] = diagonal_entry(M->A, i);
    jacobi->root[i] = sqrt(fabs(jacobi->diagonal[i]));
    if (jacobi->diagonal[i] == 0)
      rank_fail(rank, FAULT_SINGULAR_BLOCK, rank->first_row + i);
  }
}

/* A skeleton's diagonal is zero, like all of its vectors. A product is the same work. */
static void divide(const Matrix *A, double *w, const double *d, const double *x)
{
  (A->cost ? vec_times : vec_over)(A->rank, w, d, x);
}

static EsrStatus jacobi_apply(Precond *M, const double *r, double *z)
{
  divide(M->A, z, ((const Jacobi *)M->data)->diagonal, r);
  return ESR_OK;
}

static EsrStatus jacobi_recover(Precond *M, const double *z, double *r)
{
  if (rank_is_lost(M->A->rank))
    vec_times(M->A->rank, r, ((const Jacobi *)M->data)->diagonal, z);
  return ESR_OK;
}

static void jacobi_split(Precond *M, FactorHalf half, const double *in, double *out)
{
  const Jacobi *jacobi = M->data;
  if (half == FACTOR_SOLVE_L || half == FACTOR_SOLVE_LT)
    divide(M->A, out, jacobi->root, in);
  else
    vec_times(M->A->rank, out, jacobi->root, in);
}

const PrecondType precond_jacobi = {.name = "jacobi",
                                    .holds = HOLDS_DIAGONAL,
                                    .set_up = jacobi_set_up,
                                    .apply = jacobi_apply,
                                    .recover = jacobi_recover,
                                    .split = jacobi_split};
