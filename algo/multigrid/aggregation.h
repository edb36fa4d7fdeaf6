/* Aggregates of strongly coupled rows, which may reach across ranks.
 *
 * Their roots are a maximal set in which no two are within two steps of each other. Each rank first takes the roots
 * that it can from its inner rows, in their order. The rest are found by random priorities, as by Bell, Dalton and
 * Olson (2012). Every other row joins a neighbour. All functions are collective. */
#pragma once

#include "multigrid/keyed_rows.h"

/* The strong couplings of a rank's rows, with their strengths. Its ghosts are those of the halo. */
typedef struct {
  Csr edges;
  const Halo *halo;
} StrengthGraph;

enum { NO_AGGREGATE = -1 };

/* Fills in the ghosts of a vector that has them after the rank's own rows. */
static inline EsrStatus share_with_ghosts(const Halo *halo, double *vector)
{
  halo_start(halo, SCOPE_ALL, vector, vector + halo->rank->rows);
  return halo_finish(halo);
}

/* In [0, 1), and the same in every run. */
double row_noise(int rank, int32_t row);

/* Lists the rank's roots, in room for all its rows. */
EsrStatus aggregation_find_roots(const StrengthGraph *graph, Pool *pool, int32_t *roots, int32_t *count);
/* `key` has room for the ghosts too. It has the key of each root's aggregate, and gets that of every other row's. A row
 * without strong couplings keeps NO_AGGREGATE. */
EsrStatus aggregation_join(const StrengthGraph *graph, Pool *pool, double *key);
