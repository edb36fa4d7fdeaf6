/* A reduction's time is close to linear in the overhead of a round. So two simulations of each run give the overhead
 * with the least squares of the relative errors, for each of the algorithms. */
#include "fit/fit_allreduce.h"

#include "calibration/record_fitted_keys.h"
#include "direct/engine.h"
#include "fit/read_allreduce.h"

#include <math.h>

enum { WARM_UP = 2, TIMED = 4, LEAF_NODES = 32 };
/* The second algorithm is taken only if it lowers the sum of squares by this much. */
static const double clearly_better = 1e-3;

typedef struct {
  Network *network;
  double began, ended; /* for the last rank */
} Clock;

static void reduce_again_and_again(void *data, int rank)
{
  Clock *clock = data;
  for (int k = 0; k < WARM_UP + TIMED; k++) {
    network_reduce(clock->network, NULL, rank, ESR_SUM, &(double){0}, 1);
    *(k < WARM_UP ? &clock->began : &clock->ended) = network_clock(clock->network);
  }
}

static double simulate(Scenario *scenario, bool node_first, double overhead)
{
  scenario->platform->messaging.node_first = node_first;
  scenario->platform->messaging.round_overhead = overhead;
  g_autoptr(Network) network = network_create(scenario, &engine_direct, NULL);
  Clock clock = {.network = network};
  network_run(network, reduce_again_and_again, &clock);
  return (clock.ended - clock.began) / TIMED;
}

static bool is_of_the_solve(const Entry *entry, const void *unused)
{
  (void)unused;
  return g_str_equal(entry->section, "problem") || g_str_equal(entry->section, "solver");
}

static Scenario *scenario_for(const Config *users, const Result *result, const MeasuredSolve *run, GError **error)
{
  g_autofree char *own = g_strdup_printf("[platform]\ndown = %d,%d\nup = 1,%d\n[resilience]\nstrategy = none\n",
                                         LEAF_NODES, (run->nodes - 1) / LEAF_NODES + 1, LEAF_NODES);
  g_autoptr(Config) base = users ? config_without(users, is_of_the_solve, NULL) : config_parse(run->place, own, NULL);
  g_autoptr(Config) config = fit_config_for(base, result, run->nodes, run->ranks_per_node);
  config_set(config, "problem.matrix", "poisson2d:1", config->path, ".", NULL);
  Scenario *scenario = scenario_create(config, error);
  if (!scenario)
    g_prefix_error(error, "%s: ", run->place);
  return scenario;
}

typedef struct {
  bool node_first;
  double overhead, squares;
} Choice;

static Choice fit_overhead(const GPtrArray *scenarios, MeasuredSolves runs, Choice choice, bool is_free)
{
  double slopes = 0, products = 0, misses = 0;
  for (guint k = 0; k < runs.count; k++) {
    const double step = runs.at[k].seconds / 10,
                 time = simulate(scenarios->pdata[k], choice.node_first, choice.overhead);
    const double slope = is_free ? (simulate(scenarios->pdata[k], choice.node_first, step) - time) / step : 0;
    const double miss = 1 - time / runs.at[k].seconds;
    slopes += slope / runs.at[k].seconds * slope / runs.at[k].seconds;
    products += slope / runs.at[k].seconds * miss;
    misses += miss * miss;
  }
  const double more = slopes > 0 ? fmax(products / slopes, 0) : 0;
  return (Choice){choice.node_first, choice.overhead + more, misses - more * products};
}

static void judge(const GPtrArray *scenarios, MeasuredSolves runs, Choice choice, Result *result)
{
  g_autoptr(GArray) errors = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint k = 0; k < runs.count; k++)
    g_array_append_val(
        errors, (double){simulate(scenarios->pdata[k], choice.node_first, choice.overhead) / runs.at[k].seconds - 1});
  g_autofree char *source = g_strconcat(runs.at[0].place, runs.count > 1 ? " and others" : "", NULL);
  const CurveFit *fit = note_fit(result, "allreduce", source, errors);
  if (fit->worst_error > poor_fit)
    warnings_add(
        &result->warnings, "poor-fit",
        "the model is up to %.0f%% from the allreduces in %s; check their nodes and ranks, and give ping-pongs "
        "--between nodes and --within one",
        100 * fit->worst_error, source);
}

bool fit_allreduce(const Config *config, AllreduceFiles files, Result *result, GError **error)
{
  g_auto(MeasuredSolves) runs = {0};
  for (GStrv file = files.files; *file; file++)
    if (!allreduce_read(*file, files.nodes, &runs, &result->warnings, error))
      return false;
  if (!measured_solves_settle(&runs, files.ranks_per_node, error))
    return false;
  g_autoptr(GPtrArray) scenarios = g_ptr_array_new_with_free_func((GDestroyNotify)scenario_free);
  for (guint k = 0; k < runs.count; k++) {
    Scenario *scenario = scenario_for(config, result, &runs.at[k], error);
    if (!scenario)
      return false;
    g_ptr_array_add(scenarios, scenario);
  }
  const Messaging messaging = ((const Scenario *)scenarios->pdata[0])->platform->messaging;
  const bool has_overhead = key_is_free(result, "reduction-overhead");
  Choice best =
      fit_overhead(scenarios, runs, (Choice){messaging.node_first, messaging.round_overhead, 0}, has_overhead);
  if (key_is_free(result, "reduction")) {
    const Choice other = fit_overhead(scenarios, runs, (Choice){true, messaging.round_overhead, 0}, has_overhead);
    const bool differ = fabs(other.squares - best.squares) > clearly_better;
    best = differ && other.squares < best.squares ? other : best;
    note_text(result, "reduction", best.node_first ? "node-first" : "doubling", differ ? FITTED : ASSUMED,
              differ ? "the one that meets the allreduces better" : "both meet these allreduces alike");
  }
  if (has_overhead)
    best.overhead = note_key(result, "reduction-overhead", best.overhead, UNIT_TIME, FITTED,
                             "what a round of the allreduces takes beyond its message");
  judge(scenarios, runs, best, result);
  return true;
}
