/* A plan, and its bounds against simulated overheads. */
#include "analysis/analysis.h"
#include "analysis/exchange_time.h"

#include "resilience/strategy.h"

#include <math.h>

/* The paper counts elements, and SMPI adds this to each message. A bound that is off by no more holds. */
static const double envelope_bytes = 16;
enum { SOLVER_ITERATIONS = 50, NAMED_FLOWS = 4 };

static JsonObject *plan_result(const Plan *plan, Network *network, const char *command)
{
  const Problem *problem = plan->problem;
  JsonObject *result = result_begin(problem->scenario->name, command);
  put_job(problem->scenario, problem->A->rows, sparse_nonzeros(problem->A), result);
  plan_put_bounds(plan, network, result);
  plan_put_costs(plan, result);
  plan_put_guarantees(plan, result);
  return result;
}

/* Gives a verdict for each bound that `object` has. Returns 1 if the upper one fails, and -1 if the lower one does. */
static int judge(JsonObject *object, const char *prefix, double overhead, double slack)
{
  static const char *const chain[] = {"per_node", "lower", "upper", "separate", "coarse"};
  for (size_t k = 0; k < G_N_ELEMENTS(chain); k++) {
    g_autofree char *bound = g_strconcat("bounds.", chain[k], NULL);
    g_autofree char *verdict = g_strconcat(prefix, chain[k], NULL);
    const double value = get_real(object, bound);
    if (!isnan(value))
      put_boolean(object, verdict, k < 2 ? overhead >= value - slack : overhead <= value + slack);
  }
  return (overhead > get_real(object, "bounds.upper") + slack) - (overhead < get_real(object, "bounds.lower") - slack);
}

static void explain_excess(JsonObject *finding, GString *cause)
{
  const int flows = (int)get_real(finding, "link.flow_count");
  g_string_printf(cause, "the link %s is busy for %s with %d flow%s (ranks", get_text(finding, "link.name"),
                  units_show(get_real(finding, "link.busy_time"), UNIT_TIME).text, flows, flows == 1 ? "" : "s");
  for (guint k = 0; k < MIN(get_length(finding, "link.flows"), NAMED_FLOWS); k++) {
    JsonObject *flow = get_item(finding, "link.flows", k);
    g_string_append_printf(cause, "%s %.0f>%.0f", k > 0 ? "," : "", get_real(flow, "from"), get_real(flow, "to"));
  }
  g_string_append_printf(cause, "%s) and %s in all; the bound gives each message a node link's whole bandwidth",
                         flows > NAMED_FLOWS ? ", ..." : "",
                         units_show(get_real(finding, "link.bytes"), UNIT_BYTES).text);
}

static void explain_shortfall(JsonObject *finding, const ExchangeTime *plain, const ExchangeTime *extended,
                              GString *cause)
{
  const Flow cover = plain->slowest, last = extended->slowest;
  put_integer(finding, "message.from", cover.from);
  put_integer(finding, "message.to", cover.to);
  put_integer(finding, "message.elements", (int64_t)(cover.bytes / sizeof(double)));
  put_time(finding, "message.time", plain->time);
  g_string_printf(cause,
                  "extra elements hide behind the message of %zu elements from rank %d to %d, which takes %s anyway; "
                  "with them, %d>%d ends last, after %s",
                  cover.bytes / sizeof(double), cover.from, cover.to, units_show(plain->time, UNIT_TIME).text,
                  last.from, last.to, units_show(extended->time, UNIT_TIME).text);
}

