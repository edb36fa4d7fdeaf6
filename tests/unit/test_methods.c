/* Each solver's iterates against the textbook's, with dense matrices on one process. */
#include "support.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { N = 100, RANKS = 3, STEPS = 6 };
typedef double Dense[N][N];

static struct {
  Dense A, M; /* M holds the preconditioner's inverse if `inverted` */
  bool inverted;
  double b[N];
  int owner[N];
} plain;

static double dot(const double *x, const double *y)
{
  double sum = 0;
  for (int i = 0; i < N; i++)
    sum += x[i] * y[i];
  return sum;
}

static void multiply(Dense a, const double *x, double *y)
{
  for (int i = 0; i < N; i++)
    y[i] = dot(a[i], x);
}

static void add(double *y, double alpha, const double *x)
{
  for (int i = 0; i < N; i++)
    y[i] += alpha * x[i];
}

/* Gauss-Jordan on the first n rows and columns. */
static void solve(int n, Dense a, const double *b, double *x)
{
  static Dense u;
  memcpy(u, a, sizeof u);
  memcpy(x, b, N * sizeof *x);
  for (int k = 0; k < n; k++) {
    for (int i = 0; i < n; i++) {
      const double factor = i == k ? 0 : u[i][k] / u[k][k];
      add(u[i], -factor, u[k]);
      x[i] -= factor * x[k];
    }
  }
  for (int i = 0; i < n; i++)
    x[i] /= u[i][i];
}

static void precondition(const double *r, double *z)
{
  if (plain.inverted)
    multiply(plain.M, r, z);
  else
    solve(N, plain.M, r, z);
}

/* M = L L', where L has the pattern of M's lower triangle. */
static void make_incomplete(void)
{
  static Dense L;
  memset(L, 0, sizeof L);
  for (int i = 0; i < N; i++)
    for (int j = 0; j <= i; j++)
      if (plain.M[i][j] != 0)
        L[i][j] = i == j ? sqrt(plain.M[i][i] - dot(L[i], L[i])) : (plain.M[i][j] - dot(L[i], L[j])) / L[j][j];
  for (int i = 0; i < N; i++)
    multiply(L, L[i], plain.M[i]);
}

/* Adds g g' / g_k for each row k, with A_JJ g = e_k. */
static void make_fsai(void)
{
  static Dense block;
  memset(plain.M, 0, sizeof plain.M);
  for (int k = 0; k < N; k++) {
    int J[N] = {0}, n = 0;
    double e[N] = {0}, g[N];
    for (int j = 0; j <= k; j++)
      if (plain.A[k][j] != 0 || j == k)
        J[n++] = j;
    for (int i = 0; i < n * n; i++)
      block[i / n][i % n] = plain.A[J[i / n]][J[i % n]];
    e[n - 1] = 1;
    solve(n, block, e, g);
    for (int i = 0; i < n * n; i++)
      plain.M[J[i / n]][J[i % n]] += g[i / n] * g[i % n] / g[n - 1];
  }
}

static void set_up(const Problem *problem, const char *preconditioner)
{
  const bool blocks = g_str_has_prefix(preconditioner, "block");
  plain.inverted = g_str_equal(preconditioner, "fsai") || g_str_equal(preconditioner, "inverse-matrix");
  for (int i = 0; i < N; i++) {
    plain.b[i] = problem->b[i];
    plain.owner[i] = (i >= 34) + (i >= 67);
  }
  for (int i = 0; i < N; i++) {
    for (int j = 0; j < N; j++) {
      plain.A[i][j] = sparse_at(problem->A, i, j);
      plain.M[i][j] = i == j || (blocks && plain.owner[i] == plain.owner[j]) ? plain.A[i][j] : 0;
      if (problem->preconditioner || g_str_equal(preconditioner, "none"))
        plain.M[i][j] = problem->preconditioner ? sparse_at(problem->preconditioner, i, j) : i == j;
    }
  }
  if (g_str_equal(preconditioner, "block-ic0"))
    make_incomplete();
  if (g_str_equal(preconditioner, "fsai"))
    make_fsai();
}

