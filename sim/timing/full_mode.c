#include "timing/modes.h"

typedef struct {
  LocalJob *job;
  Recording *foresight;
  GArray *steps; /* those of the foresight, as far as they were entered */
} Run;

static EsrStatus perform(Endpoint *endpoint)
{
  for (int k = 0; k < endpoint->call.send_count; k++)
    message_pack(&endpoint->call.sends[k], true, endpoint->call.sends[k].data);
  return step_timer_perform(endpoint->job->driver, endpoint->rank, &endpoint->call);
}

static void on_injected(void *data, Disruption disruption)
{
  const Run *run = data;
  if (!run->foresight)
    return;
  const Step *step = recording_peek(run->foresight, &(EsrMark){0});
  g_array_append_val(run->steps, step);
  recording_advance(run->foresight, disruption.loss);
}

static void on_met(void *data, CallKind kind, const Loss *loss)
{
  const Run *run = data;
  if (kind == CALL_POST)
    local_job_address_posts(run->job);
  else
    local_job_repair(run->job, loss);
}

static const Step *recorded(void *run, int64_t step)
{
  return g_array_index(((const Run *)run)->steps, const Step *, step);
}

static void run_rank(void *run, int rank)
{
  local_job_run_rank(((const Run *)run)->job, rank);
}

Timeline *simulate_full(Network *network, Injector *injector, LocalJob *job, Recording *foresight, FILE *trace)
{
  g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(const Step *));
  Run run = {job, foresight, steps};
  StepTimer timer = {.network = network, .hooks = {NULL, on_injected, on_met, recorded, &run}, .trace = trace};
  job->perform = perform;
  job->driver = &timer;
  Timeline *timeline = step_timer_run(&timer, injector, run_rank);
  job->driver = NULL;
  return timeline;
}
