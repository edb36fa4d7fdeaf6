#include "advice/ground.h"

#include "resilience/strategy.h"

bool ground_leaves_open(const Entry *entry, const void *unused)
{
  static const char *const keys[] = {"strategy", "copies", "placement", "interval", "checkpoint", NULL};
  (void)unused;
  return g_str_equal(entry->section, "resilience") && g_strv_contains(keys, entry->key);
}

char *ground_identity(const Config *config)
{
  GString *text = g_string_new("");
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    if (*entry->value && !ground_leaves_open(entry, NULL))
      g_string_append_printf(text, "%s\n%s\n%s\n", entry->section, entry->key, entry->value);
  }
  return g_string_free(text, FALSE);
}

static void shield_free(gpointer data)
{
  Shield *shield = data;
  fatal_sets_clear(&shield->sets);
  g_free(shield->loss_probability.fatal);
  g_free(shield);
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

/* Until a loss, `interpolate` is the plain solver. Under that name, the cache serves both with one solve. */
Ground *ground_create(const Config *config, const Ground *measure, GError **error)
{
  g_autoptr(Config) plain = config_without(config, ground_leaves_open, NULL);
  config_set(plain, "resilience.strategy", strategy_interpolate.name, config->path, ".", NULL);
  g_autoptr(Scenario) scenario = scenario_create(plain, error);
  g_autoptr(Problem) problem = scenario && check_question(scenario, error) ? problem_new(scenario, true) : NULL;
  if (!problem || !problem_load(problem, error))
    return NULL;
  Ground *ground = g_new(Ground, 1);
  *ground = (Ground){.plan = plan_create(problem),
                     .size = {problem->A->rows, sparse_nonzeros(problem->A), scenario->nodes, scenario->ranks},
                     .classes = failure_classes_create(scenario),
                     .shields = g_ptr_array_new_with_free_func(shield_free),
                     .measure = measure ? measure : ground};
  ground->coupling = coupling_find(ground->plan);
  ground->working = failure_sampler_make(ground->classes, true);
  ground->idle = failure_sampler_make(ground->classes, false);
  ground->scenario = g_steal_pointer(&scenario);
  ground->problem = g_steal_pointer(&problem);
  return ground;
}

void ground_settle(Ground *ground)
{
  g_clear_pointer(&ground->plan, plan_free);
  g_clear_pointer(&ground->problem, problem_free);
}

void ground_free(gpointer data)
{
  Ground *ground = data;
  ground_settle(ground);
  g_ptr_array_unref(ground->shields);
  coupling_clear(&ground->coupling);
  failure_sampler_clear(&ground->working);
  failure_sampler_clear(&ground->idle);
  failure_classes_free(ground->classes);
  scenario_free(ground->scenario);
  g_free(ground);
}

static bool place_alike(const EsrSettings *a, const EsrSettings *b)
{
  return a->copies == b->copies && a->placement == b->placement && !a->strategy->multiply == !b->strategy->multiply;
}

const Shield *ground_shield(Ground *ground, const EsrSettings *settings)
{
  if (!strategy_uses_copies(settings))
    return NULL;
  for (guint k = 0; k < ground->shields->len; k++)
    if (place_alike(&((const Shield *)ground->shields->pdata[k])->settings, settings))
      return ground->shields->pdata[k];
  Shield *shield = g_new(Shield, 1);
  *shield = (Shield){*settings, .sets = fatal_sets_find(ground->plan, settings)};
  shield->loss_probability = loss_probability_find(&shield->sets, ground->classes, &ground->working,
                                                   ground->scenario->nodes, ground->scenario->random.seed);
  g_ptr_array_add(ground->shields, shield);
  return shield;
}

double ground_duration(const Ground *ground)
{
  return setting_real(ground->scenario->config, "advice", "duration") *
         (ground->baseline.time / ground->measure->baseline.time);
}
