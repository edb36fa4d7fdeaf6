#include "advice/measure_costs.h"

#include "plan/exchange_time.h"
#include "resilience/strategy.h"
#include "run/accuracy_warnings.h"
#include "run/automatic_interval.h"
#include "run/engine_choice.h"
#include "run/node_memory.h"
#include "solve/iteration_estimates.h"

#include <math.h>

/* The first loss comes after a stored state, and leaves a whole period that shows the new pace. For an s-step
 * method, all of these count its steps. */
enum { FIRST_LOSS = 4, PACE_FROM = 6, PACE_TO = PACE_FROM + TIMED_PERIOD, NEXT_LOSS = 10, ITERATIONS = 13 };

static Network *start_network(CostSetup setup, GError **error)
{
  Scenario *scenario = setup.scenario;
  scenario->full = scenario->automatic_interval = false;
  scenario->rough = scenario->engine == ENGINE_AUTO;
  scenario->engine = scenario->engine == ENGINE_AUTO ? ENGINE_DIRECT : scenario->engine;
  return network_for(setup.problem, error);
}

static Solves *solve(CostSetup setup, Network **network, GError **error)
{
  const Scenario *scenario = setup.scenario;
  *network = start_network(setup, error);
  return *network ? solves_run_with_interval(setup.problem, *network, scenario->settings, scenario->events->len > 0,
                                             NULL, error)
                  : NULL;
}

bool measure_plain_solve(CostSetup setup, PlainSolve *plain, GError **error)
{
  g_autoptr(Network) network = NULL;
  g_autoptr(Solves) solves = solve(setup, &network, error);
  if (!solves)
    return false;
  const EsrResult *result = &solves->solution->facts.result;
  plain->time = solves->reference->time;
  plain->iterations = result->iterations;
  plain->node_bytes = run_fullest_node(solves).bytes;
  plain->status = solution_status(solves->solution, solves->settings.tolerance);
  if (plain->status == STATUS_BREAKDOWN) {
    error_set(error, EXIT_NOT_CONVERGED, "%s: the plain solve breaks down: %s; esrsim run says more",
              setup.scenario->config->path, fault_describe(result->fault.kind));
    return false;
  }
  return result->iterations > 0 ||
         BAD_INPUT(error, "%s: the plain solve takes no iteration, so none can be timed", setup.scenario->config->path);
}

static int32_t stride_of(const Scenario *scenario)
{
  return method_stride(scenario->settings.method);
}

static Event *add_failure(Scenario *scenario, int32_t iteration)
{
  Event *event = event_new("probe", EVENT_FAIL);
  event->when = WHEN_ITERATION;
  event->at = iteration * stride_of(scenario);
  event->phase = ESR_PHASE_FIRST_REDUCTION;
  g_ptr_array_add(scenario->events, event);
  return event;
}

/* Before that iteration's failure. */
static void repair_nodes(Scenario *scenario, int32_t iteration)
{
  Event *event = add_failure(scenario, iteration);
  event->kind = EVENT_REPAIR;
  event->phase = ESR_PHASE_EXCHANGE;
  for (int32_t node = 0; node < scenario->platform->nodes; node++)
    g_array_append_val(event->vertices, node);
}

/* By the last rank. The first one runs ahead of a slow replacement for several iterations, if messages are eager. */
static double reduced_at(const Timeline *timeline, int32_t iteration)
{
  const GArray *samples = timeline->reductions;
  for (guint k = 0; k < samples->len; k++)
    if (g_array_index(samples, Sample, k).iteration >= iteration * stride_of(timeline->injector->scenario))
      return g_array_index(samples, Sample, k).time;
  return NAN;
}

static double period_of(const Timeline *timeline)
{
  return reduced_at(timeline, PACE_TO) - reduced_at(timeline, PACE_FROM);
}

static double slowdown_of(const Solves *solves)
{
  return period_of(solves->actual) / period_of(solves->undisturbed);
}

/* In so few iterations, noise would drown the differences that are sought. */
static Solves *solve_briefly(CostSetup setup, Network **network, GError **error)
{
  g_clear_pointer(&setup.scenario->platform->noise, noise_trace_free);
  EsrSettings *settings = &setup.scenario->settings;
  settings->tolerance = 1e-100;
  const int32_t iterations = ITERATIONS * stride_of(setup.scenario), period = TIMED_PERIOD * stride_of(setup.scenario);
  *settings = scenario_limit_iterations(setup.scenario, *settings, iterations);
  settings->interval = setup.scenario->automatic_interval ? period : MIN(settings->interval, period);
  g_autoptr(Solves) solves = solve(setup, network, error);
  if (!solves || (isfinite(slowdown_of(solves)) && solves->reference_solution.facts.result.iterations == iterations))
    return g_steal_pointer(&solves);
  const FaultKind fault = solves->solution->facts.result.fault.kind;
  error_set(error, EXIT_BAD_INPUT, "it does not get through the %d iterations that are timed: %s", iterations,
            fault != FAULT_NONE ? fault_describe(fault) : "the system is solved exactly before");
  return NULL;
}

