/* Gathers the candidates, ground by ground, so that only one matrix is in memory at a time. */
#include "advice/advice.h"

#include "advice/probes.h"
#include "advice/search.h"
#include "advice/verdict.h"

typedef struct {
  GPtrArray *grounds, *candidates;
  Warnings warnings;
  GError *first_refusal;
  int jobs;
} Gathering;

static bool is_event(const Entry *entry, const void *unused)
{
  (void)unused;
  return section_is_event(entry->section);
}

static void warn_of_ignored(const Config *config, Warnings *warnings)
{
  static const char *const ignored[] = {"random.max-failures", "simulation.mode",   "sweep.command",
                                        "sweep.seeds",         "sweep.random.seed", NULL};
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    g_autofree char *place = g_path_get_basename(entry->place);
    g_autofree char *name = g_strconcat(entry->section, ".", entry->key, NULL);
    if (is_event(entry, NULL) && !*entry->key)
      warnings_add(warnings, "unused-key", "%s: [%s] has no effect on advice, which goes by [random] alone", place,
                   entry->section);
    else if (*entry->value && g_strv_contains(ignored, name))
      warnings_add(warnings, "unused-key", "%s: [%s] %s has no effect on advice", place, entry->section, entry->key);
    else if (*entry->value && g_str_has_prefix(name, "sweep.") && strstr(name, "-mtbf"))
      warnings_add(warnings, "rates-swept",
                   "%s: [sweep] gives the candidates different failure rates, so the best may only be the luckiest; "
                   "--set holds a key at one value",
                   place);
  }
}

static void leave_out(Gathering *gathering, NamedTexts settings, const GError *cause)
{
  g_autofree char *label = candidate_label(settings);
  warnings_add(&gathering->warnings, "candidate-left-out", "%s is left out: %s", label, cause->message);
  if (!gathering->first_refusal)
    gathering->first_refusal = g_error_copy(cause);
}

static Ground *add_ground(Gathering *gathering, const Config *config, GError **error)
{
  g_autoptr(Config) calm = config_without(config, is_event, NULL);
  Ground *ground = ground_create(calm, gathering->grounds->len > 0 ? gathering->grounds->pdata[0] : NULL, error);
  if (ground && gathering->grounds->len == 0)
    warnings_append(&gathering->warnings, ground->problem->warnings);
  if (ground)
    g_ptr_array_add(gathering->grounds, ground);
  return ground;
}

/* Measures the proposals on the ground of this configuration, and marks them as taken. */
static bool take_ground(Gathering *gathering, const Config *config, Proposals proposals, GStrv identities,
                        GError **error)
{
  g_autofree char *identity = ground_identity(config);
  g_autoptr(GError) unusable = NULL;
  Ground *ground = add_ground(gathering, config, &unusable);
  g_autoptr(GPtrArray) wave = g_ptr_array_new();
  for (guint k = 0; k < proposals.count; k++) {
    if (g_strcmp0(identities[k], identity) != 0)
      continue;
    g_clear_pointer(&identities[k], g_free);
    g_autoptr(Config) calm = config_without(proposals.at[k].config, is_event, NULL);
    g_autoptr(GError) cause = NULL;
    Candidate *candidate = ground ? candidate_create(ground, calm, proposals.at[k].settings, &cause) : NULL;
    if (candidate)
      g_ptr_array_add(wave, candidate);
    else
      leave_out(gathering, proposals.at[k].settings, ground ? cause : unusable);
  }
  g_ptr_array_extend(gathering->candidates, wave, NULL, NULL);
  const bool measured = !ground || probes_run(ground, wave, gathering->jobs, error);
  if (ground)
    ground_settle(ground);
  return measured;
}

/* The scenario's own ground comes first, since the duration is that of its plain solve. */
static bool take_proposals(Gathering *gathering, const Config *config, Proposals proposals, GError **error)
{
  g_autofree GStrv identities = g_new(char *, proposals.count);
  for (guint k = 0; k < proposals.count; k++)
    identities[k] = ground_identity(proposals.at[k].config);
  bool fine = take_ground(gathering, config, proposals, identities, error);
  for (guint k = 0; k < proposals.count; k++) {
    fine = fine && (!identities[k] || take_ground(gathering, proposals.at[k].config, proposals, identities, error));
    g_free(identities[k]);
  }
  return fine;
}

static bool search(Gathering *gathering, const Config *config, GError **error)
{
  g_autoptr(Config) calm = config_without(config, is_event, NULL);
  Ground *ground = add_ground(gathering, calm, error);
  return ground && search_run(ground, calm, gathering->jobs, gathering->candidates, error);
}

static bool drop_refused(Gathering *gathering, GError **error)
{
  for (guint k = 0; k < gathering->candidates->len;) {
    const Candidate *candidate = gathering->candidates->pdata[k];
    g_autoptr(GError) cause = NULL;
    if (!candidate->refusal) {
      k++;
      continue;
    }
    error_set(&cause, EXIT_BAD_INPUT, "%s", candidate->refusal);
    leave_out(gathering, candidate->settings, cause);
    g_ptr_array_remove_index(gathering->candidates, k);
  }
  if (gathering->candidates->len == 0)
    g_propagate_error(error, g_steal_pointer(&gathering->first_refusal));
  return gathering->candidates->len > 0;
}

Result *advise(const Config *config, Proposals proposals, int jobs, char **winner, GError **error)
{
  g_autoptr(GPtrArray) grounds = g_ptr_array_new_with_free_func(ground_free);
  g_autoptr(GPtrArray) candidates = g_ptr_array_new_with_free_func(candidate_free);
  Gathering gathering = {grounds, candidates, .jobs = jobs};
  warn_of_ignored(config, &gathering.warnings);
  const bool gathered = (proposals.count > 0 ? take_proposals(&gathering, config, proposals, error)
                                             : search(&gathering, config, error)) &&
                        drop_refused(&gathering, error);
  Result *result = gathered ? verdict_reach(candidates, proposals.count == 0, winner, error) : NULL;
  if (result)
    warnings_append(&result->warnings, gathering.warnings);
  warnings_clear(&gathering.warnings);
  g_clear_error(&gathering.first_refusal);
  return result;
}
