/* The hierarchy of amg against what defines it, on ranks that share no memory. */
#include "support.h"

#include "base/memory_limit.h"
#include "linalg/vector.h"
#include "multigrid/aggregation.h"
#include "precond/precond.h"

#include <math.h>
#include <unistd.h>

typedef struct {
  int levels;
  double galerkin_error, asymmetry, least_energy;
} Findings;

static double *random_vector(const Rank *rank, int32_t seed)
{
  double *v = vec_new(rank, rank->pool);
  for (int32_t i = 0; i < rank->rows; i++)
    v[i] = row_noise(rank->id, seed + 2 * i) - 0.5;
  return v;
}

static double dot(const Rank *rank, const double *x, const double *y)
{
  double sum = vec_dot(rank, x, y);
  rank_reduce(rank, ESR_SUM, &sum, 1);
  return sum;
}

/* Three products with a vector, against one with the matrix that the set-up has multiplied out. */
static double galerkin_error(Level *level)
{
  Level *coarser = level->coarser;
  const double *v = random_vector(&coarser->rank, 0);
  double *fine = vec_new(&level->rank, level->rank.pool);
  matrix_multiply(level->P, SCOPE_ALL, v, fine);
  matrix_multiply(level->A, SCOPE_ALL, fine, level->r);
  matrix_multiply_transposed(level->P, level->r, coarser->b);
  level_residual(coarser, coarser->b, v);
  return sqrt(dot(&coarser->rank, coarser->r, coarser->r) / dot(&coarser->rank, coarser->b, coarser->b));
}

static void examine(void *findings, Rank rank)
{
  rank_locate(&rank);
  rank.pool = pool_create(memory_exhausted, NULL);
  Matrix *A = matrix_load(&rank, &rank.input->matrix, MATRIX_DEFINITE);
  Precond *M = precond_create(rank.settings->preconditioner, A, NULL, rank.pool);
  matrix_connect(A);
  M->type->connect(M);
  Findings own = {.levels = 1};
  for (Level *level = M->levels; level->coarser; level = level->coarser, own.levels++)
    own.galerkin_error += level->P ? galerkin_error(level) : 0;
  const double *u = random_vector(&rank, 0), *v = random_vector(&rank, 1);
  double *Mu = vec_new(&rank, rank.pool), *Mv = vec_new(&rank, rank.pool);
  precond_apply(M, u, Mu);
  precond_apply(M, v, Mv);
  own.least_energy = dot(&rank, u, Mu);
  own.asymmetry = dot(&rank, u, Mv);
  own.asymmetry = fabs(own.asymmetry - dot(&rank, v, Mu)) / own.least_energy;
  if (rank.id == 0)
    *(Findings *)findings = own;
  pool_destroy(rank.pool);
}

static void check(const char *matrix, int nodes, const char *preconditioner, int least_levels)
{
  g_autoptr(Trial) trial = trial_create(NULL,
                                        "problem.matrix=%s\njob.nodes=%d\nsolver.preconditioner=%s\n"
                                        "resilience.strategy=none",
                                        matrix, nodes, preconditioner);
  g_autoptr(LocalJob) job = local_job_create(trial->problem, &trial->scenario->settings);
  Findings findings = {0};
  job->instead = examine;
  job->observer = &findings;
  lockstep_free(lockstep_start(job, 1));
  ck_assert_msg(findings.levels >= least_levels && findings.galerkin_error < 1e-12 && findings.asymmetry < 1e-12 &&
                    findings.least_energy > 0,
                "%s on %d: %d levels, %g, %g, %g", matrix, nodes, findings.levels, findings.galerkin_error,
                findings.asymmetry, findings.least_energy);
}

static const int node_counts[] = {1, 2, 7, 24, 100};

START_TEST(coarse_matrices_are_galerkin_and_the_cycle_is_symmetric)
{
  check("poisson2d:150", node_counts[_i], "amg", 3);
  check("fem3d:14:100", node_counts[_i], "amg", 2);
  check("circuit:5000", node_counts[_i], "amg", 3);
  g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
  g_autofree char *scattered = random_matrix(random, 900, 900, true, 1);
  check(scattered, node_counts[_i], "amg", 2);
  unlink(scattered);
}
END_TEST

START_TEST(the_geometric_cycle_is_symmetric)
{
  check("hpcg:8x16x24\nproblem.size=per-rank", node_counts[_i], "multigrid", 4);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, coarse_matrices_are_galerkin_and_the_cycle_is_symmetric, 0, G_N_ELEMENTS(node_counts));
  tcase_add_loop_test(tests, the_geometric_cycle_is_symmetric, 0, 3);
}
