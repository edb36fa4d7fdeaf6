#include "scenario/scenario.h"

#include "base/text.h"
#include "config/solver_settings.h"
#include "methods/method_common.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"

void scenario_free(Scenario *scenario)
{
  g_clear_pointer(&scenario->config, config_free);
  g_clear_pointer(&scenario->platform, platform_free);
  g_clear_pointer(&scenario->events, g_ptr_array_unref);
  g_free(scenario->homes);
  g_free(scenario->connected);
  g_free(scenario->usable);
  g_free(scenario->random.bursts.at);
  domains_clear(&scenario->domains);
  g_free(scenario->name);
  g_free(scenario);
}

char *scenario_name(const Config *config)
{
  const char *name = setting_text(config, "problem", "name");
  return name ? g_strdup(name) : g_path_get_basename(config->path);
}

bool scenario_interval_lacks_rate(const Scenario *scenario)
{
  return !g_ascii_strcasecmp(setting_text(scenario->config, "resilience", "interval"), "auto") &&
         !scenario_fails_at_random(scenario);
}

EsrSettings scenario_limit_iterations(const Scenario *scenario, EsrSettings settings, int32_t iterations)
{
  *(scenario->settings.iterations > 0 || scenario->skeleton ? &settings.iterations : &settings.max_iterations) =
      iterations;
  return settings;
}

bool scenario_shares_nodes(const Scenario *scenario)
{
  return scenario->ranks_per_node > 1 || scenario->replacement == REPLACE_SHRINK;
}

bool scenario_key_is_only_advice(const Scenario *scenario, const char *section, const char *key)
{
  const bool queues = scenario->replacement == REPLACE_REQUEUE && (!*key || g_str_equal(key, "restart-delay"));
  return g_str_equal(section, "application") || g_str_equal(key, "local-bandwidth") ||
         (g_str_equal(section, "advice") && !queues);
}

void scenario_set_replacement(Scenario *scenario, Replacement replacement)
{
  scenario->replacement = replacement;
  scenario->settings.rebalance = replacement == REPLACE_REBALANCE;
}

bool scenario_goes_on_with_survivors(const Scenario *scenario)
{
  return scenario->replacement == REPLACE_SHRINK || scenario->replacement == REPLACE_REBALANCE;
}

bool scenario_restarts_nodes(const Scenario *scenario)
{
  return scenario->replacement == REPLACE_IN_PLACE || scenario->replacement == REPLACE_REQUEUE;
}

bool scenario_fails_at_random(const Scenario *scenario)
{
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    if (scenario->random.mtbf[kind] > 0)
      return true;
  return false;
}

bool scenario_is_disturbed(const Scenario *scenario)
{
  return scenario->events->len > 0 || scenario_fails_at_random(scenario);
}

static bool read_partitioner(Scenario *s, GError **error)
{
  Config *config = s->config;
  s->per_rank = setting_integer(config, "problem", "size") == 1;
  if (s->per_rank && !setting_given(config, "problem", "partition"))
    config_set(config, "problem.partition", "boxes", setting_given(config, "problem", "size")->place, ".", NULL);
  const bool on_grids = solver_settings_read(config).preconditioner->holds == HOLDS_GRIDS;
  if (on_grids && !setting_given(config, "problem", "partition"))
    config_set(config, "problem.partition", "boxes", setting_given(config, "solver", "preconditioner")->place, ".",
               NULL);
  s->partitioner = (Partitioner)setting_integer(config, "problem", "partition");
  if (s->per_rank && s->partitioner != PARTITION_BOXES)
    return BAD_SETTING(config, "problem", "partition", error,
                       "size = per-rank gives each rank a box; leave this out, or give the size of the whole grid");
  return s->partitioner != PARTITION_FILE || setting_given(config, "problem", "partition-file") ||
         BAD_SETTING(config, "problem", "partition", error, "name the file in partition-file");
}

static bool read_solver(Scenario *s, GError **error)
{
  Config *config = s->config;
  const EsrSettings *settings = &s->settings;
  if (solver_settings_read(config).method->preconditioning == PRECONDITIONING_NONE &&
      !setting_given(config, "solver", "preconditioner"))
    config_set(config, "solver.preconditioner", "none", config->path, ".", NULL);
  s->settings = solver_settings_read(config);
  char why[256];
  if (!settings_check(settings, true, why, sizeof why))
    return BAD_SETTING(config, "solver", "preconditioner", error, "%s", why);
  if (settings->preconditioner->needs_input && !setting_given(config, "solver", "preconditioner-file"))
    return BAD_SETTING(config, "solver", "preconditioner", error, "this needs its matrix in preconditioner-file");
  if (!setting_given(config, "solver", "preconditioner") && setting_given(config, "solver", "preconditioner-file"))
    return BAD_SETTING(config, "solver", "preconditioner-file", error,
                       "say what it holds, with preconditioner = inverse-matrix or matrix");
  return true;
}

static bool check_skeleton(const Scenario *s, GError **error)
{
  const Config *config = s->config;
  if (!s->skeleton)
    return setting_integer(config, "problem", "refine") <= 1 ||
           BAD_SETTING(config, "problem", "refine", error, "only [simulation] mode = skeleton can refine a mesh");
  if (s->settings.preconditioner->holds == HOLDS_SPARSE_MATRIX)
    return BAD_SETTING(config, "solver", "preconditioner", error,
                       "a skeleton does not know the pattern of this preconditioner's matrix; choose none, jacobi, "
                       "block-ic0, block-jacobi, multigrid or amg, or mode = fast");
  return s->settings.iterations <= MAX_SKELETON_ITERATIONS ||
         BAD_SETTING(config, "solver", "iterations", error,
                     "the limit of a skeleton is %d; esrsim advise answers for a job of any length",
                     MAX_SKELETON_ITERATIONS);
}

