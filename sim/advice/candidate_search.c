/* Every strategy is tried with every placement that makes a difference to it, and with all of a state or with x and p
 * alone. Such a family begins with one copy, and
 * then goes to the number that looks best from the costs that are known so far, until that is one which it has tried,
 * for at most MOST_BATCHES rounds. */
#include "advice/candidate_search.h"

#include "advice/candidate_model.h"
#include "advice/crossover_rates.h"
#include "advice/parallel_cost_measurements.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"
#include "runtime/sort.h"

enum { MOST_BATCHES = 5, MOST_COPIES = 64 };
/* More copies must gain this share of the time. */
static const double worthwhile = 1e-4;

typedef struct {
  EsrSettings settings;
  GPtrArray *tried;
} Family;

typedef struct {
  BaseScenario *base;
  const Config *config;
  bool is_brief;
  Indices copy_counts; /* the numbers of copies that are worth a look */
  LIST(Family) families;
  GPtrArray *batch;
} Search;

static const Entry *held(const Config *config, const char *key)
{
  const Entry *entry = setting_given(config, "resilience", key);
  return entry && g_str_equal(entry->place, "--set") ? entry : NULL;
}

static bool is_searched(const Entry *entry, const void *unused)
{
  return is_protection_key(entry, unused) && g_str_equal(entry->section, "resilience") &&
         !g_str_equal(entry->place, "--set");
}

/* Returns false if --set has chosen otherwise, unless this value is to be tried `anyway`. */
static bool choose(Config *config, NamedTexts *settings, const char *key, const char *value, bool anyway)
{
  g_autofree char *name = g_strconcat("resilience.", key, NULL);
  const Entry *entry = held(config, key);
  const bool is_choice = key_find("resilience", key)->type >= KEY_CHOICE;
  g_autofree char *chosen = entry && is_choice ? setting_choice(config, "resilience", key) : NULL;
  if (!entry || anyway)
    config_set(config, name, value, config->path, ".", NULL);
  named_texts_add(settings, name, entry && !is_choice ? entry->value : value);
  return !chosen || g_str_equal(chosen, value) || anyway;
}

/* A key's default is named only if --set holds it, and one that has no effect is left to --set. */
static bool choose_variant(Config *config, NamedTexts *settings, const EsrSettings *solver)
{
  if (solver->strategy->stores == STORES_STATES && (solver->lean || held(config, "stored")))
    return choose(config, settings, "stored", solver->lean ? "lean" : "all", false);
  if (solver->strategy->stores == STORES_EXCHANGES && (solver->accumulate || held(config, "reconstruction")))
    return choose(config, settings, "reconstruction", solver->accumulate ? "accumulate" : "solve", false);
  return true;
}

/* A candidate that the job is too small for is passed over, unless --set asked for it. */
static bool propose(Search *search, Family *family, int copies, GError **error)
{
  const EsrSettings *solver = &family->settings;
  g_autoptr(Config) config = config_without(search->config, is_searched, NULL);
  g_autofree char *number = g_strdup_printf("%d", copies);
  g_auto(NamedTexts) settings = {0};
  const bool wanted =
      choose(config, &settings, "strategy", solver->strategy->name, !strategy_recovers(solver->strategy)) &&
      (!solver->strategy->can_use_storage ||
       choose(config, &settings, "checkpoint", solver->checkpoint_to_storage ? "storage" : "memory", false)) &&
      choose_variant(config, &settings, solver) &&
      (!strategy_uses_copies(solver) || (choose(config, &settings, "copies", number, false) &&
                                         choose(config, &settings, "placement", solver->placement->name, false))) &&
      (!strategy_rolls_back(solver->strategy) || choose(config, &settings, "interval", "auto", false));
  g_autoptr(GError) cause = NULL;
  Candidate *candidate = wanted ? candidate_create(search->base, config, settings, &cause) : NULL;
  if (candidate) {
    candidate->chooses_keeping &= strategy_recovers(solver->strategy) || candidate->requeues;
    g_ptr_array_add(search->batch, candidate);
    g_ptr_array_add(family->tried, candidate);
  }
  if (!cause || (solver->placement->by_domain ? !held(config, "placement") : !strstr(cause->message, "--set")))
    return true;
  g_propagate_error(error, g_steal_pointer(&cause));
  return false;
}

