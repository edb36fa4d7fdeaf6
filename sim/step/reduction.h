/* The order of a reduction, which the arithmetic and its timing share. */
#pragma once

#include "runtime/runtime.h"

/* Reductions go by recursive doubling among a power of two. Of the first 2 * surplus members, the even ones leave their
 * values to the next. */
int doubling_surplus(int members);
void reduction_combine(EsrReduction reduction, double *into, const double *from, int count);
