/* The set-up of smoothed aggregation (Vaněk, Mandel and Brezina, 1996), one level at a time:
 *
 *     P = (I - 4 / (3 rho) D^-1 A) T,    A_coarse = P' A P,
 *
 * where D is the diagonal of A, rho is the spectral radius of D^-1 A, and column j of T is a smooth vector on aggregate
 * j and 0 elsewhere. */
#pragma once

#include "multigrid/level.h"

/* Gives a level whose matrix is connected and measured its factor. Unless it is the last, it also gets P and a coarser
 * level, whose matrix is neither. Collective. */
EsrStatus smoothed_aggregation_coarsen(Level *level);
