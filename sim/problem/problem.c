#include "problem/problem.h"

#include "base/files.h"
#include "base/memory_limit.h"
#include "base/progress_bar.h"
#include "partition/metis_call.h"
#include "partition/partition.h"
#include "partition/row_ordering.h"
#include "precond/precond.h"
#include "problem/load_matrix.h"
#include "problem/matrix_checks.h"
#include "problem/multigrid_checks.h"
#include "problem/problem_skeleton.h"
#include "problem/read_partition_file.h"

#include <math.h>
#include <string.h>

/* Below this, the squares in the solver's norms vanish. */
static const double smallest_scale = 1e-100;
/* A sum this small against its terms is all rounding. */
static const double cancelled = 1e-12;

Problem *problem_new(const Scenario *scenario, bool solving)
{
  Problem *problem = g_new0(Problem, 1);
  problem->scenario = scenario;
  problem->solving = solving;
  memory_expect(footprint_of(scenario, solving).fixed, true);
  return problem;
}

void problem_free(Problem *problem)
{
  g_clear_pointer(&problem->A, sparse_free);
  g_clear_pointer(&problem->preconditioner, sparse_free);
  g_free(problem->b);
  g_free(problem->guess);
  g_free(problem->partition);
  g_free(problem->order);
  g_clear_pointer(&problem->skeleton, skeleton_free);
  g_clear_pointer(&problem->estimates, g_hash_table_unref);
  warnings_clear(&problem->warnings);
  g_free(problem);
}

bool problem_digest(const Config *config, const EsrSettings *settings, GChecksum *checksum, GError **error)
{
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++) {
    const Entry *entry = setting_given(config, key->section, key->name);
    if (!entry || !(key->type == KEY_MATRIX ? key_affects(key, settings) : key->shapes_system))
      continue;
    g_checksum_update(checksum, (const guchar *)key->name, (gssize)strlen(key->name) + 1);
    g_autofree char *path = key->type == KEY_PATH ? entry_path(entry) : NULL;
    if (path)
      file_digest(path, checksum, NULL); /* one that cannot be read is refused where it is needed */
    else if (key->shapes_system)
      g_checksum_update(checksum, (const guchar *)entry->value, -1);
    else if (!digest_matrix(entry, checksum, error))
      return false;
  }
  if (setting_integer(config, "problem", "partition") == PARTITION_METIS)
    metis_digest(checksum);
  return true;
}

static Sparse *load(Problem *problem, const Entry *entry, Request request, GError **error)
{
  Remarks remarks = {problem->warnings, false};
  const Triple repeats = problem->scenario->per_rank ? problem->layout.boxes.count : (Triple){{1, 1, 1}};
  progress_begin("reading");
  Sparse *a = load_matrix(entry, request, repeats.at, &remarks, error);
  progress_end();
  problem->warnings = remarks.warnings;
  problem->unused_rhs |= remarks.has_rhs && !problem->A && !setting_given(problem->scenario->config, "problem", "rhs");
  return a;
}

static bool settle_symmetry(Problem *problem, GError **error)
{
  const Config *config = problem->scenario->config;
  const bool mirror = setting_integer(config, "problem", "mirror") == 1;
  bool *symmetric = &problem->input.symmetric;
  *symmetric = sparse_symmetrize(problem->A, &(Triplet){0});
  const bool triangle = !*symmetric && sparse_is_one_triangle(problem->A);
  if (mirror && triangle) {
    sparse_mirror(problem->A);
    *symmetric = sparse_symmetrize(problem->A, &(Triplet){0});
  } else if (mirror && !*symmetric) {
    return BAD_SETTING(config, "problem", "mirror", error, "the matrix has entries in both triangles");
  } else if (triangle && !setting_given(config, "problem", "mirror")) {
    warnings_add(&problem->warnings, "one-triangle", "[problem] matrix: " ONE_TRIANGLE_ADVICE);
  }
  return true;
}

/* Takes the order, which may be NULL. */
static void reorder(Problem *problem, int32_t *order)
{
  if (!order)
    return;
  g_autoptr(Sparse) old = problem->A;
  problem->A = sparse_reordered(old, order);
  for (int32_t i = 0; i < problem->A->rows; i++)
    order[i] = problem_users_row(problem, order[i]);
  g_free(problem->order);
  problem->order = order;
}

