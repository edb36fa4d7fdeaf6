#include "matrix/problem.h"

#include "base/files.h"
#include "base/memory.h"
#include "job/choices.h"
#include "matrix/fetch.h"
#include "matrix/footprint.h"
#include "matrix/formats.h"
#include "matrix/generate.h"
#include "methods/solver.h"

#include <math.h>
#include <string.h>

/* Outside this range, the squares in the solver's norms overflow or vanish. */
static const double smallest_scale = 1e-100, largest_scale = 1e100;

Problem *problem_new(const Scenario *scenario)
{
  Problem *problem = g_new0(Problem, 1);
  problem->scenario = scenario;
  return problem;
}

void problem_free(Problem *problem)
{
  g_clear_pointer(&problem->A, sparse_free);
  g_clear_pointer(&problem->preconditioner, sparse_free);
  g_free(problem->b);
  g_free(problem->partition);
  warnings_clear(&problem->warnings);
  g_free(problem);
}

static char *locate(const Entry *entry, GError **error)
{
  if (!g_ascii_strncasecmp(entry->value, COLLECTION_PREFIX, strlen(COLLECTION_PREFIX)))
    return fetch_matrix(entry->value + strlen(COLLECTION_PREFIX), error);
  g_autofree char *path = entry_path(entry);
  if (g_file_test(path, G_FILE_TEST_EXISTS) || !strchr(entry->value, ':'))
    return g_steal_pointer(&path);
  g_autofree char *list = generator_list();
  error_set(error, EXIT_BAD_INPUT, "there is no such file, and no such generator; those are %s", list);
  return NULL;
}

bool problem_digest(const Config *config, const EsrSettings *settings, GChecksum *checksum, GError **error)
{
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++) {
    const Entry *entry = key->type == KEY_MATRIX ? setting_given(config, key->section, key->name) : NULL;
    if (!entry || !key_affects(key, settings))
      continue;
    g_checksum_update(checksum, (const guchar *)key->name, (gssize)strlen(key->name) + 1);
    if (generator_named(entry->value)) {
      g_checksum_update(checksum, (const guchar *)entry->value, -1);
      continue;
    }
    g_autofree char *path = locate(entry, error);
    if (!path || !file_digest(path, checksum, error)) {
      entry_blame(entry, error);
      return false;
    }
  }
  return true;
}

static Sparse *load(const Entry *entry, int32_t vector_rows, Footprint footprint, GError **error)
{
  if (vector_rows == 0 && generator_named(entry->value)) {
    Sparse *a = generate(entry->value, footprint, error);
    entry_blame(entry, error);
    return a;
  }
  g_autofree char *path = locate(entry, error);
  g_autoptr(Source) source = path ? source_open(path, vector_rows > 0, error) : NULL;
  entry_blame(entry, error);
  return source ? matrix_read(source, vector_rows, footprint, error) : NULL;
}

static bool load_matrix(Problem *problem, bool solving, GError **error)
{
  const Scenario *scenario = problem->scenario;
  if (problem->A)
    return true;
  problem->A = load(setting_given(scenario->config, "problem", "matrix"), 0, footprint_of(scenario, solving), error);
  if (!problem->A)
    return false;
  const int32_t n = problem->A->rows, ranks = scenario->ranks;
  problem->partition = g_new(int32_t, (size_t)ranks + 1);
  for (int32_t rank = 0; rank <= ranks; rank++)
    problem->partition[rank] = n / ranks * rank + MIN(rank, n % ranks);
  const bool symmetric = sparse_symmetrize(problem->A, &(Triplet){0});
  problem->input =
      (EsrInput){.partition = problem->partition, .matrix = sparse_rows(problem->A), .symmetric = symmetric};
  return true;
}

