#include "advice/ranking.h"

#include "advice/candidate_model.h"
#include "advice/crossover_rates.h"
#include "advice/winner_map.h"
#include "resilience/strategy.h"
#include "run/result_provenance.h"
#include "run/scenario_writer.h"
#include "runtime/sort.h"

#include <inttypes.h>
#include <math.h>

/* A solve that is stretched further is no longer the user's. */
static const double most_stretched = 1000;

/* Those that do not fit come last. */
static int quicker_first(gconstpointer a, gconstpointer b)
{
  const Candidate *left = *(const Candidate *const *)a, *right = *(const Candidate *const *)b;
  const int fits = candidate_fits(right) - candidate_fits(left);
  return fits != 0 ? fits : compare_reals(&left->estimate.expected_time.value, &right->estimate.expected_time.value);
}

/* A searched interval becomes the number that was chosen. A swept `auto` keeps its name. */
static void fix_interval(Candidate *candidate, bool searched)
{
  if (!candidate->chooses_interval)
    return;
  g_autofree char *interval = g_strdup_printf("%d", candidate_interval(candidate, as_given));
  if (searched)
    candidate_set(candidate, "resilience.interval", interval);
  else
    config_set(candidate->config, "resilience.interval", interval, candidate->config->path, ".", NULL);
}

static void describe_application(const Candidate *candidate, CandidateResult *result)
{
  const JobSchedule schedule = candidate_schedule(candidate, as_given);
  const CheckpointCosts costs = candidate_checkpoint_costs(candidate);
  const double group = schedule_group_time(&schedule), work = schedule.cycles * (schedule.solve + schedule.other);
  const bool keeps = candidate->keeping != KEPT_NOWHERE;
  result->checkpoint_time = keeps ? to_picosecond(costs.write > 0 ? costs.write : costs.storage_write) : NAN;
  result->checkpoint_interval = keeps && isfinite(schedule.checkpoints) && candidate->estimate.lost.application > 0
                                    ? to_picosecond(work / schedule.checkpoints)
                                    : NAN;
  result->storage_interval = keeps && costs.storage_write > 0 && schedule.groups * work < result->plain_time
                                 ? to_picosecond(schedule.groups * work)
                                 : NAN;
  result->first_solve_share = schedule.solve / group;
}

/* It holds the spares that it needs, as far as there are any, and no nodes while it waits. */
static void count_node_hours(const Scenario *scenario, CandidateResult *result)
{
  const RuntimeEstimate *estimate = &result->estimate;
  result->idle_spares = MIN(estimate->spares_needed, scenario_spares(scenario));
  result->node_hours =
      (estimate->expected_time.value - estimate->lost.queue) / 3600 * (double)(scenario->nodes + result->idle_spares);
}

static CandidateResult describe(const Candidate *candidate, const Candidate *best)
{
  const Scenario *scenario = candidate->base->scenario;
  const Strategy *strategy = candidate->solver.strategy;
  const double recovery = scenario->detection_delay + scenario->respawn_delay + candidate->costs.recovery[0] +
                          candidate_checkpoint_costs(candidate).restore_lost;
  CandidateResult result = {
      .settings = named_texts_copy(candidate->settings),
      .label = candidate_label(candidate->settings),
      .strategy = setting_choice(candidate->config, "resilience", "strategy"),
      .plain_time = base_scenario_duration(candidate->base),
      .estimate = candidate->estimate,
      .tied = candidate != best && candidate_fits(candidate) == candidate_fits(best) &&
              !is_clearly_better(&best->estimate, &candidate->estimate),
      .interval = candidate_interval(candidate, as_given),
      .memory_bytes = (int64_t)fmin((double)candidate->memory + candidate_checkpoint_costs(candidate).memory, 9e18),
      .store_time = strategy_stores(strategy) ? to_picosecond(candidate->costs.store) : NAN,
      .recovery_time = to_picosecond(candidate->requeues ? candidate_requeue_time(candidate)
                                                         : (strategy_recovers(strategy) ? recovery : NAN)),
      .is_complete = true,
      .fits = candidate_fits(candidate),
      .protects_solver = candidate_protects_solver(candidate),
      .node_bytes = round(candidate_node_bytes(candidate))};
  describe_application(candidate, &result);
  count_node_hours(scenario, &result);
  return result;
}

static bool has_no_effect(const Entry *entry, const void *data)
{
  static const char *const not_for_requeue[] = {"spare", "respawn-delay", "node-repair", NULL};
  const Candidate *candidate = data;
  if (candidate->requeues && candidate->base->scenario->replacement != REPLACE_REQUEUE &&
      g_strv_contains(not_for_requeue, entry->key))
    return true;
  return is_protection_key(entry, NULL) && g_str_equal(entry->section, "resilience") &&
         !key_affects(key_find(entry->section, entry->key), &candidate->solver);
}

