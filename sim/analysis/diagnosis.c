/* Why a run did not converge, and what setting would have saved it. */
#include "analysis/analysis.h"

#include "base/text.h"
#include "resilience/placement.h"

enum { LISTED_NODES = 8 };

/* The platform's node on which a rank was when it was lost. */
static int32_t origin_of(const Director *director, int32_t rank)
{
  return director->cluster->previous_host[rank];
}

static void list_missing(const Solves *solves, JsonObject *result, GString *message)
{
  const Director *director = solves->actual->director;
  const MissingRows *missing = g_bytes_get_data(solves->solution->missing, NULL);
  JsonArray *list = put_list(result, "lost_rows");
  int listed = 0;
  for (int32_t rank = 0; rank < director->scenario->ranks; rank++) {
    if (missing[rank].count == 0)
      continue;
    JsonObject *entry = list_add_object(list);
    put_integer(entry, "node", origin_of(director, rank));
    put_integer(entry, "rank", rank);
    put_integer(entry, "count", missing[rank].count);
    put_integer(entry, "first", missing[rank].first);
    put_integer(entry, "last", missing[rank].last);
    if (listed++ < LISTED_NODES)
      g_string_append_printf(message, "%s %d of rows %d-%d on node %d", listed == 1 ? ":" : ",", missing[rank].count,
                             missing[rank].first, missing[rank].last, origin_of(director, rank));
  }
  if (listed > LISTED_NODES)
    g_string_append_printf(message, ", and rows of %d more ranks", listed - LISTED_NODES);
}

static bool advise_copies(Problem *problem, const Solves *solves, GString *remedy, GError **error)
{
  if (!problem_load_pattern(problem, error))
    return false;
  const Director *director = solves->actual->director;
  const Scenario *scenario = problem->scenario;
  g_autoptr(Plan) plan = plan_create(problem);
  EsrSettings settings = solves->settings;
  /* The plan is that of the job's start. Earlier recoveries may have moved copies, and then only a copy for each lost
   * node is sure to be enough. */
  const bool moved =
      director->recoveries->len > 1 && (settings.placement->by_domain || scenario->replacement == REPLACE_SHRINK);
  const int nodes = (int)g_array_index(director->recoveries, RecoveryLog, director->recoveries->len - 1).nodes->len;
  const int copies = moved ? (nodes < scenario->nodes ? nodes : 0) : plan_copies_needed(plan, settings, director->lost);
  if (copies > settings.copies)
    g_string_append_printf(remedy, "copies = %d", copies);
  settings.placement = &placement_topology;
  const int by_leaf = moved || solves->settings.placement->by_domain || !platform_is_tree(scenario->platform)
                          ? 0
                          : plan_copies_needed(plan, settings, director->lost);
  if (by_leaf > 0)
    g_string_append_printf(remedy, "%splacement = topology with copies = %d", remedy->len ? ", or " : "", by_leaf);
  if (remedy->len == 0)
    g_string_append(remedy, "strategy = checkpoint with checkpoint = storage");
  return true;
}

static void explain_no_replacement(const Director *director, GString *message, GString *remedy)
{
  const Scenario *scenario = director->scenario;
  if (director->gave_up) {
    g_string_printf(message, "the solve had not finished after %d random failures", scenario->random.max_failures);
    g_string_assign(remedy, "a higher [random] max-failures");
    return;
  }
  int32_t survivors = 0;
  for (int32_t node = 0; node < scenario->platform->nodes; node++)
    survivors += director->cluster->reachable[node];
  g_string_append_printf(message, ": the job needs %d nodes, and %d are up and connected", scenario->nodes, survivors);
  g_string_assign(remedy, scenario->replacement == REPLACE_SHRINK ? "a platform on which some working node survives"
                                                                  : "more spares, or replacement = shrink");
}

bool put_diagnosis(Problem *problem, const Solves *solves, JsonObject *result, GError **error)
{
  const EsrResult *outcome = &solves->solution->facts.result;
  const Fault fault = outcome->fault;
  g_autoptr(GString) message = g_string_new(fault_describe(fault.kind));
  g_autoptr(GString) remedy = g_string_new("");
  if (outcome->outcome == OUTCOME_MAX_ITERATIONS) {
    g_string_printf(message, "no convergence within max-iterations = %d", outcome->iterations);
  } else if (fault.kind == FAULT_PIVOT || fault.kind == FAULT_SINGULAR_BLOCK) {
    g_string_append_printf(message, ", at entry (%d, %d)", fault.row + 1, fault.row + 1);
  } else if (fault.kind == FAULT_UNPROTECTED) {
    g_string_assign(remedy, "strategy = esr");
  } else if (fault.kind == FAULT_NO_REPLACEMENT) {
    explain_no_replacement(solves->actual->director, message, remedy);
  } else if (fault.kind == FAULT_NO_COPY) {
    list_missing(solves, result, message);
    if (!advise_copies(problem, solves, remedy, error))
      return false;
  }
  put_text(result, "message", message->str);
  if (remedy->len > 0)
    put_text(result, "remedy", remedy->str);
  return true;
}
