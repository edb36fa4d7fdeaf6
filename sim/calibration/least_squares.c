#include "calibration/least_squares.h"

#include <math.h>

enum { SWEEPS = 2000 };

void squares_add(Squares *squares, const double a[MOST_UNKNOWNS], double y)
{
  for (int i = 0; i < MOST_UNKNOWNS; i++) {
    for (int j = 0; j < MOST_UNKNOWNS; j++)
      squares->aa[i][j] += a[i] * a[j];
    squares->ay[i] += a[i] * y;
  }
  squares->yy += y * y;
}

static double row_times(const Squares *squares, int i, const double *x)
{
  double sum = 0;
  for (int j = 0; j < MOST_UNKNOWNS; j++)
    sum += squares->aa[i][j] * x[j];
  return sum;
}

/* Projected Gauss-Seidel. */
Fitted squares_solve(const Squares *squares)
{
  Fitted fit = {.residual = squares->yy};
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int i = 0; i < MOST_UNKNOWNS; i++)
      if (squares->aa[i][i] > 0)
        fit.x[i] = fmax(fit.x[i] + (squares->ay[i] - row_times(squares, i, fit.x)) / squares->aa[i][i], 0);
  for (int i = 0; i < MOST_UNKNOWNS; i++)
    fit.residual += fit.x[i] * (row_times(squares, i, fit.x) - 2 * squares->ay[i]);
  return fit;
}
