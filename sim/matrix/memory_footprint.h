/* The memory that a job will take, known before it is taken. */
#pragma once

#include "matrix/sparse.h"
#include "scenario/scenario.h"

/* The bytes for a matrix of some size. */
typedef struct {
  double fixed, per_row, per_entry;
} Footprint;

static inline double footprint_bytes(Footprint footprint, double rows, double entries)
{
  return footprint.fixed + footprint.per_row * rows + footprint.per_entry * entries;
}

/* For the plan alone, or for the solve without its factors. */
Footprint footprint_of(const Scenario *scenario, bool solving);
/* All the bytes of a skeleton whose ranks each exchange with about so many others. */
double footprint_of_skeleton(const Scenario *scenario, int peers, bool solving);
/* The bytes of all ranks' factors, judged from the ordering of one block. */
double footprint_of_factors(const Scenario *scenario, const Sparse *A, const int32_t *partition, bool symmetric);
