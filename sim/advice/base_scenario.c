#include "advice/base_scenario.h"

#include "resilience/placement.h"
#include "resilience/strategy.h"
#include "solve/hierarchy_estimate.h"
#include "solve/iteration_estimates.h"

#include <math.h>

bool is_protection_key(const Entry *entry, const void *unused)
{
  static const char *const keys[] = {"strategy",   "copies", "placement",      "interval",
                                     "checkpoint", "stored", "reconstruction", NULL};
  (void)unused;
  return (g_str_equal(entry->section, "resilience") || g_str_equal(entry->section, "application")) &&
         g_strv_contains(keys, entry->key);
}

char *base_scenario_identity(const Config *config)
{
  GString *text = g_string_new("");
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    if (*entry->value && !is_protection_key(entry, NULL))
      g_string_append_printf(text, "%s\n%s\n%s\n", entry->section, entry->key, entry->value);
  }
  return g_string_free(text, FALSE);
}

static void coverage_free(gpointer data)
{
  CopyCoverage *coverage = data;
  fatal_sets_clear(&coverage->sets);
  g_free(coverage->loss_probability.fatal);
  g_free(coverage);
}

static bool check_question(const Scenario *scenario, GError **error)
{
  const Config *config = scenario->config;
  if (!setting_given(config, "advice", "duration"))
    return BAD_INPUT(error, "%s: [advice] duration is missing; say how long the plain solve runs, like 12h or 7d",
                     config->path);
  return scenario_fails_at_random(scenario) ||
         BAD_INPUT(error, "%s: [random] has no failure rate; give one like node-mtbf = 5y, or see esrsim rates",
                   config->path);
}

/* Here, since the warnings of a worker would end with it. */
static bool make_estimates(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  estimate_hierarchy(problem);
  if (scenario->settings.iterations == 0 && !estimate_iterations(problem, &(int32_t){0}, error))
    return false;
  g_autofree bool *is_lost = g_new(bool, (size_t)scenario->ranks);
  for (int32_t rank = 0; rank < scenario->ranks; rank++)
    is_lost[rank] = rank / scenario->ranks_per_node == scenario->nodes / 2;
  if (scenario->settings.inner_iterations == 0)
    estimate_inner_iterations(problem, is_lost);
  warn_of_interpolation_sample(problem);
  return true;
}

const Placement *base_scenario_safest_placement(const BaseScenario *base)
{
  Scenario scenario = *base->scenario;
  scenario.settings.placement = &placement_topology;
  return scenario_has_domains(&scenario) && scenario_most_copies(&scenario) > 0 ? &placement_topology : &placement_ring;
}

/* As under SCR, each node's partner is in another domain where there is one. */
static const CopyCoverage *find_partners(BaseScenario *base)
{
  EsrSettings settings = base->scenario->settings;
  settings.strategy = &strategy_checkpoint;
  settings.checkpoint_to_storage = false;
  settings.copies = 1;
  settings.placement = base_scenario_safest_placement(base);
  return base->application.state > 0 && base->scenario->nodes > 1 ? base_scenario_coverage(base, &settings) : NULL;
}

/* Until a loss, `interpolate` is the plain solver. Under that name, the cache serves both with one solve. */
BaseScenario *base_scenario_create(const Config *config, const BaseScenario *duration_from, GError **error)
{
  g_autoptr(Config) plain = config_without(config, is_protection_key, NULL);
  if (!keys_check(config, error))
    return NULL;
  const bool requeues = setting_integer(config, "resilience", "replacement") == REPLACE_REQUEUE;
  config_set(plain, "resilience.strategy", (requeues ? strategy_restart : strategy_interpolate).name, config->path, ".",
             NULL);
  g_autoptr(Scenario) scenario = scenario_create(plain, error);
  g_autoptr(Problem) problem = scenario && check_question(scenario, error) ? problem_new(scenario, true) : NULL;
  if (!problem || !problem_load(problem, error) || (problem->skeleton && !make_estimates(problem, error)))
    return NULL;
  BaseScenario *base = g_new(BaseScenario, 1);
  *base = (BaseScenario){.plan = plan_create(problem),
                         .rows = problem_rows(problem),
                         .nonzeros = problem_nonzeros(problem),
                         .classes = failure_classes_create(scenario),
                         .coverages = g_ptr_array_new_with_free_func(coverage_free),
                         .application = application_read(config),
                         .duration_from = duration_from ? duration_from : base};
  base->coupling = coupling_find(base->plan);
  base->working = failure_sampler_make(base->classes, true);
  base->idle = failure_sampler_make(base->classes, false);
  base->scenario = g_steal_pointer(&scenario);
  base->problem = g_steal_pointer(&problem);
  base->partners = find_partners(base);
  return base;
}

void base_scenario_free_matrix(BaseScenario *base)
{
  g_clear_pointer(&base->plan, plan_free);
  g_clear_pointer(&base->problem, problem_free);
}

void base_scenario_free(gpointer data)
{
  BaseScenario *base = data;
  base_scenario_free_matrix(base);
  g_ptr_array_unref(base->coverages);
  for (guint k = 0; k < base->measured.count; k++)
    g_free(base->measured.at[k].refusal);
  g_free(base->measured.at);
  coupling_clear(&base->coupling);
  failure_sampler_clear(&base->working);
  failure_sampler_clear(&base->idle);
  failure_classes_free(base->classes);
  scenario_free(base->scenario);
  g_free(base);
}

static bool place_alike(const EsrSettings *a, const EsrSettings *b)
{
  return a->copies == b->copies && a->placement == b->placement && a->strategy->stores == b->strategy->stores;
}

const CopyCoverage *base_scenario_coverage(BaseScenario *base, const EsrSettings *settings)
{
  if (!strategy_uses_copies(settings))
    return NULL;
  for (guint k = 0; k < base->coverages->len; k++)
    if (place_alike(&((const CopyCoverage *)base->coverages->pdata[k])->settings, settings))
      return base->coverages->pdata[k];
  CopyCoverage *coverage = g_new(CopyCoverage, 1);
  *coverage = (CopyCoverage){*settings, .sets = fatal_sets_find(base->plan, settings)};
  coverage->loss_probability = loss_probability_find(&coverage->sets, base->classes, &base->working,
                                                     base->scenario->nodes, base->scenario->random.seed);
  g_ptr_array_add(base->coverages, coverage);
  return coverage;
}

double base_scenario_duration(const BaseScenario *base)
{
  const BaseScenario *own = base->duration_from;
  return setting_real(base->scenario->config, "advice", "duration") *
         ((base->plain.time + base->application.other_time) / (own->plain.time + own->application.other_time));
}

double base_scenario_solve_time(const BaseScenario *base)
{
  return base->application.repeats ? base->plain.time : base_scenario_duration(base);
}

double base_scenario_solve_at_risk(const BaseScenario *base)
{
  const double solve = base_scenario_solve_time(base);
  return expm1(base->working.rate * solve / 2) * solve / (solve + base->application.other_time);
}
