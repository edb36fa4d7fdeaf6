/* The user's job at the size of one run: its simulation, and the counts behind an estimate that is quick to evaluate.
 */
#pragma once

#include "fit/fit_config.h"
#include "fit/measured_solves.h"
#include "problem/problem.h"

/* Of one iteration, for a mean rank of the node with the most work. */
typedef struct {
  EsrWork work;
  double held;
  double reductions, rounds, messages;
} Workload;

typedef struct {
  MeasuredSolve run; /* its place is not its own */
  Scenario *scenario;
  Problem *problem;
  Workload load;
  double rest; /* what the last simulation took beyond the estimate's terms */
} JobAtSize;

JobAtSize *job_at_size_create(const Config *config, const Result *result, MeasuredSolve run, GError **error);
void job_at_size_free(gpointer data);
/* The seconds of an iteration, on the scenario's platform as it is now. */
double job_at_size_simulate(const JobAtSize *job);