/* The boxes and the file name each row's rank in the user's order. */
static bool partition_as_given(Problem *problem, Partition *partition, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const int32_t rows = problem->A->rows;
  g_autofree int32_t *listed = NULL;
  if (scenario->partitioner == PARTITION_FILE &&
      (listed = partition_file_read(setting_given(scenario->config, "problem", "partition-file"), rows, scenario->ranks,
                                    &problem->warnings, error)) == NULL)
    return false;
  g_autofree int32_t *owner = g_new(int32_t, (size_t)rows);
  for (int32_t i = 0; i < rows; i++) {
    const int32_t row = problem_users_row(problem, i);
    owner[i] = listed ? listed[row] : grid_layout_owner(&problem->layout, row);
  }
  *partition = partition_by_owners(owner, rows, scenario->ranks);
  return true;
}

static bool distribute(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const Config *config = scenario->config;
  Partition partition = {0};
  progress_begin("partitioning");
  if (setting_given(config, "problem", "shuffle"))
    reorder(problem, order_at_random(problem->A->rows, (uint32_t)setting_integer(config, "problem", "shuffle")));
  const bool found = scenario->partitioner >= PARTITION_BOXES
                         ? partition_as_given(problem, &partition, error)
                         : partition_find(problem->A, scenario->partitioner, scenario->ranks, &partition, error);
  reorder(problem, partition.order);
  progress_end();
  problem->input.partition = problem->partition = partition.first;
  problem->input.matrix = sparse_rows(problem->A);
  problem->input.boxes = problem->layout.boxes;
  return found;
}

bool problem_load_pattern(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  if (problem->A || problem->skeleton)
    return true;
  if (!multigrid_check(scenario, error))
    return false;
  if (scenario->skeleton && skeleton_needs_no_matrix(scenario))
    return problem_skeleton_of_grid(problem, error);
  if (scenario->partitioner == PARTITION_BOXES && !grid_layout_read(scenario, &problem->layout, error))
    return false;
  if (scenario->skeleton && !problem_skeleton_check_matrix(problem, error))
    return false;
  problem->A = load(problem, setting_given(scenario->config, "problem", "matrix"),
                    (Request){.footprint = footprint_of(scenario, problem->solving)}, error);
  return problem->A && settle_symmetry(problem, error) && distribute(problem, error) &&
         (!scenario->skeleton || problem_skeleton_of_matrix(problem, error));
}

Rank problem_rank(const Problem *problem, int id)
{
  Rank rank = {.input = problem_input(problem), .id = id};
  rank_locate(&rank);
  return rank;
}

double *problem_restore_order(const Problem *problem, double *vector)
{
  g_autofree int32_t *place = problem->order ? order_invert(problem->order, problem->A->rows) : NULL;
  return place ? vector_reorder(vector, place, problem->A->rows) : vector;
}

/* A refusal names entries, so it is made again in the user's order. */
static bool check_solvable(const Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const Entry *entry = setting_given(scenario->config, "problem", "matrix");
  const bool fine =
      check_matrix(entry, problem->A, problem->input.symmetric, &scenario->settings, problem->order ? NULL : error);
  if (fine || !problem->order)
    return fine;
  g_autofree int32_t *place = order_invert(problem->order, problem->A->rows);
  g_autoptr(Sparse) original = sparse_reordered(problem->A, place);
  return check_matrix(entry, original, problem->input.symmetric, &scenario->settings, error);
}

static double bytes_without_factors(const Problem *problem)
{
  const Sparse *A = problem->A, *P = problem->preconditioner;
  return footprint_bytes(footprint_of(problem->scenario, true), A->rows,
                         (double)(sparse_nonzeros(A) + (P ? sparse_nonzeros(P) : 0)));
}

static bool check_memory(const Problem *problem, GError **error)
{
  memory_expect(bytes_without_factors(problem), true);
  memory_expect(bytes_without_factors(problem) +
                    footprint_of_factors(problem->scenario, problem->A, problem->partition, problem->input.symmetric),
                false);
  return memory_check(error);
}