/* In exact arithmetic, split preconditioning, pipelining and s-step CG give the same iterates. */
static void cg(double *x)
{
  double r[N], z[N], p[N] = {0}, q[N], rz = 1;
  memcpy(r, plain.b, sizeof r);
  for (int step = 0; step < STEPS; step++) {
    precondition(r, z);
    const double beta = dot(r, z) / rz;
    rz = dot(r, z);
    for (int i = 0; i < N; i++)
      p[i] = z[i] + beta * p[i];
    multiply(plain.A, p, q);
    add(x, rz / dot(p, q), p);
    add(r, -rz / dot(p, q), q);
  }
}

/* Chronopoulos and Gear's method, with its monomial basis and its two small systems. */
static void s_step_cg(double *x, int s)
{
  static Dense P, AP, V, AV, W;
  double r[N], right[N] = {0}, left[N];
  memcpy(r, plain.b, sizeof r);
  for (int done = 0; done < STEPS; done += s) {
    for (int j = 0; j < s; j++) {
      precondition(j == 0 ? r : AV[j - 1], V[j]);
      multiply(plain.A, V[j], AV[j]);
    }
    for (int j = 0; j < s && done > 0; j++) {
      for (int i = 0; i < s; i++)
        right[i] = dot(AP[i], V[j]);
      solve(s, W, right, left);
      for (int i = 0; i < s; i++)
        add(V[j], -left[i], P[i]);
    }
    for (int j = 0; j < s; j++) {
      multiply(plain.A, memcpy(P[j], V[j], sizeof P[j]), AP[j]);
      right[j] = dot(P[j], r);
    }
    for (int k = 0; k < s * s; k++)
      W[k / s][k % s] = dot(P[k / s], AP[k % s]);
    solve(s, W, right, left);
    for (int j = 0; j < s; j++) {
      add(x, left[j], P[j]);
      add(r, -left[j], AP[j]);
    }
  }
}

static void bicgstab(double *x)
{
  double r[N], p[N] = {0}, v[N] = {0}, y[N], t[N], rho = 1, alpha = 1, omega = 1;
  memcpy(r, plain.b, sizeof r);
  for (int step = 0; step < STEPS; step++) {
    const double beta = dot(plain.b, r) / rho * alpha / omega;
    rho = dot(plain.b, r);
    for (int i = 0; i < N; i++)
      p[i] = r[i] + beta * (p[i] - omega * v[i]);
    precondition(p, y);
    multiply(plain.A, y, v);
    alpha = rho / dot(plain.b, v);
    add(x, alpha, y);
    add(r, -alpha, v);
    precondition(r, y);
    multiply(plain.A, y, t);
    omega = dot(t, r) / dot(t, t);
    add(x, omega, y);
    add(r, -omega, t);
  }
}

static void relax(double *x, const char *method)
{
  const double omega = g_str_has_suffix(method, "sor") ? 1.2 : 1;
  const bool in_place = !g_str_equal(method, "jacobi");
  for (int step = 0; step < STEPS; step++) {
    double old[N];
    memcpy(old, x, sizeof old);
    for (int k = 0; k < (g_str_equal(method, "ssor") ? 2 * N : N); k++) {
      const int i = k < N ? k : 2 * N - 1 - k;
      double sum = plain.b[i];
      for (int j = 0; j < N; j++)
        sum -= plain.A[i][j] * (in_place && plain.owner[i] == plain.owner[j] ? x[j] : old[j]);
      x[i] += omega * sum / plain.A[i][i];
    }
  }
}

static const char *const cases[][3] = {{"pcg", "none", "fem2d"},
                                       {"pcg", "jacobi", "fem2d"},
                                       {"pcg", "block-jacobi", "fem2d"},
                                       {"pcg", "block-ic0", "fem2d"},
                                       {"pcg", "fsai", "fem2d"},
                                       {"pcg", "inverse-matrix", "fem2d"},
                                       {"pcg", "matrix", "fem2d"},
                                       {"pipelined-pcg", "none", "fem2d"},
                                       {"pipelined-pcg", "block-jacobi", "fem2d"},
                                       {"pipelined-pcg", "fsai", "fem2d"},
                                       {"pipelined-pcg", "matrix", "fem2d"},
                                       {"s-step-pcg", "none", "fem2d"},
                                       {"s-step-pcg", "block-ic0", "fem2d"},
                                       {"s-step-pcg", "fsai", "fem2d"},
                                       {"s-step-pcg", "matrix", "fem2d"},
                                       {"spcg", "none", "fem2d"},
                                       {"spcg", "jacobi", "fem2d"},
                                       {"spcg", "block-jacobi", "fem2d"},
                                       {"spcg", "block-ic0", "fem2d"},
                                       {"bicgstab", "none", "convection2d"},
                                       {"bicgstab", "block-jacobi", "convection2d"},
                                       {"bicgstab", "block-ic0", "fem2d"},
                                       {"jacobi", "none", "convection2d"},
                                       {"gauss-seidel", "none", "convection2d"},
                                       {"sor", "none", "fem2d"},
                                       {"ssor", "none", "fem2d"}};

