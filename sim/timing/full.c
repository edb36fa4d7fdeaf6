#include "timing/modes.h"

static EsrStatus perform(Endpoint *endpoint)
{
  return step_timer_perform(endpoint->job->driver, endpoint->rank, &endpoint->call);
}

static void on_met(void *job, CallKind kind, const Loss *loss)
{
  if (kind == CALL_POST)
    local_job_address_posts(job);
  else
    local_job_repair(job, loss);
}

static void run_rank(void *job, int rank)
{
  local_job_run_rank(job, rank);
}

Timeline *simulate_full(Network *network, Injector *injector, LocalJob *job, FILE *trace)
{
  StepTimer timer = {.network = network, .hooks = {.met = on_met, .data = job}, .trace = trace};
  job->perform = perform;
  job->driver = &timer;
  Timeline *timeline = step_timer_run(&timer, injector, run_rank);
  job->driver = NULL;
  return timeline;
}
