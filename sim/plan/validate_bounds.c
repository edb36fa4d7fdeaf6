/* A plan, and its bounds against simulated overheads. */
#include "plan/validate_bounds.h"

#include "plan/exchange_time.h"
#include "plan/plan_result.h"
#include "platform/message_cost.h"
#include "redundancy/who_holds_which_copies.h"
#include "resilience/strategy.h"
#include "run/automatic_interval.h"
#include "run/engine_choice.h"
#include "run/result_provenance.h"

#include <math.h>

enum { SOLVER_ITERATIONS = 50, NAMED_FLOWS = 4 };

static void judge(Measurement *measured, const double *bounds, double overhead, double slack)
{
  for (Bound bound = 0; bound < BOUNDS; bound++)
    measured->holds[bound] =
        bound < BOUND_UPPER ? overhead >= bounds[bound] - slack : overhead <= bounds[bound] + slack;
  measured->overhead = to_picosecond(overhead);
}

static char *explain_excess(const BusiestLink *link, double time, const Platform *platform)
{
  if (link->flow_count == 1 && platform->smpi_model)
    return g_strdup("no link is shared, but under network-model = smpi a longer message can have more latency and less "
                    "bandwidth, which also slows the elements that it carried anyway");
  if ((link->flow_count == 1 || link->busy_time < time / 2) &&
      platform->messaging.between.count + platform->messaging.overhead + platform->messaging.gap > 0)
    return g_strdup(
        "no link is the cause: messages wait for their processors and adapters, and a longer one has another delay");
  GString *cause = g_string_new("");
  g_string_printf(cause, "the link %s is busy for %s with %d flow%s (ranks", link->name ? link->name : "",
                  units_show(link->busy_time, UNIT_TIME).text, (int)link->flow_count, link->flow_count == 1 ? "" : "s");
  for (guint k = 0; k < MIN(link->flows.count, NAMED_FLOWS); k++)
    g_string_append_printf(cause, "%s %d>%d", k > 0 ? "," : "", (int)link->flows.at[k].from, (int)link->flows.at[k].to);
  g_string_append_printf(cause, "%s) and %s in all; the bound gives each message a node link's whole bandwidth",
                         link->flow_count > NAMED_FLOWS ? ", ..." : "",
                         units_show((double)link->bytes, UNIT_BYTES).text);
  return g_string_free(cause, FALSE);
}

static void explain_shortfall(Finding *finding, const ExchangeTime *plain, const ExchangeTime *extended)
{
  const Flow cover = plain->slowest, last = extended->slowest;
  finding->message.from = cover.from;
  finding->message.to = cover.to;
  finding->message.elements = (int64_t)(cover.bytes / sizeof(double));
  finding->message.time = to_picosecond(plain->time);
  finding->cause = g_strdup_printf(
      "extra elements hide behind the message of %zu elements from rank %d to %d, which takes %s anyway; "
      "with them, %d>%d ends last, after %s",
      cover.bytes / sizeof(double), cover.from, cover.to, units_show(plain->time, UNIT_TIME).text, last.from, last.to,
      units_show(extended->time, UNIT_TIME).text);
}

/* Measures one round, or all messages at once, against its bounds. Returns the overhead. */
static double measure(const Plan *plan, Network *network, int round, PlanResult *result)
{
  g_auto(ExchangeTime) plain = exchange_time_measure(plan, network, round, false);
  g_auto(ExchangeTime) extended = exchange_time_measure(plan, network, round, true);
  Validation *validation = &result->validation;
  const bool overlapped = round == ALL_ROUNDS;
  const double overhead = extended.time - plain.time;
  Measurement *measured = overlapped ? &validation->overlapped : &result->rounds.at[round].measured;
  *measured = (Measurement){.plain = to_picosecond(plain.time), .extended = to_picosecond(extended.time)};
  judge(measured, overlapped ? result->bounds : result->rounds.at[round].bounds, overhead,
        validation->tolerance * (overlapped ? plan->rounds : 1));
  if (measured->holds[BOUND_LOWER] && measured->holds[BOUND_UPPER])
    return overhead;
  Finding *finding = LIST_ADD(validation->findings);
  *finding = (Finding){.schedule = overlapped ? SCHEDULE_OVERLAPPED : SCHEDULE_ROUNDS,
                       .round = round + 1,
                       .bound = measured->holds[BOUND_UPPER] ? BOUND_LOWER : BOUND_UPPER};
  if (finding->bound == BOUND_UPPER) {
    finding->link = exchange_time_busiest_link(&extended, plan->problem->scenario, network);
    finding->cause = explain_excess(&finding->link, extended.time, plan->problem->scenario->platform);
  } else {
    explain_shortfall(finding, &plain, &extended);
  }
  return overhead;
}

