#include "advice/requeue_baseline.h"

#include "advice/parallel_cost_measurements.h"

/* Its solver must gain this share of the time by checkpoints of its own. */
static const double worthwhile = 1e-4;

static Candidate *propose(BaseScenario *base, const Config *users, bool solver_stores, GError **error)
{
  g_autoptr(Config) config = config_without(users, is_protection_key, NULL);
  g_auto(NamedTexts) settings = {0};
  named_texts_add(&settings, "resilience.strategy", solver_stores ? "checkpoint" : "none");
  if (solver_stores) {
    named_texts_add(&settings, "resilience.checkpoint", "storage");
    named_texts_add(&settings, "resilience.interval", "auto");
  }
  named_texts_add(&settings, "resilience.replacement", "requeue");
  if (base->application.state > 0 || !solver_stores)
    named_texts_add(&settings, "application.checkpoint", "storage");
  for (guint k = 0; k < settings.count; k++)
    config_set(config, settings.at[k].name, settings.at[k].value, config->path, ".", NULL);
  Candidate *candidate = candidate_create(base, config, settings, error);
  if (candidate)
    candidate->chooses_keeping = false;
  return candidate;
}

Candidate *requeue_baseline_find(BaseScenario *base, const Config *config, int jobs, GError **error)
{
  g_autoptr(GPtrArray) both = g_ptr_array_new_with_free_func(candidate_free);
  for (int solver_stores = 0; solver_stores < 2; solver_stores++) {
    Candidate *candidate = propose(base, config, solver_stores, error);
    if (!candidate)
      return NULL;
    g_ptr_array_add(both, candidate);
  }
  if (!measurement_tasks_run(base, both, jobs, error))
    return NULL;
  const Candidate *plain = both->pdata[0], *storing = both->pdata[1];
  const bool gains = storing->estimate.expected_time.value < (1 - worthwhile) * plain->estimate.expected_time.value;
  return g_ptr_array_steal_index(both, !storing->refusal && (gains || !base->application.repeats));
}