/* Without neighbours, a checkpoint's `sparsity` is its `ring`. */
static void add_placements(Search *search, EsrSettings settings)
{
  const char *placement = NULL;
  for (int p = 0; (placement = settings_choice_name(ESR_PLACEMENTS, p)) != NULL; p++) {
    settings_choose(&settings, ESR_PLACEMENTS, placement);
    const bool differs = settings.strategy->stores == STORES_EXCHANGES || !settings.placement->neighbours_first ||
                         held(search->config, "placement");
    if (p == 0 || (strategy_uses_copies(&settings) && differs))
      *LIST_ADD(search->families) = (Family){settings, g_ptr_array_new()};
  }
}

/* Whether the method and the preconditioner can have this protection. One that --set asks for is refused later. */
static bool is_possible(const Search *search, const EsrSettings *settings)
{
  char why[256];
  if (search->base->scenario->replacement == REPLACE_REQUEUE && strategy_recovers(settings->strategy) &&
      !strategy_uses_storage(settings) && !held(search->config, "strategy"))
    return false;
  if (held(search->config, settings->strategy->stores == STORES_STATES ? "stored" : "reconstruction"))
    return true;
  return settings->accumulate == settings_accumulate(settings) && !settings_check_protection(settings, why, sizeof why);
}

/* Whether no protection of the solver could gain more than a tie, since the application's solves are so short. */
static bool is_little_at_risk(const BaseScenario *base, const Config *config)
{
  return base->application.repeats && base_scenario_solve_at_risk(base) < clear_gain && !held(config, "strategy") &&
         !held(config, "placement") && !held(config, "reconstruction") && !held(config, "stored");
}

/* A brief search has one form of each: with copies of x and p alone where it can, and in another domain. It leaves
 * out interpolation, whose cost takes whole solves to find. */
static void add_forms(Search *search, EsrSettings settings)
{
  const guint before = search->families.count;
  if (search->is_brief && settings.strategy->resumes == RESUMES_FROM_X)
    return;
  for (int lean = 0; lean <= strategy_stores(settings.strategy); lean++) {
    settings.lean = lean && settings.strategy->stores == STORES_STATES;
    settings.accumulate = lean && settings.strategy->stores == STORES_EXCHANGES;
    settings.placement = base_scenario_safest_placement(search->base);
    if (!is_possible(search, &settings))
      continue;
    if (!search->is_brief)
      add_placements(search, settings);
    else if (search->families.count == before)
      *LIST_ADD(search->families) = (Family){settings, g_ptr_array_new()};
    else if (strategy_uses_copies(&settings))
      search->families.at[before].settings = settings;
  }
}

static void list_families(Search *search)
{
  EsrSettings settings = search->base->scenario->settings;
  const char *strategy = NULL;
  for (int s = 0; (strategy = settings_choice_name(ESR_STRATEGIES, s)) != NULL; s++) {
    settings_choose(&settings, ESR_STRATEGIES, strategy);
    for (int storage = 0; storage <= settings.strategy->can_use_storage; storage++) {
      settings.checkpoint_to_storage = storage;
      add_forms(search, settings);
    }
  }
}

/* A ring survives as many nodes as it has copies. */
static void list_copy_counts(Search *search)
{
  static const int32_t always[] = {1, 2, 3, 4, 6, 8, 12};
  const FailureSampler *sampler = &search->base->working;
  for (size_t k = 0; k < G_N_ELEMENTS(always); k++)
    *LIST_ADD(search->copy_counts) = always[k];
  for (guint k = 0; k < sampler->failures.count; k++)
    *LIST_ADD(search->copy_counts) = MIN(sampler->all[sampler->failures.at[k]].size, MOST_COPIES);
  search->copy_counts.count = (guint)sort_unique(search->copy_counts.at, search->copy_counts.count);
}

