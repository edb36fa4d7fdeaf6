#include "step/reduction.h"

#include <math.h>

int doubling_surplus(int members)
{
  int power = 1;
  while (2 * power <= members)
    power *= 2;
  return members - power;
}

void reduction_combine(EsrReduction reduction, double *into, const double *from, int count)
{
  for (int k = 0; k < count; k++)
    into[k] = reduction == ESR_SUM ? into[k] + from[k] : fmax(into[k], from[k]);
}