/* Measures one round, or all messages at once, against the bounds in `object`. Returns the overhead. */
static double measure(const Plan *plan, Network *network, int round, JsonObject *object, JsonObject *result)
{
  g_auto(ExchangeTime) plain = exchange_time_measure(plan, network, round, false);
  g_auto(ExchangeTime) extended = exchange_time_measure(plan, network, round, true);
  const bool overlapped = round == ALL_ROUNDS;
  const double overhead = extended.time - plain.time;
  const double slack = get_real(result, "tolerance") * (overlapped ? plan->rounds : 1);
  const int broken = judge(object, overlapped ? "holds.overlapped." : "holds.", overhead, slack);
  put_time(object, overlapped ? "overhead.overlapped" : "overhead", overhead);
  put_time(object, "exchange.plain", plain.time);
  put_time(object, "exchange.extended", extended.time);
  if (broken == 0)
    return overhead;
  JsonObject *finding = list_add_object(json_object_get_array_member(result, "findings"));
  g_autoptr(GString) cause = g_string_new("");
  put_text(finding, "schedule", overlapped ? "overlapped" : "rounds");
  if (!overlapped)
    put_integer(finding, "round", round + 1);
  put_text(finding, "bound", broken > 0 ? "upper" : "lower");
  if (broken > 0) {
    exchange_time_put_busiest_link(&extended, plan->problem->scenario, network, finding, "link");
    explain_excess(finding, cause);
  } else {
    explain_shortfall(finding, &plain, &extended, cause);
  }
  put_text(finding, "cause", cause->str);
  return overhead;
}

/* What an iteration of the whole solver loses, packing included. A matrix that cannot be solved has no such figure. */
static bool measure_solver(Problem *problem, Network *network, JsonObject *result, GError **error)
{
  g_autoptr(GError) why_not = NULL;
  put_time(result, "overhead.solver", NAN);
  if (!problem_load(problem, &why_not)) {
    put_text(result, "solver_note", why_not->message);
    return true;
  }
  EsrSettings settings = problem->scenario->settings;
  settings.strategy = &strategy_esr;
  settings.max_iterations = MIN(settings.max_iterations, SOLVER_ITERATIONS);
  g_autoptr(Solves) solves = solves_run(problem, network, settings, false, NULL, error);
  if (!solves)
    return false;
  const guint iterations = solves->undisturbed->injector->samples->len;
  if (iterations == 0)
    put_text(result, "solver_note", "the solver makes no iteration on this system");
  put_time(result, "overhead.solver", (solves->undisturbed->time - solves->reference->time) / iterations);
  put_time(result, "iteration_time", iterations > 0 ? solves->reference->time / iterations : NAN);
  return true;
}

static bool validate(Problem *problem, const Plan *plan, Network *network, JsonObject *result, GError **error)
{
  const double slack = envelope_bytes / sizeof(double) * get_real(result, "mu") + 1e-11;
  double total = 0;
  put_real(result, "tolerance", slack);
  put_time(result, "overhead.rounds", 0);
  put_list(result, "findings");
  for (int k = 0; k < plan->rounds; k++)
    total += measure(plan, network, k, get_item(result, "rounds", (guint)k), result);
  put_time(result, "overhead.rounds", total);
  judge(result, "holds.rounds.", total, slack * plan->rounds);
  measure(plan, network, ALL_ROUNDS, result, result);
  return measure_solver(problem, network, result, error);
}

static JsonObject *analyse(const Scenario *scenario, bool simulated, GError **error)
{
  g_autoptr(Problem) problem = problem_new(scenario);
  Network *network = problem_load_pattern(problem, error) ? network_create(scenario, error) : NULL;
  if (!network)
    return NULL;
  g_autoptr(Plan) plan = plan_create(problem);
  g_autoptr(JsonObject) result = plan_result(plan, network, simulated ? "validate" : "plan");
  if (simulated && !validate(problem, plan, network, result, error))
    return NULL;
  scenario_record_inputs(scenario, result);
  return g_steal_pointer(&result);
}

JsonObject *analyse_plan(const Scenario *scenario, GError **error)
{
  return analyse(scenario, false, error);
}

JsonObject *analyse_validation(const Scenario *scenario, GError **error)
{
  return analyse(scenario, true, error);
}
