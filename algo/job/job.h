/* One rank's part in a solve, from set-up to the result. */
#pragma once

#include "methods/solver.h"
#include "resilience/copies.h"

struct Job {
  Rank *rank;
  Solver *solver;     /* NULL until the static data is loaded */
  Copies *copies;     /* what this rank holds for others, if the strategy sends any */
  State snapshots[2]; /* its own earlier states, if the strategy rolls back */
  bool blank;         /* a replacement whose state is not rebuilt yet */
  bool started;       /* the state is whole; otherwise only x is */
  bool unconfirmed;   /* x was rebuilt, or the method drifts: a small r is no proof yet of a small b - A x */
  MissingRows missing;
};

/* Solves A x = b from x = 0, recovering from the failures that the runtime reports. Collective.
 *
 * The caller fills `rank` up to its id. Returns false if this rank was killed: nothing of it is left then, and the
 * caller starts it again with `replacement` set. Otherwise fills `result` and, unless the state was lost, the rank's
 * rows of `x`. */
bool job_run(Rank rank, bool replacement, double *x, EsrResult *result);

/* Reads the static data where it is missing, and tells lost ranks who needs their rows. Collective. */
EsrStatus job_load(Job *job);
