/* From a candidate's measured costs to the JobModel whose runtime is estimated. The plain solve takes the time D, in
 * iterations of the time t. If the candidate stores a state every k iterations at the cost C, then
 *
 *     length = f (D + C floor(D / (k t))),    period = f (k t + C),
 *
 * where k = 1 for ESR, and k follows young_daly.h for `interval = auto`. A strategy that rolls back stores no state
 * after the last iteration. The factor f is for the switches and cables that fail without taking a node. Each kind
 * fails at the rate lambda, stalls traffic for the time r, and slows an iteration by the share d for the time u that it
 * stays down, at most D / 2:
 *
 *     f = 1 + sum over the kinds of (lambda r + (1 - exp(-lambda u)) d). */
#include "advice/candidate.h"

#include "advice/runtime_estimate.h"
#include "reliability/young_daly.h"
#include "resilience/strategy.h"

#include <math.h>

/* The copies that it holds for others, and its own stored states. */
static int64_t memory_of(const Candidate *candidate)
{
  const EsrSettings *solver = &candidate->solver;
  const Scenario *scenario = candidate->base->scenario;
  const int vectors = settings_stored_vectors(solver);
  int64_t most = 0;
  for (int32_t node = 0; node < scenario->nodes; node++) {
    int64_t rows = 0;
    for (int32_t k = 0; k < scenario->ranks_per_node; k++)
      rows += problem_rank(candidate->base->problem, node * scenario->ranks_per_node + k).size;
    const int64_t copies =
        candidate->coverage ? candidate->coverage->sets.held[node] * solver->strategy->slots(solver) : 0;
    most = MAX(most,
               copies + (strategy_rolls_back(solver->strategy) ? method_states(solver->method) * rows * vectors : 0));
  }
  return most * (int64_t)sizeof(double);
}

Candidate *candidate_create(BaseScenario *base, const Config *config, NamedTexts settings, GError **error)
{
  g_autoptr(Scenario) scenario = scenario_create(config, error);
  if (!scenario)
    return NULL;
  Candidate *candidate = g_new(Candidate, 1);
  *candidate = (Candidate){base,
                           config_copy(config),
                           named_texts_copy(settings),
                           scenario->settings,
                           scenario->automatic_interval,
                           .coverage = base_scenario_coverage(base, &scenario->settings)};
  candidate->memory = memory_of(candidate);
  return candidate;
}

void candidate_free(gpointer data)
{
  Candidate *candidate = data;
  config_free(candidate->config);
  named_texts_clear(&candidate->settings);
  g_free(candidate->refusal);
  g_free(candidate);
}

char *candidate_label(NamedTexts settings)
{
  static const char *const forms[][2] = {{"resilience.strategy", ""},         {"resilience.checkpoint", ""},
                                         {"resilience.stored", ""},           {"resilience.reconstruction", ""},
                                         {"resilience.placement", ""},        {"resilience.copies", "φ = "},
                                         {"resilience.interval", "interval "}};
  GString *label = g_string_new("");
  for (const NamedText *setting = settings.at; setting < settings.at + settings.count; setting++) {
    size_t k = 0;
    while (k < G_N_ELEMENTS(forms) && !g_str_equal(forms[k][0], setting->name))
      k++;
    const bool known = k < G_N_ELEMENTS(forms);
    g_string_append_printf(label, "%s%s%s%s", label->len ? ", " : "",
                           known ? forms[k][1] : strrchr(setting->name, '.') + 1, known ? "" : " = ", setting->value);
  }
  return g_string_free(label, FALSE);
}

/* That of the kind of part which fails most often stands for all. */
static Weibull aging_of(const FailureClasses *classes, double scale)
{
  Failing most = FAILING_NODE;
  for (Failing kind = FAILING_SWITCH; kind < FAILING_KINDS; kind++)
    if (failure_classes_rate(classes, kind) > failure_classes_rate(classes, most))
      most = kind;
  return (Weibull){classes->mean[most] / scale, classes->mean[most] > 0 ? classes->shape : 1};
}

static double mean_rate(const BaseScenario *base, double scale)
{
  const double duration = base_scenario_duration(base);
  return scale * base->working.rate * weibull_cumulative_hazard(aging_of(base->classes, scale), duration) / duration;
}

