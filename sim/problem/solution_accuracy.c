#include "problem/solution_accuracy.h"

#include <float.h>
#include <math.h>

static double ratio_of_norms(double squares, double reference_squares)
{
  return sqrt(reference_squares > 0 ? squares / reference_squares : squares);
}

Accuracy accuracy_of(const Problem *problem, const double *x)
{
  if (!x)
    return (Accuracy){NAN, NAN, NAN, NAN};
  const Sparse *A = problem->A;
  double rr = 0, bb = 0, scaled_rr = 0, scaled_bb = 0, sizes = 0, error = 0;
  for (int32_t i = 0; i < A->rows; i++) {
    double product = 0, size = 0, largest = 0;
    for (int64_t k = A->start[i]; k < A->start[i + 1]; k++) {
      product += A->value[k] * x[A->column[k]];
      size += fabs(A->value[k] * x[A->column[k]]);
      largest = MAX(largest, fabs(A->value[k]));
    }
    const double b = problem->b[i], r = b - product, scale = largest > 0 ? 1 / largest : 0;
    rr += r * r;
    bb += b * b;
    scaled_rr += (r * scale) * (r * scale);
    scaled_bb += (b * scale) * (b * scale);
    sizes += size * size;
    error = isnan(error) || fabs(x[i] - 1) <= error ? error : fabs(x[i] - 1);
  }
  const bool known = !setting_given(problem->scenario->config, "problem", "rhs");
  return (Accuracy){ratio_of_norms(rr, bb), ratio_of_norms(scaled_rr, scaled_bb),
                    DBL_EPSILON / 2 * ratio_of_norms(sizes, bb), known ? error : NAN};
}
