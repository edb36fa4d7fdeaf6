/* A rank's rows of a vector. Each operation charges its work. */
#pragma once

#include "runtime/rank_context.h"

double *vec_new(const Rank *rank, Pool *pool);
void vec_zero(const Rank *rank, double *y);
void vec_copy(const Rank *rank, double *y, const double *x);
/* w = alpha x + y. Here and below, w may be either input. */
void vec_waxpy(const Rank *rank, double *w, double alpha, const double *x, const double *y);
/* The same on n elements that are not a rank's rows. */
void vec_waxpy_uncharged(int64_t n, double *w, double alpha, const double *x, const double *y);
/* The first, and this rank's share of w'w, in one pass. */
double vec_waxpy_square(const Rank *rank, double *w, double alpha, const double *x, const double *y);
/* w = alpha x */
void vec_scale(const Rank *rank, double *w, double alpha, const double *x);
/* w_i = d_i x_i */
void vec_times(const Rank *rank, double *w, const double *d, const double *x);
/* w_i = x_i / d_i */
void vec_over(const Rank *rank, double *w, const double *d, const double *x);
/* This rank's share of x'y. */
double vec_dot(const Rank *rank, const double *x, const double *y);
double vec_dot_uncharged(int32_t n, const double *x, const double *y);
