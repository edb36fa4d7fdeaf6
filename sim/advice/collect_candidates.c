/* Gathers the candidates, one base scenario at a time, so that only one matrix is in memory at a time. */
#include "advice/collect_candidates.h"

#include "advice/candidate_search.h"
#include "advice/parallel_cost_measurements.h"
#include "advice/ranking.h"
#include "advice/requeue_baseline.h"
#include "resilience/strategy.h"

typedef struct {
  GPtrArray *bases, *candidates;
  Candidate *baseline; /* on the scenario's own base scenario */
  Warnings warnings;
  GError *first_refusal;
  int jobs;
} CandidateSet;

static bool is_event(const Entry *entry, const void *unused)
{
  (void)unused;
  return section_is_event(entry->section);
}

static void warn_of_ignored(const Config *config, Warnings *warnings)
{
  static const char *const ignored[] = {"random.max-failures", "sweep.command", "sweep.seeds", "sweep.random.seed",
                                        NULL};
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    g_autofree char *place = g_path_get_basename(entry->place);
    g_autofree char *name = g_strconcat(entry->section, ".", entry->key, NULL);
    if (is_event(entry, NULL) && !*entry->key)
      warnings_add(warnings, "unused-key", "%s: [%s] has no effect on advice, which goes by [random] alone", place,
                   entry->section);
    else if (*entry->value && (g_strv_contains(ignored, name) ||
                               (g_str_equal(name, "simulation.mode") && !g_ascii_strcasecmp(entry->value, "full"))))
      warnings_add(warnings, "unused-key", "%s: [%s] %s has no effect on advice", place, entry->section, entry->key);
    else if (*entry->value && g_str_has_prefix(name, "sweep.") && strstr(name, "-mtbf"))
      warnings_add(warnings, "rates-swept",
                   "%s: [sweep] gives the candidates different failure rates, so the best may only be the luckiest; "
                   "--set holds a key at one value",
                   place);
  }
}

static void leave_out(CandidateSet *set, NamedTexts settings, const GError *cause)
{
  g_autofree char *label = candidate_label(settings);
  warnings_add(&set->warnings, "candidate-left-out", "%s is left out: %s", label, cause->message);
  if (!set->first_refusal)
    set->first_refusal = g_error_copy(cause);
}

static BaseScenario *add_base(CandidateSet *set, const Config *config, GError **error)
{
  g_autoptr(Config) without_events = config_without(config, is_event, NULL);
  BaseScenario *base = base_scenario_create(without_events, set->bases->len > 0 ? set->bases->pdata[0] : NULL, error);
  if (base && set->bases->len == 0)
    warnings_append(&set->warnings, base->problem->warnings);
  if (base)
    g_ptr_array_add(set->bases, base);
  return base;
}

static bool add_baseline(CandidateSet *set, BaseScenario *base, const Config *config, GError **error)
{
  g_autoptr(Config) without_events = config_without(config, is_event, NULL);
  if (!set->baseline)
    set->baseline = requeue_baseline_find(base, without_events, set->jobs, error);
  return set->baseline != NULL;
}

/* Measures the proposals on the base scenario of this configuration, and marks them as taken. */
static bool take_base(CandidateSet *set, const Config *config, Proposals proposals, GStrv identities, GError **error)
{
  g_autofree char *identity = base_scenario_identity(config);
  g_autoptr(GError) unusable = NULL;
  BaseScenario *base = add_base(set, config, &unusable);
  g_autoptr(GPtrArray) batch = g_ptr_array_new();
  for (guint k = 0; k < proposals.count; k++) {
    if (g_strcmp0(identities[k], identity) != 0)
      continue;
    g_clear_pointer(&identities[k], g_free);
    g_autoptr(Config) without_events = config_without(proposals.at[k].config, is_event, NULL);
    g_autoptr(GError) cause = NULL;
    Candidate *candidate = base ? candidate_create(base, without_events, proposals.at[k].settings, &cause) : NULL;
    if (candidate)
      g_ptr_array_add(batch, candidate);
    else
      leave_out(set, proposals.at[k].settings, base ? cause : unusable);
  }
  g_ptr_array_extend(set->candidates, batch, NULL, NULL);
  const bool measured =
      !base || (measurement_tasks_run(base, batch, set->jobs, error) && add_baseline(set, base, config, error));
  if (base)
    base_scenario_free_matrix(base);
  return measured;
}

