/* One rank's part in a solve, from set-up to the result. */
#pragma once

#include "runtime/rank_context.h"

/* Solves A x = b from x0, recovering from the failures that the runtime reports. Collective.
 *
 * The caller fills `rank` up to its id. Returns false if this rank was killed: nothing of it is left then, and the
 * caller starts it again with `replacement` set. Otherwise fills `result` and, unless the state was lost, the rank's
 * rows of `x`, or after rebalancing those that the runtime names. */
bool job_run(Rank rank, bool replacement, double *x, EsrResult *result);
