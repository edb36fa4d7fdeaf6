#include "run/accuracy_warnings.h"

#include "resilience/strategy.h"

#include <inttypes.h>
#include <math.h>

/* An error, or a residual of the scaled rows, is hidden if it is large and this many times the residual, or gross. */
static const double large = 1e-2, hiding_factor = 1e3, gross = 0.5;
/* A count of iterations has drifted if it is off by more than this share, and by more than a few. */
static const double drift = 0.05, few = 3;

Status solution_status(const Solution *solution, double tolerance)
{
  switch (solution->facts.result.outcome) {
  case OUTCOME_STATE_LOST:
    return STATUS_STATE_LOST;
  case OUTCOME_MAX_ITERATIONS:
    return STATUS_MAX_ITERATIONS;
  case OUTCOME_BREAKDOWN:
    return STATUS_BREAKDOWN;
  case OUTCOME_COMPLETED:
    return STATUS_COMPLETED;
  default:
    return outcome_earned(solution->facts.accuracy.true_residual, tolerance) == OUTCOME_CONVERGED ? STATUS_CONVERGED
                                                                                                  : STATUS_INACCURATE;
  }
}

static void append_cause_of_miss(GString *text, const Solves *solves, const RunResult *run)
{
  const Accuracy accuracy = solves->solution->facts.accuracy;
  const double reference = solves->reference_solution.facts.accuracy.true_residual;
  const double attainable = pow(10, ceil(log10(3 * fmax(accuracy.true_residual, accuracy.rounding))));
  if (accuracy.true_residual > 10 * accuracy.rounding)
    g_string_append(text, run->recoveries.count > 0 && run->restarts == 0 && reference <= solves->settings.tolerance
                              ? "the residual that the solver updates has parted from it since a recovery"
                              : "the residual that the solver updates has parted from it");
  else if (attainable < 1)
    g_string_append_printf(text, "on this system, rounding x alone leaves up to %.1e; tolerance = %g can be met",
                           accuracy.rounding, attainable);
  else
    g_string_append(text, "the system is singular, or too near to it for double precision");
}

static void warn_of_residual(const Solves *solves, Result *result)
{
  RunResult *run = &result->run;
  g_autoptr(GString) text = g_string_new("");
  g_string_printf(text, "the true residual is %.3g, and misses the tolerance of %g: ", run->true_residual,
                  solves->settings.tolerance);
  append_cause_of_miss(text, solves, run);
  warnings_add(&result->warnings, "tolerance-missed", "%s", text->str);
  if (run->status == STATUS_INACCURATE)
    run->message = g_strdup(text->str);
}

static bool is_hidden(double value, double residual)
{
  return value > large && (value > hiding_factor * residual || value > gross);
}

static void warn_of_error(Accuracy accuracy, double tolerance, Warnings *warnings)
{
  const double residual = accuracy.true_residual;
  const bool dominated =
      accuracy.scaled_residual > hiding_factor * fmax(residual, fmin(tolerance, large / hiding_factor));
  const char *cause =
      dominated
          ? "rows with huge entries, such as penalty rows, dominate ||b||, so the tolerance says little of the others"
          : "the matrix is singular, or too ill-conditioned for this tolerance";
  if (is_hidden(accuracy.error, residual))
    warnings_add(warnings, "solution-error", "the residual is small, but x is wrong by up to %.3g%%: %s",
                 100 * accuracy.error, cause);
  else if (isnan(accuracy.error) && is_hidden(accuracy.scaled_residual, residual))
    warnings_add(warnings, "dominant-rows", "with its rows scaled alike, the residual is %.2g, so x may be wrong: %s",
                 accuracy.scaled_residual, cause);
}

/* A solve of fixed length has no tolerance to miss, but a recovery may have left its r far from b - A x. */
static void warn_of_gap(const Solves *solves, const RunResult *run, Warnings *warnings)
{
  const double own = solves->solution->facts.result.residual;
  const double reference = solves->reference_solution.facts.accuracy.true_residual;
  if (run->recoveries.count > 0 && run->true_residual > hiding_factor * fmax(fmax(own, reference), 1e-12))
    warnings_add(warnings, "inexact-recovery",
                 "the true residual is %.3g, and without failures %.3g: a recovery did not rebuild the state that was "
                 "lost; see inner-iterations and inner-tolerance",
                 run->true_residual, reference);
}

/* A restart from x is meant to cost iterations. Any other change in their number is rounding, which the method
 * amplifies.
 */
static void warn_of_drift(const Solves *solves, const RunResult *run, Warnings *warnings)
{
  const double reference = (double)run->reference_iterations, gained = reference - (double)run->iterations;
  const double off = settings_resume_from_x(&solves->settings) ? gained : fabs(gained);
  if (off > fmax(drift * reference, fmax(few, solves->settings.method->steps)))
    warnings_add(warnings, "iterations-drifted",
                 "the solve took %" PRId64 " iterations and the reference %" PRId64
                 ": the overhead with failures mostly measures how this system's convergence reacts to small changes",
                 run->iterations, run->reference_iterations);
}