/* The scenario's own base scenario comes first, since the duration is that of its plain solve. */
static bool take_proposals(CandidateSet *set, const Config *config, Proposals proposals, GError **error)
{
  g_autofree GStrv identities = g_new(char *, proposals.count);
  for (guint k = 0; k < proposals.count; k++)
    identities[k] = base_scenario_identity(proposals.at[k].config);
  bool fine = take_base(set, config, proposals, identities, error);
  for (guint k = 0; k < proposals.count; k++) {
    fine = fine && (!identities[k] || take_base(set, proposals.at[k].config, proposals, identities, error));
    g_free(identities[k]);
  }
  return fine;
}

static bool search(CandidateSet *set, const Config *config, GError **error)
{
  g_autoptr(Config) without_events = config_without(config, is_event, NULL);
  BaseScenario *base = add_base(set, without_events, error);
  if (!base || !add_baseline(set, base, config, error) ||
      !candidate_search(base, without_events, set->jobs, set->candidates, error))
    return false;
  if (candidate_search_is_free(config))
    g_ptr_array_add(set->candidates, candidate_keeping(set->baseline, set->baseline->keeping));
  return true;
}

static bool drop_refused(CandidateSet *set, GError **error)
{
  for (guint k = 0; k < set->candidates->len;) {
    const Candidate *candidate = set->candidates->pdata[k];
    g_autoptr(GError) cause = NULL;
    if (!candidate->refusal) {
      k++;
      continue;
    }
    error_set(&cause, EXIT_BAD_INPUT, "%s", candidate->refusal);
    leave_out(set, candidate->settings, cause);
    g_ptr_array_remove_index(set->candidates, k);
  }
  if (set->candidates->len == 0)
    g_propagate_error(error, g_steal_pointer(&set->first_refusal));
  return set->candidates->len > 0;
}

/* A skeleton's estimates are made for all strategies at once. */
static bool concerns_a_candidate(const Warning *warning, const GPtrArray *candidates)
{
  const bool of_inner_solves = g_str_equal(warning->code, "inner-iterations-estimated");
  bool concerns = !of_inner_solves && !g_str_equal(warning->code, "interpolation-estimated");
  for (guint k = 0; k < candidates->len; k++) {
    const EsrSettings *solver = &((const Candidate *)candidates->pdata[k])->solver;
    concerns |= of_inner_solves ? settings_use_inner_solves(solver) : settings_resume_from_x(solver);
  }
  return concerns;
}

Result *advise(const Config *config, Proposals proposals, int jobs, char **winner, GError **error)
{
  g_autoptr(GPtrArray) bases = g_ptr_array_new_with_free_func(base_scenario_free);
  g_autoptr(GPtrArray) candidates = g_ptr_array_new_with_free_func(candidate_free);
  CandidateSet set = {bases, candidates, .jobs = jobs};
  warn_of_ignored(config, &set.warnings);
  const bool collected =
      (proposals.count > 0 ? take_proposals(&set, config, proposals, error) : search(&set, config, error)) &&
      drop_refused(&set, error);
  Result *result = collected ? ranking_make(candidates, set.baseline, proposals.count == 0, winner, error) : NULL;
  for (const Warning *warning = set.warnings.at; result && warning < set.warnings.at + set.warnings.count; warning++)
    if (concerns_a_candidate(warning, candidates))
      warnings_add(&result->warnings, warning->code, "%s", warning->message);
  warnings_clear(&set.warnings);
  g_clear_pointer(&set.baseline, candidate_free);
  g_clear_error(&set.first_refusal);
  return result;
}
