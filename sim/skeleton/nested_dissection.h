/* How the exact factor of a box grows with it, if it is ordered by nested dissection (George, SIAM J. Numer. Anal. 10,
 * 1973). The box is halved across its longest axis, again and again. Each separator of s unknowns becomes a dense
 * block, so up to constant factors
 *
 *     fill = sum over the separators of s^2,    flops = sum over the separators of s^3.
 *
 * For a cube of n^3 points that gives n^4 and n^6, and for a square n^2 log n and n^3. */
#pragma once

#include "linalg/skeleton.h"

/* The points along each axis, which need not be whole. */
typedef struct {
  double at[3];
} Extent;

typedef struct {
  double fill, flops;
} Dissection;

Dissection dissection_of(Extent box, int unknowns);
/* From the exact factor of one box to that of another. */
FactorCost dissection_scale(FactorCost cost, Extent from, Extent to);
