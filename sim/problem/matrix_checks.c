#include "problem/matrix_checks.h"

#include "job/algorithm_tables.h"
#include "methods/method_common.h"

#include <math.h>

/* Beyond this, the squares in the solver's norms overflow. */
static const double largest_scale = 1e100;

static bool check_symmetry(const Entry *entry, Sparse *a, const char *why, GError **error)
{
  Triplet t = {0};
  return sparse_symmetrize(a, &t) ||
         BAD_ENTRY(entry, error, "the matrix is not symmetric: entry (%d, %d) is %.10g, but (%d, %d) is %.10g; %s",
                   t.row + 1, t.column + 1, t.value, t.column + 1, t.row + 1, sparse_at(a, t.column, t.row), why);
}

bool check_values(const Entry *entry, const Sparse *a, GError **error)
{
  for (int64_t k = 0; k < sparse_nonzeros(a); k++)
    if (fabs(a->value[k]) > largest_scale)
      return BAD_ENTRY(entry, error, "the value %g is beyond %g; scale the system", a->value[k], largest_scale);
  return true;
}

static bool check_has_values(const Entry *entry, const Sparse *a, GError **error)
{
  if (a->pattern)
    return BAD_ENTRY(
        entry, error,
        "this is a pattern file without values, so it cannot be solved; plan and validate can use it as the matrix");
  return check_values(entry, a, error);
}

#define WITHOUT_DIAGONAL_ADVICE "choose method = bicgstab with preconditioner = none"

static bool check_diagonal(const Entry *entry, const Sparse *a, bool positive, GError **error)
{
  int32_t negatives = 0, first = 0;
  for (int32_t i = 0; i < a->rows; i++) {
    const double value = sparse_at(a, i, i);
    if (value == 0)
      return BAD_ENTRY(entry, error, "the diagonal entry (%d, %d) is missing or zero%s", i + 1, i + 1,
                       positive ? ", so the matrix is not positive definite"
                                : ", and this solver divides by it; " WITHOUT_DIAGONAL_ADVICE);
    if (value < 0 && negatives++ == 0)
      first = i;
  }
  if (positive && negatives == a->rows)
    return BAD_ENTRY(
        entry, error,
        "all diagonal entries are negative, so the matrix may be negative definite; change the sign of A and b");
  if (positive && negatives > 0)
    return BAD_ENTRY(
        entry, error,
        "the diagonal entry (%d, %d) is %g and not positive, so the matrix is not positive definite (it is indefinite)",
        first + 1, first + 1, sparse_at(a, first, first));
  return true;
}

bool check_matrix(const Entry *entry, Sparse *A, bool symmetric, const EsrSettings *settings, GError **error)
{
  char why[256];
  if (!check_has_values(entry, A, error))
    return false;
  const bool positive = settings->method->needs_symmetry || settings->preconditioner->needs_symmetry;
  const bool needs_diagonal =
      positive || settings->method->divides_by_diagonal || settings->preconditioner->holds != HOLDS_NOTHING;
  if (settings_check(settings, symmetric, why, sizeof why))
    return !needs_diagonal || check_diagonal(entry, A, positive, error);
  if (sparse_is_one_triangle(A))
    return check_symmetry(entry, A, ONE_TRIANGLE_ADVICE, error);
  const bool lacks_diagonal = needs_diagonal && !check_diagonal(entry, A, false, NULL);
  return check_symmetry(entry, A, lacks_diagonal ? "the diagonal has a zero too, so " WITHOUT_DIAGONAL_ADVICE : why,
                        error);
}

bool check_preconditioner(const Entry *entry, Sparse *P, int32_t rows, GError **error)
{
  if (P->rows != rows)
    return BAD_ENTRY(entry, error, "this has %d rows, but the matrix has %d", P->rows, rows);
  return check_has_values(entry, P, error) && check_symmetry(entry, P, "a preconditioner must be symmetric", error) &&
         check_diagonal(entry, P, true, error);
}