bool measure_detour(CostSetup setup, const FailureClass *failure, double *detour, GError **error)
{
  Event *event = add_failure(setup.scenario, FIRST_LOSS);
  g_array_append_val(failure->kind == FAILING_CABLE ? event->cables : event->vertices, failure->part);
  g_autoptr(Network) network = NULL;
  g_autoptr(Solves) solves = solve_briefly(setup, &network, error);
  *detour = solves ? fmax(slowdown_of(solves) - 1, 0) : 0;
  return solves != NULL;
}

bool measure_period(CostSetup setup, double *period, GError **error)
{
  g_autoptr(Network) network = NULL;
  g_autoptr(Solves) solves = solve_briefly(setup, &network, error);
  *period = solves ? period_of(solves->undisturbed) : 0;
  return solves != NULL;
}

/* A node without rows has no fatal set to show its partner, and takes the next node. */
static int32_t partner_of(const FatalSets *sets, int32_t node, int32_t nodes)
{
  if (sets->first[node] == sets->first[node + 1])
    return (node + 1) % nodes;
  const FatalSet *set = &sets->sets.at[sets->first[node]];
  return set->nodes[set->nodes[0] == node];
}

bool measure_transfer(CostSetup setup, const FatalSets *partners, double bytes, double *time, GError **error)
{
  const Scenario *scenario = setup.scenario;
  g_autoptr(Network) network = start_network(setup, error);
  if (!network)
    return false;
  GArray *flows = g_array_new(FALSE, FALSE, sizeof(Flow));
  for (int32_t node = 0; node < scenario->nodes; node++)
    g_array_append_val(flows, ((Flow){node * scenario->ranks_per_node,
                                      partner_of(partners, node, scenario->nodes) * scenario->ranks_per_node,
                                      (size_t)ceil(bytes), 0}));
  g_auto(ExchangeTime) exchange = exchange_time_of_flows(flows, network);
  *time = exchange.time;
  return true;
}

/* A later loss may be fatal, since the replacements have changed the placement. The earlier ones still count. */
static void note_recoveries(const Solves *solves, const Coupling *coupling, const NodeSet *lost_sets, Costs *costs)
{
  const Injector *injector = solves->actual->injector;
  const double delay = injector->scenario->detection_delay + injector->scenario->respawn_delay;
  for (guint k = 0; k < injector->recoveries->len; k++, lost_sets++) {
    const RecoveryLog *log = &g_array_index(injector->recoveries, RecoveryLog, k);
    if (!log->completed)
      return;
    while (lost_sets->count == 0)
      lost_sets++;
    const double reload =
        fmax(log->time[RECOVERY_DETECTION] + log->time[RECOVERY_RESPAWN] + log->time[RECOVERY_RELOAD] - delay, 0);
    const double time = reload + log->time[RECOVERY_RECONSTRUCTION];
    const int32_t group = coupling_largest(coupling, lost_sets);
    costs->reload = k == 0 ? reload : costs->reload;
    if (k > 0 && group == 1) {
      costs->further = fmax(time - costs->recovery[0], 0) / (lost_sets->count - 1);
    } else {
      costs->nodes[costs->losses] = group;
      costs->recovery[costs->losses++] = time - costs->further * (lost_sets->count - group);
    }
  }
}

bool measure_costs(CostSetup setup, const Coupling *coupling, const NodeSet lost_sets[TIMED_LOSSES], Costs *costs,
                   GError **error)
{
  Scenario *scenario = setup.scenario;
  for (int k = 0, taken = 0; k < TIMED_LOSSES; k++) {
    const int32_t iteration = k == 0 ? FIRST_LOSS : NEXT_LOSS + k - 1;
    if (lost_sets[k].count == 0)
      continue;
    if ((taken += lost_sets[k].count) > scenario_spares(scenario) && k > 0)
      repair_nodes(scenario, iteration);
    Event *event = add_failure(scenario, iteration);
    for (int32_t n = 0; n < lost_sets[k].count; n++)
      g_array_append_val(event->ranks, (int32_t){lost_sets[k].nodes[n] * scenario->ranks_per_node});
  }
  if (scenario->replacement == REPLACE_REQUEUE ||
      (scenario->replacement == REPLACE_SPARE ? scenario_spares(scenario) == 0 : scenario->nodes == 1))
    scenario_set_replacement(scenario, REPLACE_IN_PLACE);
  g_autoptr(Network) network = NULL;
  g_autoptr(Solves) solves = solve_briefly(setup, &network, error);
  if (!solves)
    return false;
  const EsrSettings *settings = &solves->settings;
  const int32_t iterations = ITERATIONS * stride_of(scenario);
  const int32_t stores = strategy_rolls_back(settings->strategy) ? (iterations - 1) / settings->interval : iterations;
  costs->store = fmax(solves->undisturbed->time - solves->reference->time, 0) / stores;
  costs->slowdown = slowdown_of(solves);
  costs->period = period_of(solves->undisturbed);
  costs->node_bytes = run_fullest_node(solves).bytes;
  note_recoveries(solves, coupling, lost_sets, costs);
  return true;
}

bool measure_extra(CostSetup setup, LossPattern pattern, double *extra, GError **error)
{
  if (setup.scenario->settings.rebalance)
    scenario_set_replacement(setup.scenario, REPLACE_IN_PLACE);
  g_autoptr(SampleProblem) sample = setup.problem->skeleton ? sample_for_interpolation(setup.problem) : NULL;
  return interpolation_cost(sample ? &sample->problem : setup.problem, pattern, extra, error);
}
