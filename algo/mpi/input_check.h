/* Checks the caller's input before a solve begins or goes on. Each process describes its own in its ProcessState,
 * and all check the same states, so input that is bad on one process is refused on all. */
#pragma once

#include "mpi/runtime_mpi.h"

/* What the caller has given one process. */
typedef struct {
  EsrSettings settings;
  int32_t rows, all_rows; /* the latter under rebalancing */
  EsrInput input;         /* without its partition */
  double *x;
  bool load_failed, has_loader, insists_on_solve, has_two_preconditioners;
  uint64_t injections, spares; /* hashes */
} CallerInput;

void input_describe(const CallerInput *given, ProcessState *state);
/* Fills in the partition, or holds the states to it if that is `known`, as it always is under rebalancing. `why` gets a
 * sentence on a refusal. */
bool input_check(const CallerInput *given, const MpiRuntime *mpi, int32_t *partition, bool known, char *why,
                 size_t size);