/* What an iteration of the whole solver loses, packing included. A matrix that cannot be solved has no such figure. */
static bool measure_solver(Problem *problem, Network *network, Validation *validation, GError **error)
{
  g_autoptr(GError) why_not = NULL;
  validation->solver_overhead = NAN;
  validation->solved = problem_load(problem, &why_not);
  if (!validation->solved && error_status(why_not) != EXIT_BAD_INPUT) {
    g_propagate_error(error, g_steal_pointer(&why_not));
    return false;
  }
  if (!validation->solved) {
    validation->solver_note = g_strdup(why_not->message);
    return true;
  }
  EsrSettings settings = problem->scenario->settings;
  settings.strategy = &strategy_esr;
  char why[256];
  if (settings_check_protection(&settings, why, sizeof why)) {
    validation->solved = false;
    validation->solver_note = g_strdup(why);
    return true;
  }
  settings = scenario_limit_iterations(
      problem->scenario, settings,
      MIN(settings_most_iterations(&settings), SOLVER_ITERATIONS * method_stride(settings.method)));
  g_autoptr(Solves) solves = solves_run_with_interval(problem, network, settings, false, NULL, error);
  if (!solves)
    return false;
  const double iterations =
      (double)injector_iterations_begun(solves->undisturbed->injector, solves->solution->facts.result.iterations);
  const Fault fault = solves->reference_solution.facts.result.fault;
  if (iterations == 0 || fault.kind != FAULT_NONE) {
    validation->solver_note = g_strdup(fault.kind != FAULT_NONE ? fault_describe(fault.kind)
                                                                : "the solver makes no iteration on this system");
    validation->iteration_time = NAN;
    return true;
  }
  validation->solver_overhead = to_picosecond((solves->undisturbed->time - solves->reference->time) / iterations);
  validation->iteration_time = to_picosecond(solves->reference->time / iterations);
  return true;
}

/* The rounds are two more exchanges in all, and the solver needs a few iterations with and without copies. */
static void choose_engine(const Plan *plan, Network *network)
{
  enum { EXCHANGES = 12 };
  ExchangeTime whole = exchange_time_measure(plan, network, ALL_ROUNDS, true);
  exchange_time_clear(&whole);
  const double ranks = plan->problem->scenario->ranks;
  network->effort.messages += 2 * ranks * log2(ranks); /* an iteration's reductions */
  engine_settle(network, EXCHANGES);
}

/* The direct engine's liberties move an exchange by less than a thousandth. */
static bool is_within(double time, TimeBounds bounds, const Network *network)
{
  const double slack = 1e-11 + (network->engine->cycle_tolerance > 0 ? 1e-3 * time : 0);
  return time >= bounds.lower - slack && time <= bounds.upper + slack;
}

static bool validate(Problem *problem, const Plan *plan, Network *network, PlanResult *result, GError **error)
{
  Validation *validation = &result->validation;
  validation->tolerance =
      (double)ENVELOPE_BYTES / sizeof(double) * result->mu + 1e-11; /* a bound that is off by no more holds */
  progress_begin("timing the exchanges");
  if (network->counts_effort)
    choose_engine(plan, network);
  double total = 0;
  for (int k = 0; k < plan->rounds; k++) {
    total += measure(plan, network, k, result);
    progress_update((k + 1.0) / (2 * plan->rounds), NULL); /* all at once take as long again */
  }
  judge(&validation->rounds, result->bounds, total, validation->tolerance * plan->rounds);
  measure(plan, network, ALL_ROUNDS, result);
  result->link_bounds.hold = is_within(validation->overlapped.plain, result->link_bounds.plain, network) &&
                             is_within(validation->overlapped.extended, result->link_bounds.extended, network);
  progress_end();
  return measure_solver(problem, network, validation, error);
}

static Result *analyse(const Scenario *scenario, ResultKind kind, GError **error)
{
  g_autoptr(Problem) problem = problem_new(scenario, kind == RESULT_VALIDATE);
  g_autoptr(Network) network = problem_load_pattern(problem, error) ? network_for(problem, error) : NULL;
  if (!network)
    return NULL;
  g_autoptr(Plan) plan = plan_create(problem);
  if (!plan_check_routes(plan, network, error))
    return NULL;
  g_autoptr(Result) result = result_for(kind, scenario, problem_rows(problem), problem_nonzeros(problem));
  result->plan.partition = plan_describe_partition(plan);
  plan_find_bounds(plan, network, &result->plan);
  plan_find_link_bounds(plan, network, &result->plan);
  plan_find_costs(plan, &result->plan);
  plan_find_guarantees(plan, &result->plan);
  if (kind == RESULT_VALIDATE && !validate(problem, plan, network, &result->plan, error))
    return NULL;
  result->engine = kind == RESULT_VALIDATE ? g_strdup(network->engine->name) : NULL;
  warnings_append(&result->warnings, problem->warnings);
  if (scenario->settings.strategy->stores != STORES_EXCHANGES)
    warnings_add(&result->warnings, "assumes-esr",
                 "these costs and verdicts are those of strategy = esr; esrsim run tells them for strategy = %s",
                 scenario->settings.strategy->name);
  return g_steal_pointer(&result);
}

Result *analyse_plan(const Scenario *scenario, GError **error)
{
  return analyse(scenario, RESULT_PLAN, error);
}

Result *analyse_validation(const Scenario *scenario, GError **error)
{
  return analyse(scenario, RESULT_VALIDATE, error);
}
