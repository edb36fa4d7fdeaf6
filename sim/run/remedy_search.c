#include "run/remedy_search.h"

#include "resilience/placement.h"
#include "resilience/strategy.h"
#include "run/survival_dry_run.h"

typedef struct {
  const Plan *plan;
  TimedEvents events;
  Scenario variant; /* shares all that it points to with the plan's scenario */
} Search;

/* The fewest copies that are enough under a placement, or 0. */
static int fewest_copies(Search search, const Placement *placement)
{
  EsrSettings *settings = &search.variant.settings;
  settings->placement = placement;
  int too_few = 0, enough = scenario_most_copies(&search.variant);
  for (settings->copies = 1; settings->copies <= enough; settings->copies = MIN(2 * too_few, enough)) {
    if (dry_run(search.plan, &search.variant, search.events) == DRY_RUN_SURVIVED)
      break;
    if ((too_few = settings->copies) == enough)
      return 0;
  }
  for (enough = MIN(enough, settings->copies); enough - too_few > 1;) {
    settings->copies = (too_few + enough) / 2;
    *(dry_run(search.plan, &search.variant, search.events) == DRY_RUN_SURVIVED ? &enough : &too_few) = settings->copies;
  }
  return enough;
}

/* Empty if the copies are enough as they are, and NULL if none are. */
static char *advise_copies(Search search)
{
  const EsrSettings settings = search.variant.settings;
  const bool allowed = settings.copies > 0 && settings.copies <= scenario_most_copies(&search.variant);
  if (!strategy_uses_copies(&settings) ||
      (allowed && dry_run(search.plan, &search.variant, search.events) == DRY_RUN_SURVIVED))
    return g_strdup("");
  const int here = fewest_copies(search, settings.placement);
  const Placement *other = settings.placement->by_domain ? &placement_ring : &placement_topology;
  const int there = here == 0 || other->by_domain ? fewest_copies(search, other) : 0;
  g_autoptr(GString) advice = g_string_new("");
  if (here > 0)
    g_string_printf(advice, "copies = %d", here);
  if (there > 0)
    g_string_append_printf(advice, "%splacement = %s with copies = %d", here > 0 ? ", or " : "", other->name, there);
  return advice->len > 0 ? g_strdup(advice->str) : NULL;
}

/* Changes the replacement if that finds a node for every lost rank. */
static bool find_replacement(Search *search)
{
  const Replacement choices[] = {search->variant.replacement, REPLACE_SHRINK, REPLACE_IN_PLACE};
  Scenario without_copies = search->variant;
  without_copies.settings.strategy = &strategy_restart;
  for (size_t k = 0; k < G_N_ELEMENTS(choices); k++) {
    without_copies.replacement = search->variant.replacement = choices[k];
    if (dry_run(search->plan, &without_copies, search->events) == DRY_RUN_SURVIVED)
      return true;
  }
  return false;
}

static void add(GString *remedy, const char *part)
{
  if (*part)
    g_string_append_printf(remedy, "%s%s", remedy->len > 0 ? "; and " : "", part);
}

/* A run may lack a strategy, copies and replacements all at once, and a remedy must mend each. */
char *remedy_find(const Plan *plan, const Solves *solves)
{
  static const char *const replacements[] = {
      [REPLACE_IN_PLACE] = "replacement = in-place", [REPLACE_SHRINK] = "replacement = shrink"};
  const Scenario *scenario = plan->problem->scenario;
  Search search = {plan, dry_run_events(solves->actual, solves->undisturbed->time), *scenario};
  EsrSettings *settings = &search.variant.settings;
  const bool unprotected = !strategy_recovers(settings->strategy);
  if (unprotected)
    settings->strategy = &strategy_esr;
  if (unprotected && settings_check_protection(settings, NULL, 0))
    settings->strategy = &strategy_checkpoint;
  g_autofree char *strategy = g_strconcat("strategy = ", settings->strategy->name, NULL);
  const bool replaceable = find_replacement(&search);
  g_autofree char *copies = replaceable || !strategy_uses_copies(settings) ? advise_copies(search) : NULL;
  g_free(search.events.at);
  if (!copies && g_str_equal(solves->engine, ENGINE_REAL))
    return NULL; /* only the simulator has a storage */

  g_autoptr(GString) remedy = g_string_new("");
  add(remedy, unprotected && copies ? strategy : "");
  add(remedy, unprotected && copies && !settings_check(settings, problem_input(plan->problem)->symmetric, NULL, 0)
                  ? "inner-solver = exact"
                  : "");
  add(remedy, copies ? copies : "strategy = checkpoint with checkpoint = storage");
  add(remedy, !copies && scenario_interval_lacks_rate(scenario) ? "interval = 20" : "");
  if (!replaceable)
    add(remedy, "replacement = spare, with enough spares that stay connected");
  else if (search.variant.replacement != scenario->replacement)
    add(remedy, replacements[search.variant.replacement]);
  return remedy->len > 0 ? g_strdup(remedy->str) : NULL;
}