START_TEST(iterates_match_the_serial_method)
{
  const char *method = cases[_i][0];
  g_autoptr(GRand) random = g_rand_new_with_seed(2);
  g_autofree char *given = random_matrix(random, N, 40, true, 2);
  g_autoptr(Trial) trial =
      trial_create(NULL,
                   "job.nodes=%d\nresilience.copies=1\nproblem.matrix=%s:10\nsolver.method=%s\n"
                   "solver.preconditioner=%s\nsolver.preconditioner-file=%s\nsolver.max-iterations=%d",
                   RANKS, cases[_i][2], method, cases[_i][1], given, STEPS);
  unlink(given);
  trial_run(trial);
  set_up(trial->problem, cases[_i][1]);
  double expected[N] = {0};
  if (g_str_has_suffix(method, "cg"))
    cg(expected);
  else if (g_str_equal(method, "bicgstab"))
    bicgstab(expected);
  else
    relax(expected, method);
  const double *x = g_bytes_get_data(trial->solution->x, NULL);
  ck_assert_int_eq(trial->solution->facts.result.iterations, STEPS);
  for (int i = 0; i < N; i++)
    ck_assert_double_eq_tol(x[i], expected[i], 1e-10);
}
END_TEST

START_TEST(steps_match_the_published_algorithm)
{
  g_autoptr(Trial) trial =
      trial_create(NULL,
                   "job.nodes=%d\nresilience.copies=1\nproblem.matrix=fem2d:10\nsolver.method=s-step-pcg\n"
                   "solver.preconditioner=jacobi\nsolver.steps=%d\nsolver.iterations=%d",
                   RANKS, _i, STEPS);
  trial_run(trial);
  set_up(trial->problem, "jacobi");
  double expected[N] = {0};
  s_step_cg(expected, _i);
  const double *x = g_bytes_get_data(trial->solution->x, NULL);
  for (int i = 0; i < N; i++)
    ck_assert_double_eq_tol(x[i], expected[i], 1e-9);
}
END_TEST

/* One exact block is the whole matrix, with all the wide panels of a three-dimensional factor. */
START_TEST(one_exact_block_solves_in_one_iteration)
{
  g_autoptr(Trial) trial =
      trial_create(NULL, "job.nodes=1\nresilience.strategy=none\nproblem.matrix=elasticity3d:5\nsolver.method=%s",
                   _i ? "spcg" : "pcg");
  trial_run(trial);
  ck_assert_int_eq(trial->solution->facts.result.iterations, 1);
  ck_assert_double_lt(trial->solution->facts.accuracy.true_residual, 1e-13);
}
END_TEST

/* Away from the boundary, a translation or a constant strains nothing. */
START_TEST(finite_elements_leave_constants_alone)
{
  static const char *const matrices[] = {"fem2d:5x5", "fem3d:5", "elasticity3d:5", "elasticity3d-tet:5"};
  static const int row_lengths[] = {7, 15, 81, 45};
  g_autoptr(Trial) trial = trial_create(NULL, "problem.matrix=%s", matrices[_i]);
  const Sparse *A = trial->problem->A;
  const int32_t centre = A->rows / 2;
  ck_assert_int_eq(A->start[centre + 1] - A->start[centre], row_lengths[_i]);
  ck_assert_double_eq_tol(trial->problem->b[centre], 0, 1e-12);
}
END_TEST

void add_tests(TCase *tests)
{
  tcase_add_loop_test(tests, iterates_match_the_serial_method, 0, G_N_ELEMENTS(cases));
  tcase_add_loop_test(tests, steps_match_the_published_algorithm, 1, 4);
  tcase_add_loop_test(tests, one_exact_block_solves_in_one_iteration, 0, 2);
  tcase_add_loop_test(tests, finite_elements_leave_constants_alone, 0, 4);
}
