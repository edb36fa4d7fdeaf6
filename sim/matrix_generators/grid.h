/* What a generator is given, and the repeatable random numbers that it may use. */
#pragma once

#include "matrix/sparse.h"

#include <math.h>

/* A box of grid points, x fastest, with zero boundary values around it. A square has size[2] = 1. */
typedef struct {
  int dimensions;
  int32_t size[3];
  double parameter;
} Grid;

/* A number in [0, 1) that depends on nothing but `key`. */
static inline double generator_noise(uint64_t key)
{
  key = (key + 1) * 0x9E3779B97F4A7C15U; /* SplitMix64 */
  key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9U;
  key = (key ^ key >> 27) * 0x94D049BB133111EBU;
  return ldexp((double)((key ^ key >> 31) >> 11), -53);
}