static void warn_of_pipelining(const RunResult *run, double tolerance, Warnings *warnings)
{
  if (run->restarts > 0 || run->true_residual > tolerance)
    warnings_add(warnings, "pipelined-accuracy",
                 "the true residual is %.3g after %" PRId64
                 " restart%s; pipelined PCG carries rounding errors through more "
                 "recurrences than PCG, and can stall or lose accuracy by that, so compare with method = pcg",
                 run->true_residual, run->restarts, run->restarts == 1 ? "" : "s");
}

static void warn_of_steps(const EsrResult *result, const char *which, int steps, Warnings *warnings)
{
  const int replaced = result->restarts + result->replacements;
  g_autoptr(GString) text =
      g_string_new(result->replacements > 0 || result->steps == steps ? "the residual drifted" : "the basis lost rank");
  if (result->steps < steps)
    g_string_append_printf(text, ", so s was lowered from %d to %d", steps, result->steps);
  if (replaced > 0)
    g_string_append_printf(text, ", and b - A x replaced the residual %d time%s", replaced, replaced == 1 ? "" : "s");
  if (result->steps < steps || replaced > 0)
    warnings_add(warnings, "s-step-accuracy", "in the %s, %s; compare with fewer steps, or with method = pcg", which,
                 text->str);
}

/* A dry run has no clock, so it cannot know which failures another recovery would overlap. */
static bool timed_failures_remain(const Injector *injector)
{
  bool remain = scenario_fails_at_random(injector->scenario);
  for (guint k = 0; k < injector->events->len; k++) {
    const EventLog *log = injector->events->pdata[k];
    remain |= !log->reached && log->event->kind == EVENT_FAIL && log->event->when == WHEN_TIME;
  }
  return remain;
}

void run_warn_of_accuracy(const Solves *solves, Result *result)
{
  const RunResult *run = &result->run;
  const double tolerance = solves->settings.tolerance;
  if (run->status == STATUS_INACCURATE || (run->status == STATUS_CONVERGED && run->true_residual > tolerance))
    warn_of_residual(solves, result);
  if (solves->settings.method->lag > 0 && status_has_solution(run->status) &&
      (run->status != STATUS_COMPLETED || run->restarts > 0))
    warn_of_pipelining(run, tolerance, &result->warnings);
  if (solves->settings.method->steps > 0 && status_has_solution(run->status))
    warn_of_steps(&solves->solution->facts.result, "solve", solves->settings.method->steps, &result->warnings);
  if (solves->settings.method->steps > 0 && run->recoveries.count > 0)
    warn_of_steps(&solves->reference_solution.facts.result, "reference", solves->settings.method->steps,
                  &result->warnings);
  if (run->status == STATUS_CONVERGED)
    warn_of_error(solves->solution->facts.accuracy, tolerance, &result->warnings);
  if (run->status == STATUS_COMPLETED)
    warn_of_gap(solves, run, &result->warnings);
  if (!status_is_success(run->reference_status))
    warnings_add(&result->warnings, "reference-not-converged",
                 "no overheads are given, since the plain solver without failures ends as %s",
                 status_names[run->reference_status]);
  else if (run->status == STATUS_CONVERGED)
    warn_of_drift(solves, run, &result->warnings);
  if (run->status == STATUS_COMPLETED && settings_resume_from_x(&solves->settings) && run->recoveries.count > 0 &&
      solves->actual->injector->scenario->settings.iterations > 0)
    warnings_add(&result->warnings, "interpolation-uncounted",
                 "%s costs iterations, which a solve of fixed length leaves out; compare without [solver] "
                 "iterations",
                 strategy_stores(solves->settings.strategy) ? "the restart after rebalancing" : "interpolation");
  if (run->status == STATUS_CONVERGED && strategy_stores(solves->settings.strategy) &&
      settings_resume_from_x(&solves->settings) && run->recoveries.count > 0)
    warnings_add(
        &result->warnings, "rebalance-restarted",
        "preconditioner = %s changes with the partition, so the method started again from the exact x after each "
        "loss; it took %" PRId64 " iterations, and the reference %" PRId64,
        solves->settings.preconditioner->name, run->iterations, run->reference_iterations);
  if (run->remedy && timed_failures_remain(solves->actual->injector))
    warnings_add(&result->warnings, "remedy-uncertain",
                 "random or timed failures are still to come; if one strikes a recovery, the remedy may not be enough");
  const GPtrArray *named = solves->actual->injector->scenario->events;
  for (guint k = 0; status_is_success(run->status) && k < named->len; k++)
    if (!run->failures.at[k].reached && run->failures.at[k].kind == EVENT_FAIL)
      warnings_add(&result->warnings, "failure-not-reached", "the solve ended without meeting [failure %s]",
                   run->failures.at[k].name);
}
