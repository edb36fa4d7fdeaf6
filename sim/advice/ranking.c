#include "advice/ranking.h"

#include "advice/crossover_rates.h"
#include "resilience/strategy.h"
#include "run/result_provenance.h"
#include "run/scenario_writer.h"

#include <inttypes.h>
#include <math.h>

static int quicker_first(gconstpointer a, gconstpointer b)
{
  const double left = (*(const Candidate *const *)a)->estimate.expected_time.value,
               right = (*(const Candidate *const *)b)->estimate.expected_time.value;
  return (left > right) - (left < right);
}

/* A searched interval becomes the number that was chosen. A swept `auto` keeps its name. */
static void fix_interval(Candidate *candidate, bool searched)
{
  if (!candidate->chooses_interval)
    return;
  g_autofree char *interval = g_strdup_printf("%d", candidate_interval(candidate, 1));
  config_set(candidate->config, "resilience.interval", interval, candidate->config->path, ".", NULL);
  for (guint k = 0; searched && k < candidate->settings.count; k++) {
    NamedText *setting = &candidate->settings.at[k];
    if (g_str_equal(setting->name, "resilience.interval")) {
      g_free(setting->value);
      setting->value = g_strdup(interval);
    }
  }
}

static CandidateResult describe(const Candidate *candidate, const Candidate *best)
{
  const Scenario *scenario = candidate->base->scenario;
  const Strategy *strategy = candidate->solver.strategy;
  return (CandidateResult){.settings = named_texts_copy(candidate->settings),
                           .label = candidate_label(candidate->settings),
                           .strategy = g_strdup(strategy->name),
                           .plain_time = base_scenario_duration(candidate->base),
                           .estimate = candidate->estimate,
                           .tied = candidate != best && !is_clearly_better(&best->estimate, &candidate->estimate),
                           .interval = candidate_interval(candidate, 1),
                           .memory_bytes = candidate->memory,
                           .store_time = strategy_stores(strategy) ? to_picosecond(candidate->costs.store) : NAN,
                           .recovery_time = strategy_recovers(strategy)
                                                ? to_picosecond(scenario->detection_delay + scenario->respawn_delay +
                                                                candidate->costs.recovery[0])
                                                : NAN};
}

static bool has_no_effect(const Entry *entry, const void *settings)
{
  return is_protection_key(entry, NULL) && !key_affects(key_find(entry->section, entry->key), settings);
}

static void warn_of_spares(const GPtrArray *candidates, Warnings *warnings)
{
  const Candidate *safest = NULL;
  for (guint k = 0; k < candidates->len && !safest; k++)
    if (strategy_stores(((const Candidate *)candidates->pdata[k])->solver.strategy))
      safest = candidates->pdata[k];
  if (safest && safest->estimate.spares_needed > scenario_spares(safest->base->scenario))
    warnings_add(warnings, "few-spares",
                 "the platform leaves %d spares, and a protected job needs %" PRId64
                 "; enlarge it, or see node-repair and replacement",
                 scenario_spares(safest->base->scenario), safest->estimate.spares_needed);
}

static void warn(const GPtrArray *candidates, Warnings *warnings)
{
  const Candidate *best = candidates->pdata[0];
  const Baseline *baseline = &best->base->baseline;
  if (!status_is_success(baseline->status))
    warnings_add(warnings, "reference-not-converged",
                 "the plain solve ends as %s after %d iterations, and the advice is for a longer one of its kind",
                 status_names[baseline->status], baseline->iterations);
  if (best->estimate.expected_time.value > HOPELESS * base_scenario_duration(best->base))
    warnings_add(
        warnings, "hopeless",
        "even the best candidate takes over %d times its plain solve; see the failure rates, the delays and the spares",
        HOPELESS);
  warn_of_spares(candidates, warnings);
}

Result *ranking_make(GPtrArray *candidates, bool searched, char **winner, GError **error)
{
  g_ptr_array_sort(candidates, quicker_first);
  for (guint k = 0; k < candidates->len; k++)
    fix_interval(candidates->pdata[k], searched);
  const Candidate *best = candidates->pdata[0];
  const BaseScenario *own = best->base->duration_from;
  g_autoptr(Config) config = config_without(best->config, has_no_effect, &best->solver);
  g_autoptr(Scenario) scenario = scenario_create(config, error);
  if (!scenario)
    return NULL;
  Result *result = result_for(RESULT_ADVICE, scenario, best->base->rows, best->base->nonzeros);
  AdviceResult *advice = &result->advice;
  *advice =
      (AdviceResult){.duration = base_scenario_duration(own),
                     .restart_delay = setting_real(config, "advice", "restart-delay"),
                     .expected_failures = failure_classes_expected(own->classes, base_scenario_duration(own)),
                     .node_mtbf = scenario->random.mtbf[FAILING_NODE] > 0 ? scenario->random.mtbf[FAILING_NODE] : NAN,
                     .spares = scenario_spares(own->scenario)};
  for (guint k = 0; k < candidates->len; k++)
    *LIST_ADD(advice->candidates) = describe(candidates->pdata[k], best);
  crossover_rates_find(candidates, advice);
  warn(candidates, &result->warnings);
  GString *text = g_string_new("# The candidate that esrsim advise recommends.\n");
  scenario_append_config(text, config);
  *winner = g_string_free(text, FALSE);
  return result;
}
