/* How the MPI library reduces, and what a round costs it, from OSU's and IMB's tables of allreduce. */
#pragma once

#include "fit/fit_config.h"

typedef struct {
  GStrv files; /* each may end in @NODES */
  int32_t ranks_per_node;
  int32_t nodes; /* for a table of OSU's, which does not name its processes; or 0 */
} AllreduceFiles;

/* `config` may be NULL, for a fat tree with room for the runs. */
bool fit_allreduce(const Config *config, AllreduceFiles files, Result *result, GError **error);