static void warn_of_spares(const GPtrArray *candidates, Warnings *warnings)
{
  const Candidate *safest = NULL;
  for (guint k = 0; k < candidates->len && !safest; k++)
    if (strategy_stores(((const Candidate *)candidates->pdata[k])->solver.strategy) &&
        !((const Candidate *)candidates->pdata[k])->requeues)
      safest = candidates->pdata[k];
  if (safest && scenario_goes_on_with_survivors(safest->base->scenario) &&
      safest->estimate.fatal_chance - safest->estimate.state_loss_chance > 0.01)
    warnings_add(warnings, "few-spares",
                 "without spares, the job may lose all of its nodes before its end; compare with replacement = spare");
  if (safest && safest->estimate.spares_needed > scenario_spares(safest->base->scenario))
    warnings_add(warnings, "few-spares",
                 "the platform leaves %d spares, and a protected job needs %" PRId64
                 "; enlarge it, or see node-repair and replacement",
                 scenario_spares(safest->base->scenario), safest->estimate.spares_needed);
}

static void warn(const GPtrArray *candidates, Warnings *warnings)
{
  const Candidate *best = candidates->pdata[0];
  const PlainSolve *plain = &best->base->plain;
  if (!status_is_success(plain->status))
    warnings_add(warnings, "reference-not-converged",
                 "the plain solve ends as %s after %d iterations, and the advice is for a longer one of its kind",
                 status_names[plain->status], plain->iterations);
  if (best->estimate.expected_time.value > HOPELESS * base_scenario_duration(best->base))
    warnings_add(
        warnings, "hopeless",
        "even the best candidate takes over %d times its plain solve; see the failure rates, the delays and the spares",
        HOPELESS);
  warn_of_spares(candidates, warnings);
  if (!candidate_fits(best))
    warnings_add(warnings, "memory-exceeded",
                 "no candidate fits [platform] memory; the best one needs %s on its fullest node",
                 units_show(candidate_node_bytes(best), UNIT_BYTES).text);
  const Config *config = best->config;
  if (best->base->application.state == 0 && (best->keeping == KEPT_IN_MEMORY || best->keeping == KEPT_LOCALLY))
    warnings_add(warnings, "unused-key", "%s: [application] checkpoint has no effect without a state",
                 setting_given(config, "application", "checkpoint")->place);
  const double stretch = base_scenario_duration(best->base) / plain->time;
  if (!best->base->application.repeats && stretch > most_stretched)
    warnings_add(warnings, "solve-stretched",
                 "the job is taken as one solve, %.3g times as long as the scenario's of %s; if it is many solves, set "
                 "[advice] job = repeated",
                 stretch, units_show_span(plain->time).text);
}

Result *ranking_make(GPtrArray *candidates, Candidate *baseline, bool searched, char **winner, GError **error)
{
  g_ptr_array_sort(candidates, quicker_first);
  for (guint k = 0; k < candidates->len; k++)
    fix_interval(candidates->pdata[k], searched);
  fix_interval(baseline, true);
  const Candidate *best = candidates->pdata[0];
  const BaseScenario *own = best->base->duration_from;
  g_autoptr(Config) config = config_without(best->config, has_no_effect, best);
  g_autoptr(Scenario) scenario = scenario_create(config, error);
  if (!scenario)
    return NULL;
  Result *result = result_for(RESULT_ADVICE, scenario, best->base->rows, best->base->nonzeros);
  AdviceResult *advice = &result->advice;
  *advice = (AdviceResult){
      .duration = base_scenario_duration(own),
      .restart_delay = setting_real(config, "advice", "restart-delay"),
      .expected_failures = failure_classes_expected(own->classes, base_scenario_duration(own)),
      .node_mtbf = scenario->random.mtbf[FAILING_NODE] > 0 ? scenario->random.mtbf[FAILING_NODE] : NAN,
      .spares = scenario_spares(own->scenario),
      .has_baseline = true,
      .baseline = describe(baseline, best),
      .solves =
          own->application.repeats ? base_scenario_duration(own) / (own->plain.time + own->application.other_time) : 1,
      .solve_time = to_picosecond(own->plain.time),
      .state = own->application.state};
  for (guint k = 0; k < candidates->len; k++)
    *LIST_ADD(advice->candidates) = describe(candidates->pdata[k], best);
  advice->saved_time = baseline->estimate.expected_time.value - best->estimate.expected_time.value;
  advice->saved_node_hours = advice->baseline.node_hours - advice->candidates.at[0].node_hours;
  crossover_rates_find(candidates, advice);
  winner_map_find(candidates, baseline, advice);
  warn(candidates, &result->warnings);
  GString *text = g_string_new("# The candidate that esrsim advise recommends.\n");
  scenario_append_config(text, config);
  *winner = g_string_free(text, FALSE);
  return result;
}