/* The cost of its copies is taken as linear between those that were tried, and as level beyond them. */
static RuntimeEstimate predict(const Search *search, const Family *family, int copies, bool *is_new)
{
  const Candidate *below = family->tried->pdata[0], *above = NULL;
  for (guint k = 0; k < family->tried->len; k++) {
    const Candidate *tried = family->tried->pdata[k];
    if (tried->solver.copies <= copies && tried->solver.copies > below->solver.copies)
      below = tried;
    if (tried->solver.copies > copies && (!above || tried->solver.copies < above->solver.copies))
      above = tried;
  }
  Candidate guess = *below;
  *is_new = below->solver.copies != copies;
  guess.solver.copies = copies;
  guess.coverage = base_scenario_coverage(search->base, &guess.solver);
  if (above)
    guess.costs.store += (above->costs.store - below->costs.store) * (copies - below->solver.copies) /
                         (above->solver.copies - below->solver.copies);
  RuntimeEstimate estimate = candidate_estimate(&guess, as_given, true);
  const LossProbability *lost = &guess.coverage->loss_probability;
  if (search->base->application.repeats || search->base->application.state > 0)
    estimate.state_loss_chance = (lost->certain + lost->chains[1]) * base_scenario_solve_at_risk(search->base);
  return estimate;
}

/* 0 if the family is done. */
static int next_copies(const Search *search, const Family *family)
{
  if (family->tried->len == 0 || !strategy_uses_copies(&family->settings) || held(search->config, "copies"))
    return 0;
  for (guint k = 0; k < family->tried->len; k++)
    if (((const Candidate *)family->tried->pdata[k])->refusal)
      return 0;
  Scenario scenario = *search->base->scenario;
  scenario.settings = family->settings;
  double best = LONGEST_TIME;
  int next = 0;
  for (guint k = 0; k < search->copy_counts.count && search->copy_counts.at[k] <= scenario_most_copies(&scenario);
       k++) {
    bool is_new = false;
    const RuntimeEstimate estimate = predict(search, family, search->copy_counts.at[k], &is_new);
    if (best == LONGEST_TIME || estimate.expected_time.value < best * (1 - worthwhile)) {
      best = estimate.expected_time.value;
      next = is_new ? search->copy_counts.at[k] : 0;
    }
    if (estimate.state_loss_chance < worthwhile || estimate.undisturbed_time > best)
      break;
  }
  return next;
}

/* Without a protected solver, every way to keep the application's checkpoints is listed, and not only the best. */
static void add_other_keepings(GPtrArray *candidates)
{
  for (guint k = 0, count = candidates->len; k < count; k++) {
    const Candidate *candidate = candidates->pdata[k];
    if (candidate->solver.strategy != &strategy_restart || candidate->requeues || !candidate->chooses_keeping ||
        candidate->refusal)
      continue;
    for (Keeping keeping = KEPT_ON_STORAGE; keeping < KEPT_NOWHERE; keeping++)
      if (keeping != candidate->keeping && candidate_may_keep(candidate, keeping) && candidate->base->partners)
        g_ptr_array_add(candidates, candidate_keeping(candidate, keeping));
  }
}

bool candidate_search_is_free(const Config *config)
{
  static const char *const keys[] = {"strategy", "checkpoint", "replacement", "interval", "stored"};
  bool is_free = !setting_given(config, "application", "checkpoint") &&
                 setting_integer(config, "resilience", "replacement") != REPLACE_REQUEUE;
  for (size_t k = 0; k < G_N_ELEMENTS(keys); k++)
    is_free &= !held(config, keys[k]);
  return is_free;
}

bool candidate_search(BaseScenario *base, const Config *config, int jobs, GPtrArray *candidates, GError **error)
{
  g_autoptr(GPtrArray) batch = g_ptr_array_new();
  Search search = {base, config, is_little_at_risk(base, config), .batch = batch};
  list_families(&search);
  list_copy_counts(&search);
  bool fine = true;
  for (int turn = 0; fine && turn < (search.is_brief ? 1 : MOST_BATCHES) && (turn == 0 || batch->len > 0); turn++) {
    g_ptr_array_set_size(batch, 0);
    for (Family *family = search.families.at; fine && family < search.families.at + search.families.count; family++) {
      const int copies = turn == 0 ? 1 : next_copies(&search, family);
      fine = copies == 0 || propose(&search, family, copies, error);
    }
    g_ptr_array_extend(candidates, batch, NULL, NULL);
    fine = fine && measurement_tasks_run(base, batch, jobs, error);
  }
  if (fine)
    add_other_keepings(candidates);
  for (guint k = 0; k < search.families.count; k++)
    g_ptr_array_unref(search.families.at[k].tried);
  g_free(search.families.at);
  g_free(search.copy_counts.at);
  return fine;
}