static bool load_preconditioner(Problem *problem, GError **error)
{
  const Entry *entry = setting_given(problem->scenario->config, "solver", "preconditioner-file");
  Sparse *P = problem->preconditioner =
      load(problem, entry, (Request){.footprint = {bytes_without_factors(problem), 0, 2 * ENTRY_BYTES}}, error);
  if (!P || !check_preconditioner(entry, P, problem->A->rows, error))
    return false;
  if (problem->order) {
    problem->preconditioner = sparse_reordered(P, problem->order);
    sparse_free(P);
  }
  problem->input.preconditioner = sparse_rows(problem->preconditioner);
  return true;
}

/* The sums of a's n rows, or of its n columns if it has one row. */
static double *sums_of(const Sparse *a, int32_t n)
{
  double *sums = g_new0(double, (size_t)n);
  for (int32_t i = 0; i < a->rows; i++)
    for (int64_t k = a->start[i]; k < a->start[i + 1]; k++)
      sums[a->rows == n ? i : a->column[k]] += a->value[k];
  return sums;
}

static double *load_vector(Problem *problem, const Entry *entry, Role role, GError **error)
{
  g_autoptr(Sparse) given = load(problem, entry, (Request){.role = role, .rows = problem->A->rows}, error);
  double *vector = given && check_values(entry, given, error) ? sums_of(given, problem->A->rows) : NULL;
  return vector && problem->order ? vector_reorder(vector, problem->order, problem->A->rows) : vector;
}

static bool rows_sum_to_zero(const Sparse *A, const double *sums)
{
  for (int32_t i = 0; i < A->rows; i++) {
    double size = 0;
    for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
      size += fabs(A->value[k]);
    if (fabs(sums[i]) > cancelled * size)
      return false;
  }
  return true;
}

static bool load_vectors(Problem *problem, GError **error)
{
  const Config *config = problem->scenario->config;
  const Entry *rhs = setting_given(config, "problem", "rhs"), *guess = setting_given(config, "solver", "initial-guess");
  const double *b = problem->b =
      rhs ? load_vector(problem, rhs, ROLE_RHS, error) : sums_of(problem->A, problem->A->rows);
  if (!b || (guess && (problem->guess = load_vector(problem, guess, ROLE_GUESS, error)) == NULL))
    return false;
  if (!rhs && rows_sum_to_zero(problem->A, b))
    return BAD_SETTING(
        config, "problem", "matrix", error,
        "every row sums to zero, so the matrix is singular and b = A·1 vanishes; give a consistent b in [problem] rhs");
  double largest = 0;
  for (int32_t i = 0; i < problem->A->rows; i++)
    largest = fmax(largest, fabs(b[i]));
  if (largest > 0 && largest < smallest_scale)
    return BAD_SETTING(config, "problem", rhs ? "rhs" : "matrix", error,
                       "all of the right-hand side is below %g; scale the system", smallest_scale);
  if (guess && largest == 0)
    return BAD_ENTRY(guess, error, "b is 0, so no other x than 0 can meet a tolerance relative to it; leave this out");
  if (problem->unused_rhs)
    warnings_add(&problem->warnings, "unused-rhs",
                 "[problem] matrix: the file has a right-hand side of its own, but b = A·1 is used; name the same file "
                 "in rhs to use that");
  problem->input.b = b;
  problem->input.guess = problem->guess;
  return true;
}

static bool load_for_solver(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const bool computes = !scenario->skeleton || scenario->settings.iterations == 0 ||
                        scenario->settings.preconditioner->holds == HOLDS_AGGREGATES;
  return check_solvable(problem, error) &&
         (!scenario->settings.preconditioner->needs_input || load_preconditioner(problem, error)) &&
         (!computes || check_memory(problem, error)) && load_vectors(problem, error);
}

bool problem_load(Problem *problem, GError **error)
{
  if (problem->loaded)
    return true;
  problem->loaded = problem_load_pattern(problem, error) && (!problem->A || load_for_solver(problem, error)) &&
                    (!problem->skeleton || problem_skeleton_complete(problem, error));
  if (problem->loaded)
    multigrid_warn_of_levels(problem);
  return problem->loaded;
}