bool problem_load_pattern(Problem *problem, GError **error)
{
  return load_matrix(problem, false, error);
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

static bool check_symmetry(const Entry *entry, Sparse *a, const char *why, GError **error)
{
  Triplet t = {0};
  return sparse_symmetrize(a, &t) ||
         BAD_ENTRY(entry, error, "the matrix is not symmetric: entry (%d, %d) is %.10g, but (%d, %d) is %.10g; %s",
                   t.row + 1, t.column + 1, t.value, t.column + 1, t.row + 1, sparse_at(a, t.column, t.row), why);
}

static bool check_values(const Entry *entry, const Sparse *a, GError **error)
{
  if (a->pattern)
    return BAD_ENTRY(entry, error,
                     "this is a pattern file without values, so it cannot be solved; plan and validate "
                     "can use it as the matrix");
  for (int64_t k = 0; k < sparse_nonzeros(a); k++)
    if (fabs(a->value[k]) > largest_scale)
      return BAD_ENTRY(entry, error, "the value %g is beyond %g; scale the system", a->value[k], largest_scale);
  return true;
}

static bool check_diagonal(const Entry *entry, const Sparse *a, bool positive, GError **error)
{
  for (int32_t i = 0; i < a->rows; i++) {
    const double value = sparse_at(a, i, i);
    if (value == 0)
      return BAD_ENTRY(entry, error, "the diagonal entry (%d, %d) is missing or zero%s", i + 1, i + 1,
                       positive ? ", so the matrix is not positive definite" : ", and this solver divides by it");
    if (positive && value < 0)
      return BAD_ENTRY(entry, error,
                       "the diagonal entry (%d, %d) is %g and not positive, so the matrix is not positive "
                       "definite (it is indefinite)",
                       i + 1, i + 1, value);
  }
  return true;
}

static bool check_matrix(Problem *problem, GError **error)
{
  const EsrSettings *settings = &problem->scenario->settings;
  const Entry *entry = setting_given(problem->scenario->config, "problem", "matrix");
  char why[256];
  if (!check_values(entry, problem->A, error) ||
      (!settings_check(settings, problem->input.symmetric, why, sizeof why) &&
       !check_symmetry(entry, problem->A, why, error)))
    return false;
  const bool positive = settings->method->needs_symmetry || settings->preconditioner->needs_symmetry;
  if (!positive && settings->method == &method_bicgstab && settings->preconditioner == &precond_none)
    return true;
  return check_diagonal(entry, problem->A, positive, error);
}

static bool load_preconditioner(Problem *problem, GError **error)
{
  const Entry *entry = setting_given(problem->scenario->config, "solver", "preconditioner-file");
  Sparse *P = problem->preconditioner =
      load(entry, 0, (Footprint){bytes_without_factors(problem), 0, 2 * ENTRY_BYTES}, error);
  if (!P)
    return false;
  if (P->rows != problem->A->rows)
    return BAD_ENTRY(entry, error, "this has %d rows, but the matrix has %d", P->rows, problem->A->rows);
  if (!check_values(entry, P, error) || !check_symmetry(entry, P, "a preconditioner must be symmetric", error) ||
      !check_diagonal(entry, P, true, error))
    return false;
  problem->input.preconditioner = sparse_rows(P);
  return true;
}

static bool load_rhs(Problem *problem, GError **error)
{
  const Config *config = problem->scenario->config;
  const Entry *entry = setting_given(config, "problem", "rhs");
  const int32_t n = problem->A->rows;
  g_autoptr(Sparse) given = entry ? load(entry, n, (Footprint){0}, error) : NULL;
  if (entry && (!given || !check_values(entry, given, error)))
    return false;
  const Sparse *summed = given ? given : problem->A;
  double *b = problem->b = g_new0(double, (size_t)n), largest = 0;
  for (int32_t i = 0; i < summed->rows; i++)
    for (int64_t k = summed->start[i]; k < summed->start[i + 1]; k++)
      b[summed->rows == n ? i : summed->column[k]] += summed->value[k];
  for (int32_t i = 0; i < n; i++)
    largest = fmax(largest, fabs(b[i]));
  if (largest > 0 && largest < smallest_scale)
    return BAD_SETTING(config, "problem", entry ? "rhs" : "matrix", error,
                       "all of the right-hand side is below %g; scale the system", smallest_scale);
  problem->input.b = b;
  return true;
}

bool problem_load(Problem *problem, GError **error)
{
  return problem->input.b ||
         (load_matrix(problem, true, error) && check_matrix(problem, error) &&
          (!problem->scenario->settings.preconditioner->needs_input || load_preconditioner(problem, error)) &&
          check_memory(problem, error) && load_rhs(problem, error));
}