static bool read_interval(Scenario *s, GError **error)
{
  const char *text = setting_text(s->config, "resilience", "interval");
  int64_t interval = 1;
  const bool automatic = !g_ascii_strcasecmp(text, "auto");
  if (!automatic && (!text_to_integer(text, &interval) || interval < 1 || interval > INT32_MAX))
    return BAD_SETTING(s->config, "resilience", "interval", error, "this must be a number of iterations, or auto");
  s->settings.interval = method_whole_steps(s->settings.method, (int32_t)interval);
  s->automatic_interval = automatic && strategy_rolls_back(s->settings.strategy);
  if (s->automatic_interval && scenario_interval_lacks_rate(s))
    return BAD_SETTING(s->config, "resilience", "interval", error, "this needs a failure rate: [random] node-mtbf");
  return true;
}

static bool check_copies(const Scenario *s, GError **error)
{
  if (!strategy_uses_copies(&s->settings))
    return true;
  if (s->settings.copies == 0)
    return BAD_SETTING(s->config, "resilience", "copies", error,
                       "this strategy needs at least one; strategy = none is the plain solver");
  if (s->settings.copies >= s->nodes)
    return BAD_SETTING(s->config, "resilience", "copies", error,
                       "copies must be fewer than the job's %d nodes, since each lies on another node", s->nodes);
  if (!s->settings.placement->by_domain)
    return true;
  if (!scenario_has_domains(s))
    return BAD_SETTING(s->config, "resilience", "placement", error,
                       "SimGrid routes this platform, and its switches are not known; describe it with [domain NAME]");
  if (s->settings.copies > scenario_most_copies(s))
    return BAD_SETTING(
        s->config, "resilience", "copies", error, "placement = topology puts each copy %s, but the job spans only %d",
        s->domains.declared.count > 0 ? "in another domain" : "under another leaf", scenario_most_copies(s) + 1);
  return true;
}

static bool check_reconstruction(Scenario *s, GError **error)
{
  char why[256];
  const char *key = settings_check_protection(&s->settings, why, sizeof why);
  if (key)
    return BAD_SETTING(s->config, "resilience", key, error, "%s", why);
  if (s->settings.accumulate || !settings_accumulate(&s->settings))
    return true;
  settings_explain_accumulation(&s->settings, why, sizeof why);
  if (setting_given(s->config, "resilience", "reconstruction"))
    return BAD_SETTING(s->config, "resilience", "reconstruction", error, "%s", why);
  config_set(s->config, "resilience.reconstruction", "accumulate", s->config->path, ".", NULL);
  s->settings.accumulate = true;
  return true;
}

/* A job without protection begins again from its input, as under `restart`. */
static bool read_requeue(Scenario *s, GError **error)
{
  const Strategy *strategy = s->settings.strategy;
  s->respawn_delay = setting_real(s->config, "advice", "restart-delay");
  if (!strategy_recovers(strategy))
    s->settings.strategy = &strategy_restart;
  return !strategy_recovers(strategy) || strategy == &strategy_restart || strategy_uses_storage(&s->settings) ||
         BAD_SETTING(s->config, "resilience", "replacement", error,
                     "all that strategy = %s holds in memory ends with the job; choose strategy = checkpoint with "
                     "checkpoint = storage, or strategy = none",
                     strategy->name);
}

static bool read_resilience(Scenario *s, GError **error)
{
  static const char section[] = "resilience";
  const Config *config = s->config;
  scenario_set_replacement(s, (Replacement)setting_integer(config, section, "replacement"));
  s->detection_delay = setting_real(config, section, "detection-delay");
  s->respawn_delay = setting_real(config, section, "respawn-delay");
  s->reroute_delay = setting_real(config, section, "reroute-delay");
  s->reload = setting_integer(config, section, "reload") == 1;
  s->nearest_spare = setting_integer(config, section, "spare") == 1;
  return (s->replacement != REPLACE_REQUEUE || read_requeue(s, error)) && check_reconstruction(s, error) &&
         read_interval(s, error) && check_copies(s, error);
}

Scenario *scenario_create(const Config *config, GError **error)
{
  if (!keys_check(config, error))
    return NULL;
  if (!setting_given(config, "problem", "matrix")) {
    error_set(error, EXIT_BAD_INPUT, "%s: [problem] matrix is missing; name a file, or a generator like poisson3d:64",
              config->path);
    return NULL;
  }
  g_autoptr(Scenario) s = g_new0(Scenario, 1);
  s->config = config_copy(config);
  s->name = scenario_name(config);
  s->full = setting_integer(config, "simulation", "mode") == 1;
  s->skeleton = setting_integer(config, "simulation", "mode") == 2;
  s->engine = (unsigned)setting_integer(config, "simulation", "engine");
  s->cache_bytes = setting_real(config, "simulation", "cache") * setting_real(config, "simulation", "cache-size");
  s->platform = platform_create(s->config, error);
  const bool read = s->platform && job_read(s, error) &&
                    domains_read(&s->domains, s->config, s->platform, (Indices){s->homes, (guint)s->nodes}, error) &&
                    read_partitioner(s, error) && read_solver(s, error) && check_skeleton(s, error) &&
                    failure_rates_read(&s->random, s->config, s->platform, &s->domains, error) &&
                    read_resilience(s, error) && events_read(s, error) &&
                    keys_check_use((Usage){&s->settings, s->config, NULL, s->platform->graph->topology}, NULL, error);
  return read ? g_steal_pointer(&s) : NULL;
}
