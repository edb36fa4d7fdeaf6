/* Why a run did not converge, and what setting would have saved it. */
#include "analysis/analysis.h"

#include "resilience/placement.h"
#include "resilience/strategy.h"

enum { LISTED_NODES = 8 };

/* The platform's node on which a rank was when it was lost. */
static int32_t origin_of(const Injector *injector, int32_t rank)
{
  return injector->cluster->previous_host[rank];
}

static void list_missing(const Solves *solves, RunResult *run, GString *message)
{
  const Injector *injector = solves->actual->injector;
  const MissingRows *missing = g_bytes_get_data(solves->solution->missing, NULL);
  int listed = 0;
  for (int32_t rank = 0; rank < injector->scenario->ranks; rank++) {
    if (missing[rank].count == 0)
      continue;
    *LIST_ADD(run->lost_rows) =
        (LostRows){origin_of(injector, rank), rank, missing[rank].count, missing[rank].first, missing[rank].last};
    if (listed++ < LISTED_NODES)
      g_string_append_printf(message, "%s %d of rows %d-%d on node %d", listed == 1 ? ":" : ",", missing[rank].count,
                             missing[rank].first, missing[rank].last, origin_of(injector, rank));
  }
  if (listed > LISTED_NODES)
    g_string_append_printf(message, ", and rows of %d more ranks", listed - LISTED_NODES);
}

static void add_remedy(GString *remedy, const char *text)
{
  g_string_append_printf(remedy, "%s%s", remedy->len ? "; and " : "", text);
}

/* Adds nothing if these settings' copies would have been enough. */
static void advise_copies(const Plan *plan, const Injector *injector, EsrSettings settings, bool known_short,
                          GString *remedy)
{
  const Scenario *scenario = injector->scenario;
  /* The plan is that of the job's start. Earlier recoveries may have moved copies, and then only a copy for each lost
   * node is sure to be enough. */
  const bool moved =
      injector->recoveries->len > 1 && (settings.placement->by_domain || scenario->replacement == REPLACE_SHRINK);
  const int nodes = (int)g_array_index(injector->recoveries, RecoveryLog, injector->recoveries->len - 1).nodes->len;
  const int copies = moved ? (nodes < scenario->nodes ? nodes : 0) : plan_copies_needed(plan, settings, injector->lost);
  if (!known_short && copies > 0 && copies <= settings.copies)
    return;
  g_autoptr(GString) advice = g_string_new("");
  if (copies > settings.copies)
    g_string_printf(advice, "copies = %d", copies);
  const bool untried = !moved && !settings.placement->by_domain && platform_is_tree(scenario->platform);
  settings.placement = &placement_topology;
  const int by_leaf = untried ? plan_copies_needed(plan, settings, injector->lost) : 0;
  if (by_leaf > 0)
    g_string_append_printf(advice, "%splacement = topology with copies = %d", advice->len ? ", or " : "", by_leaf);
  if (advice->len == 0 && g_str_has_prefix(remedy->str, "strategy"))
    g_string_truncate(remedy, 0);
  add_remedy(remedy, advice->len ? advice->str : "strategy = checkpoint with checkpoint = storage");
}

static void advise_replacement(const Injector *injector, GString *remedy)
{
  if ((int32_t)injector->lost->len < injector->scenario->ranks)
    add_remedy(remedy, "replacement = shrink, or enough spares that stay connected");
  else
    add_remedy(remedy, "replacement = spare, with enough spares that stay connected");
}

static void explain_no_replacement(const Injector *injector, GString *message)
{
  const Scenario *scenario = injector->scenario;
  int32_t survivors = 0;
  for (int32_t node = 0; node < scenario->platform->nodes; node++)
    survivors += injector->cluster->reachable[node];
  if (scenario->replacement == REPLACE_SHRINK)
    g_string_assign(message, "no working node was left to take over");
  else
    g_string_append_printf(message, ": the job needs %d nodes, and %d are up and connected", scenario->nodes,
                           survivors);
}

/* A run may lack a strategy, copies and replacements all at once, and a remedy must mend each. */
static bool explain_loss(Problem *problem, const Solves *solves, RunResult *run, GString *message, GError **error)
{
  const Injector *injector = solves->actual->injector;
  const FaultKind fault = solves->solution->facts.result.fault.kind;
  g_autoptr(GString) remedy = g_string_new("");
  EsrSettings settings = solves->settings;
  if (injector->gave_up) {
    g_string_printf(message, "the solve had not finished when [random] max-failures = %d was passed",
                    injector->scenario->random.max_failures);
    return true;
  }
  if (fault == FAULT_UNPROTECTED) {
    settings.strategy = &strategy_esr;
    add_remedy(remedy, "strategy = esr");
  } else if (fault == FAULT_NO_COPY) {
    list_missing(solves, run, message);
  } else {
    explain_no_replacement(injector, message);
  }
  if (strategy_uses_copies(&settings)) {
    if (!problem_load_pattern(problem, error))
      return false;
    g_autoptr(Plan) plan = plan_create(problem);
    advise_copies(plan, injector, settings, fault == FAULT_NO_COPY, remedy);
  }
  if (((const Loss *)injector->losses->pdata[injector->losses->len - 1])->exhausted)
    advise_replacement(injector, remedy);
  run->remedy = g_strdup(remedy->str);
  return true;
}

bool run_diagnose(Problem *problem, const Solves *solves, RunResult *run, GError **error)
{
  const EsrResult *outcome = &solves->solution->facts.result;
  const Fault fault = outcome->fault;
  g_autoptr(GString) message = g_string_new(fault_describe(fault.kind));
  if (outcome->outcome == OUTCOME_MAX_ITERATIONS)
    g_string_printf(message, "no convergence within max-iterations = %d", outcome->iterations);
  else if (fault.kind == FAULT_PIVOT || fault.kind == FAULT_SINGULAR_BLOCK)
    g_string_append_printf(message, ", at entry (%d, %d)", fault.row + 1, fault.row + 1);
  else if (outcome->outcome == OUTCOME_STATE_LOST && !explain_loss(problem, solves, run, message, error))
    return false;
  run->message = g_strdup(message->str);
  return true;
}
