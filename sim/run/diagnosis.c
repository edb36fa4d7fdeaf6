#include "run/diagnosis.h"

#include "platform/node_and_switch_names.h"
#include "redundancy/who_holds_which_copies.h"
#include "run/remedy_search.h"

#include <inttypes.h>

enum { LISTED_NODES = 8 };

/* The platform's node on which a rank was when it was lost. */
static int32_t origin_of(const Injector *injector, int32_t rank)
{
  return injector->cluster->previous_host[rank];
}

static void list_missing(const Solves *solves, RunResult *run, GString *message)
{
  const Injector *injector = solves->actual->injector;
  const RankEnd *ends = g_bytes_get_data(solves->solution->ranks, NULL);
  int listed = 0;
  for (int32_t rank = 0; rank < injector->scenario->ranks; rank++) {
    const RankEnd end = ends[rank];
    if (end.missing == 0)
      continue;
    *LIST_ADD(run->lost_rows) =
        (LostRows){origin_of(injector, rank), rank, end.missing, end.range.first, end.range.last};
    g_autofree char *node = names_of_nodes(injector->scenario->platform, &(int32_t){origin_of(injector, rank)}, 1);
    if (listed++ < LISTED_NODES)
      g_string_append_printf(message, "%s %" PRId64 " of rows %" PRId64 "-%" PRId64 " on node %s",
                             listed == 1 ? ":" : ",", end.missing, end.range.first, end.range.last, node);
  }
  if (listed > LISTED_NODES)
    g_string_append_printf(message, ", and rows of %d more ranks", listed - LISTED_NODES);
}

static void explain_no_replacement(const Injector *injector, GString *message)
{
  const Scenario *scenario = injector->scenario;
  int32_t survivors = 0;
  for (int32_t node = 0; node < scenario->platform->nodes; node++)
    survivors += injector->cluster->reachable[node];
  if (scenario_goes_on_with_survivors(scenario))
    g_string_assign(message, "no working node was left to take over");
  else
    g_string_append_printf(message, ": the job needs %d nodes, and %d are up and connected", scenario->nodes,
                           survivors);
}

static bool explain_loss(Problem *problem, const Solves *solves, RunResult *run, GString *message, GError **error)
{
  const Injector *injector = solves->actual->injector;
  const FaultKind fault = solves->solution->facts.result.fault.kind;
  if (injector->gave_up) {
    g_string_printf(message, "the solve had not finished when [random] max-failures = %d was passed",
                    injector->scenario->random.max_failures);
    return true;
  }
  if (fault == FAULT_NO_COPY)
    list_missing(solves, run, message);
  else if (fault == FAULT_NO_REPLACEMENT)
    explain_no_replacement(injector, message);
  if (!problem_load_pattern(problem, error))
    return false;
  g_autoptr(Plan) plan = plan_create(problem);
  run->remedy = remedy_find(plan, solves);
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