/* The mean cost of the switches and cables that fail without taking a node, as a factor on the time. */
static double detours(const BaseScenario *base, double scale)
{
  double rate[FAILING_KINDS] = {0}, factor = 1;
  for (guint k = 0; k < base->classes->failures.count; k++) {
    const FailureClass *failure = &base->classes->failures.at[k];
    rate[failure->kind] += failure->size == 0 && failure->reroutes ? scale * failure->rate : 0;
  }
  for (Failing kind = FAILING_SWITCH; kind < FAILING_KINDS; kind++) {
    const double stay = fmin(base->scenario->random.repair[kind], base_scenario_duration(base) / 2);
    factor += rate[kind] * base->scenario->reroute_delay - expm1(-rate[kind] * stay) * base->baseline.detour[kind];
  }
  return factor;
}

static double iteration_time(const BaseScenario *base)
{
  return base->baseline.time / base->baseline.iterations;
}

int32_t candidate_interval(const Candidate *candidate, double scale)
{
  const BaseScenario *base = candidate->base;
  if (!candidate->chooses_interval)
    return strategy_rolls_back(candidate->solver.strategy) ? candidate->solver.interval : 0;
  const double rate = mean_rate(base, scale);
  return rate > 0 ? best_interval(candidate->costs.store, 1 / rate, iteration_time(base)) : INT32_MAX;
}

/* ESR stores a state in every iteration, which serves from that iteration's exchange on. */
static void add_stored_states(JobModel *model, const Candidate *candidate, double scale)
{
  const BaseScenario *base = candidate->base;
  const Strategy *strategy = candidate->solver.strategy;
  const double iterations = base_scenario_duration(base) / iteration_time(base), factor = detours(base, scale);
  const double interval = fmax(candidate_interval(candidate, scale), 1), store = candidate->costs.store;
  model->length += factor * store * floor(fmax(iterations - strategy_rolls_back(strategy), 0) / interval + 1e-6);
  model->period = factor * (interval * iteration_time(base) + store);
  model->lag = strategy->stores == STORES_EXCHANGES ? iteration_time(base) / 2 : 0;
  model->first_state = model->period + model->lag;
  const double plain_share = factor * fmax(interval - TIMED_PERIOD, 0) * iteration_time(base) / model->period;
  model->slowdown = plain_share * model->slowdown + (1 - plain_share) * candidate->costs.slowdown;
}

static void lay_out(JobModel *model, const Candidate *candidate, double scale)
{
  model->length = detours(candidate->base, scale) * base_scenario_duration(candidate->base);
  model->slowdown = candidate->base->baseline.slowdown;
  switch (candidate->solver.strategy->resumes) {
  case RESUMES_NEVER:
  case RESUMES_AT_START:
    model->period = INFINITY;
    break;
  case RESUMES_FROM_X:
    model->period = 0;
    break;
  case RESUMES_AT_STORED_STATE:
  case RESUMES_AT_LOSS:
    add_stored_states(model, candidate, scale);
    break;
  }
  model->whole = model->length;
}

/* Without protection, only the first failure counts. */
static double failure_rate(const Candidate *candidate, double scale)
{
  const BaseScenario *base = candidate->base;
  const FailureRates *random = &base->scenario->random;
  const Weibull law = {aging_of(base->classes, scale).mean, random->shape};
  const bool first_only = !strategy_recovers(candidate->solver.strategy) && random->steady && law.mean > 0;
  return scale * base->working.rate * (first_only ? weibull_first_share(law, base_scenario_duration(base)) : 1);
}

RuntimeEstimate candidate_estimate(const Candidate *candidate, double scale, bool rough)
{
  const BaseScenario *base = candidate->base;
  const Scenario *scenario = base->scenario;
  const bool protects = strategy_recovers(candidate->solver.strategy);
  const bool recovers = protects && (scenario->replacement != REPLACE_SPARE || scenario_spares(scenario) > 0);
  RestartedJob job = {.model = {.aging = aging_of(base->classes, scale),
                                .rate = failure_rate(candidate, scale),
                                .recoveries = {scenario, &base->coupling, &base->working, mean_rate(base, scale),
                                               candidate->coverage, recovers ? &candidate->costs : NULL}},
                      .spare_model = spare_model_of(scenario, &base->working, &base->idle, scale),
                      .wants_spares = protects,
                      .restart_delay = setting_real(scenario->config, "advice", "restart-delay"),
                      .seed = scenario->random.seed,
                      .rough = rough};
  lay_out(&job.model, candidate, scale);
  job.model.first_state *= recovers;
  RuntimeEstimate estimate = runtime_estimate(&job);
  estimate.undisturbed_time = job.model.whole / detours(base, scale);
  return estimate;
}
