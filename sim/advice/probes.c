#include "advice/probes.h"

#include "advice/measure_costs.h"
#include "advice/victims.h"
#include "base/workers.h"
#include "resilience/strategy.h"

#include <errno.h>
#include <sys/mman.h>

typedef enum { PROBE_BASELINE, PROBE_PACE, PROBE_DETOUR, PROBE_EXTRA, PROBE_COSTS } ProbeKind;

typedef struct {
  ProbeKind kind;
  guint candidate;
  const FailureClass *failure;
  int pattern;
} Probe;

/* Workers write here, each to members of its own. */
typedef struct {
  Baseline baseline;
  Costs costs[];
} Readings;

typedef struct {
  BaseScenario *base;
  const GPtrArray *candidates;
  LIST(Probe) probes;
  Readings *readings;
} Round;

static bool probe_costs(const Candidate *candidate, CostSetup setup, Costs *costs, GError **error)
{
  NodeSet victims[TIMED_LOSSES];
  for (int k = 0; k < TIMED_LOSSES; k++)
    victims[k] = node_set_make(setup.scenario->nodes);
  victims_choose(candidate, victims);
  const bool measured = measure_costs(setup, &candidate->base->coupling, victims, costs, error);
  for (int k = 0; k < TIMED_LOSSES; k++)
    node_set_clear(&victims[k]);
  return measured;
}

static bool probe_pace(CostSetup setup, const Coupling *coupling, double *slowdown, GError **error)
{
  g_auto(NodeSet) one = node_set_make(setup.scenario->nodes);
  node_set_add(&one, one.job / 2);
  Costs costs = {0};
  const bool measured = measure_costs(setup, coupling, (NodeSet[TIMED_LOSSES]){one}, &costs, error);
  *slowdown = measured ? costs.slowdown : 1;
  return measured;
}

static bool work(void *data, guint task, GError **error)
{
  const Round *round = data;
  const Probe probe = round->probes.at[task];
  const Candidate *candidate = probe.kind > PROBE_DETOUR ? round->candidates->pdata[probe.candidate] : NULL;
  const CostSetup setup = {candidate ? scenario_create(candidate->config, error) : round->base->scenario,
                           round->base->problem};
  if (!setup.scenario)
    return false;
  setup.problem->scenario = setup.scenario;
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    setup.scenario->random.mtbf[kind] = 0;
  if (probe.kind == PROBE_PACE)
    return probe_pace(setup, &round->base->coupling, &round->readings->baseline.slowdown, error);
  if (!candidate)
    return probe.failure
               ? measure_detour(setup, probe.failure, &round->readings->baseline.detour[probe.failure->kind], error)
               : measure_baseline(setup, &round->readings->baseline, error);
  Costs *costs = &round->readings->costs[probe.candidate];
  if (probe.kind == PROBE_COSTS)
    return probe_costs(candidate, setup, costs, error);
  return measure_extra(setup, loss_pattern(probe.pattern), &costs->extra[probe.pattern], error);
}

static bool failed(void *data, guint task, const char *message, int status, GError **error)
{
  const Round *round = data;
  const Probe probe = round->probes.at[task];
  if (probe.kind == PROBE_BASELINE || status == EXIT_INTERNAL) {
    error_set(error, (ExitStatus)status, "%s", message);
    return false;
  }
  Candidate *candidate = probe.kind > PROBE_DETOUR ? round->candidates->pdata[probe.candidate] : NULL;
  if (candidate && (!candidate->refusal || probe.kind == PROBE_COSTS)) {
    g_free(candidate->refusal);
    candidate->refusal = g_strdup(message);
  }
  return true;
}

static void probe_base(Round *round)
{
  const FailureClasses *classes = round->base->classes;
  *LIST_ADD(round->probes) = (Probe){.kind = PROBE_BASELINE};
  *LIST_ADD(round->probes) = (Probe){.kind = PROBE_PACE};
  for (Failing kind = FAILING_SWITCH; kind <= FAILING_CABLE; kind++) {
    const FailureClass *likeliest = NULL;
    for (const FailureClass *failure = classes->failures.at; failure < classes->failures.at + classes->failures.count;
         failure++)
      if (failure->kind == kind && failure->size + failure->spares == 0 &&
          (!likeliest || failure->rate > likeliest->rate))
        likeliest = failure;
    if (likeliest)
      *LIST_ADD(round->probes) = (Probe){PROBE_DETOUR, .failure = likeliest};
  }
}

static void probe_candidates(Round *round)
{
  for (guint k = 0; k < round->candidates->len; k++) {
    const Strategy *strategy = ((const Candidate *)round->candidates->pdata[k])->solver.strategy;
    for (int pattern = 0; strategy == &strategy_interpolate && pattern < LOSS_PATTERNS; pattern++)
      *LIST_ADD(round->probes) = (Probe){PROBE_EXTRA, k, .pattern = pattern};
    if (strategy->recover)
      *LIST_ADD(round->probes) = (Probe){PROBE_COSTS, .candidate = k};
  }
}

bool probes_run(BaseScenario *base, const GPtrArray *candidates, int jobs, GError **error)
{
  const size_t bytes = sizeof(Readings) + candidates->len * sizeof(Costs);
  Round round = {base, candidates, {0}, mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)};
  if (round.readings == MAP_FAILED)
    return FAILED(error, "cannot share memory with the workers: %s", g_strerror(errno));
  round.readings->baseline = base->baseline;
  if (base->baseline.iterations == 0)
    probe_base(&round);
  probe_candidates(&round);
  const bool done =
      workers_run(&(Tasks){"measuring", "simulation", round.probes.count, work, failed, &round}, jobs, error);
  base->baseline = round.readings->baseline;
  for (guint k = 0; done && k < candidates->len; k++) {
    Candidate *candidate = candidates->pdata[k];
    candidate->costs = round.readings->costs[k];
    if (!candidate->refusal)
      candidate->estimate = candidate_estimate(candidate, 1, false);
  }
  munmap(round.readings, bytes);
  g_free(round.probes.at);
  return done;
}
