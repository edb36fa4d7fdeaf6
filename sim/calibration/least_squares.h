/* y = a'x in a few unknowns x, none of which may be negative. */
#pragma once

enum { MOST_UNKNOWNS = 4 };

/* The normal equations. All zero has no points yet, and unknowns that no point uses stay 0. */
typedef struct {
  double aa[MOST_UNKNOWNS][MOST_UNKNOWNS], ay[MOST_UNKNOWNS], yy;
} Squares;

typedef struct {
  double x[MOST_UNKNOWNS];
  double residual; /* the sum of the squares of the errors */
} Fitted;

void squares_add(Squares *squares, const double a[MOST_UNKNOWNS], double y);
Fitted squares_solve(const Squares *squares);
