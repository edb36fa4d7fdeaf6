/* What a user chooses. Each folder above defines the type of its own choice. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Method Method;
typedef struct PrecondType PrecondType;
typedef struct Strategy Strategy;
typedef struct Placement Placement;

typedef struct {
  const Method *method;
  const PrecondType *preconditioner;
  const Strategy *strategy;
  const Placement *placement;
  double tolerance;
  int32_t max_iterations;
  int32_t iterations; /* exactly so many, in the place of those two; or 0 */
  double omega;
  int32_t steps;  /* s of an s-step method; see settings_settle() */
  int32_t levels; /* of geometric multigrid, if the boxes can be halved so often */
  bool overlap;   /* a product multiplies the local block while its exchange is under way */
  int copies;
  int32_t interval;
  bool checkpoint_to_storage;
  bool lean;       /* checkpoints hold only x and p */
  bool accumulate; /* see settings_accumulate() */
  bool rebalance;  /* lost ranks get no replacement, and the survivors share all rows anew */
  double inner_tolerance;
  int32_t inner_iterations; /* likewise */
  bool inner_incomplete;    /* inner solves use IC(0) blocks instead of exact ones */
} EsrSettings;

static inline int32_t settings_most_iterations(const EsrSettings *settings)
{
  return settings->iterations > 0 ? settings->iterations : settings->max_iterations;
}
