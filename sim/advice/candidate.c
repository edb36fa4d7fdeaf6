#include "advice/candidate.h"

#include "advice/candidate_model.h"
#include "resilience/strategy.h"

#include <math.h>

static const char *const keeping_names[] = {"storage", "memory", "local", "multilevel"};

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

static bool check_keeping(const Candidate *candidate, GError **error)
{
  const BaseScenario *base = candidate->base;
  return candidate_checkpoint_costs(candidate).write == 0 || candidate->keeping == KEPT_ON_STORAGE || base->partners ||
         BAD_SETTING(candidate->config, "application", "checkpoint", error,
                     "a job of one node has no partner; choose storage");
}

Candidate *candidate_create(BaseScenario *base, const Config *config, NamedTexts settings, GError **error)
{
  g_autoptr(Scenario) scenario = scenario_create(config, error);
  if (!scenario)
    return NULL;
  const bool is_given = setting_given(config, "application", "checkpoint") != NULL;
  Candidate *candidate = g_new(Candidate, 1);
  *candidate =
      (Candidate){base,
                  config_copy(config),
                  named_texts_copy(settings),
                  scenario->settings,
                  scenario->automatic_interval,
                  scenario->replacement == REPLACE_REQUEUE,
                  .coverage = base_scenario_coverage(base, &scenario->settings),
                  .keeping = is_given ? (Keeping)setting_integer(config, "application", "checkpoint") : KEPT_NOWHERE,
                  .chooses_keeping = !is_given && (base->application.repeats || base->application.state > 0),
                  .application_interval = setting_real(config, "application", "interval")};
  candidate->memory = memory_of(candidate);
  if (check_keeping(candidate, error))
    return candidate;
  candidate_free(candidate);
  return NULL;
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
  static const char *const forms[][2] = {{"resilience.strategy", ""},
                                         {"resilience.checkpoint", ""},
                                         {"resilience.stored", ""},
                                         {"resilience.reconstruction", ""},
                                         {"resilience.placement", ""},
                                         {"resilience.copies", "φ = "},
                                         {"resilience.interval", "interval "},
                                         {"application.checkpoint", "application: "}};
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

char *candidate_short_label(const Candidate *candidate)
{
  static const char *const left_out[] = {"resilience.copies", "resilience.placement", "resilience.interval",
                                         "application.checkpoint", NULL};
  g_auto(NamedTexts) settings = {0};
  for (const NamedText *setting = candidate->settings.at; setting < candidate->settings.at + candidate->settings.count;
       setting++)
    if (!g_strv_contains(left_out, setting->name))
      named_texts_add(&settings, setting->name, setting->value);
  if (candidate->keeping != KEPT_NOWHERE)
    named_texts_add(&settings, "application.checkpoint", keeping_names[candidate->keeping]);
  return candidate_label(settings.count > 0 ? settings : candidate->settings);
}

bool candidate_protects_solver(const Candidate *candidate)
{
  return strategy_recovers(candidate->solver.strategy) && candidate->solver.strategy != &strategy_restart;
}

void candidate_set(Candidate *candidate, const char *name, const char *value)
{
  config_set(candidate->config, name, value, candidate->config->path, ".", NULL);
  for (guint k = 0; k < candidate->settings.count; k++) {
    NamedText *setting = &candidate->settings.at[k];
    if (g_str_equal(setting->name, name)) {
      g_free(setting->value);
      setting->value = g_strdup(value);
      return;
    }
  }
  named_texts_add(&candidate->settings, name, value);
}

CheckpointCosts candidate_checkpoint_costs(const Candidate *candidate)
{
  const BaseScenario *base = candidate->base;
  return checkpoint_costs(base->scenario, &base->application, candidate->keeping, base->plain.partner_transfer);
}

double candidate_node_bytes(const Candidate *candidate)
{
  const BaseScenario *base = candidate->base;
  const bool adopts = base->scenario->replacement == REPLACE_SHRINK && strategy_recovers(candidate->solver.strategy) &&
                      !candidate->requeues;
  const double nodes = base->scenario->nodes;
  const double lost = candidate->solver.rebalance && strategy_recovers(candidate->solver.strategy)
                          ? failure_classes_expected(base->classes, base_scenario_duration(base))
                          : 0;
  return (fmax(candidate->costs.node_bytes, base->plain.node_bytes) +
          (1 + adopts) * (base->application.state + candidate_checkpoint_costs(candidate).memory)) *
         (nodes / fmax(nodes - lost, 1));
}

bool candidate_fits(const Candidate *candidate)
{
  const double room = setting_real(candidate->config, "platform", "memory");
  return room == 0 || candidate_node_bytes(candidate) <= room;
}

bool candidate_may_keep(const Candidate *candidate, Keeping keeping)
{
  const Application *application = &candidate->base->application;
  if (keeping == KEPT_NOWHERE || keeping == KEPT_ON_STORAGE)
    return keeping == KEPT_ON_STORAGE || application->state == 0;
  return candidate->base->partners && !candidate->requeues && strategy_recovers(candidate->solver.strategy) &&
         (keeping != KEPT_LOCALLY || application->has_disks);
}

Candidate *candidate_keeping(const Candidate *candidate, Keeping keeping)
{
  Candidate *copy = g_memdup2(candidate, sizeof *candidate);
  copy->config = config_copy(candidate->config);
  copy->settings = named_texts_copy(candidate->settings);
  copy->keeping = keeping;
  copy->chooses_keeping = false;
  candidate_settle(copy);
  return copy;
}

void candidate_settle(Candidate *candidate)
{
  if (candidate->chooses_keeping)
    candidate_choose_keeping(candidate, as_given);
  if (candidate->keeping != KEPT_NOWHERE)
    candidate_set(candidate, "application.checkpoint", keeping_names[candidate->keeping]);
  candidate->estimate = candidate_estimate(candidate, as_given, false);
}
