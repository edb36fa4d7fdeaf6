#include "run/automatic_interval.h"

#include "methods/method_common.h"
#include "reliability/young_daly.h"

#include <math.h>

/* A few checkpoints are enough to time one. An s-step method takes s times as many iterations. */
enum { PROBE_INTERVAL = 4, PROBE_ITERATIONS = 14 };

static bool choose_interval(Problem *problem, Network *network, EsrSettings *settings, GError **error)
{
  const int32_t stride = method_stride(settings->method);
  EsrSettings brief = scenario_limit_iterations(problem->scenario, *settings, PROBE_ITERATIONS * stride);
  brief.interval = PROBE_INTERVAL * stride;
  Platform *platform = problem->scenario->platform;
  NoiseTrace *noise = g_steal_pointer(&platform->noise); /* in so few iterations, it would drown that cost */
  g_autoptr(Solves) probe = solves_run(problem, network, brief, false, false, NULL, error);
  platform->noise = noise;
  if (!probe)
    return false;
  const int32_t iterations = probe->solution->facts.result.iterations, stores = (iterations - 1) / brief.interval;
  if (stores > 0) {
    const double cost = fmax(probe->undisturbed->time - probe->reference->time, 0) / stores;
    settings->interval = best_interval(cost, job_mtbf(problem->scenario), probe->reference->time / iterations);
    settings->interval = method_whole_steps(settings->method, settings->interval);
  }
  return true;
}

Solves *solves_run_with_interval(Problem *problem, Network *network, EsrSettings settings, bool disturbed, FILE *trace,
                                 GError **error)
{
  if (problem->scenario->automatic_interval && !choose_interval(problem, network, &settings, error))
    return NULL;
  return solves_run(problem, network, settings, problem->scenario->full, disturbed, trace, error);
}
