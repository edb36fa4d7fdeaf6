#include "run/run.h"

#include "base/array.h"
#include "base/text.h"
#include "platform/node_and_switch_names.h"
#include "reliability/failure_classes.h"
#include "resilience/strategy.h"
#include "run/accuracy_warnings.h"
#include "run/collect_report_details.h"
#include "run/diagnosis.h"
#include "run/node_memory.h"
#include "run/replay_scenario.h"
#include "run/result_provenance.h"

#include <math.h>

static RecoveryTime recovery_time(const double *part)
{
  double total = 0;
  for (int k = 0; k < RECOVERY_PARTS; k++)
    total += part[k];
  return (RecoveryTime){to_picosecond(total), to_picosecond(part[RECOVERY_DETECTION]),
                        to_picosecond(part[RECOVERY_RESPAWN]), to_picosecond(part[RECOVERY_RELOAD]),
                        to_picosecond(part[RECOVERY_RECONSTRUCTION])};
}

static void find_times(const Solves *solves, RunResult *run)
{
  const GArray *recoveries = solves->actual->injector->recoveries;
  const bool comparable = status_is_success(run->reference_status),
             finished = comparable && status_is_success(run->status);
  double part[RECOVERY_PARTS] = {0};
  for (guint r = 0; r < recoveries->len; r++)
    for (int k = 0; k < RECOVERY_PARTS; k++)
      part[k] += g_array_index(recoveries, RecoveryLog, r).time[k];
  run->time.total = to_picosecond(solves->actual->time);
  run->time.reference = to_picosecond(solves->reference->time);
  run->time.undisturbed = to_picosecond(solves->undisturbed->time);
  run->time.recovery = recovery_time(part);
  run->overhead.undisturbed = comparable ? run->time.undisturbed / run->time.reference - 1 : NAN;
  run->overhead.reconstruction = finished ? part[RECOVERY_RECONSTRUCTION] / solves->reference->time : NAN;
  run->overhead.with_failures = finished ? run->time.total / run->time.reference - 1 : NAN;
}

static char *hosts_of(const Injector *injector, const GArray *nodes)
{
  const Platform *platform = injector->scenario->platform;
  return names_are_given(platform) ? names_of_nodes(platform, ELEMENTS(nodes, int32_t), nodes->len) : NULL;
}

static void list_recoveries(const Injector *injector, RunResult *run)
{
  for (guint k = 0; k < injector->recoveries->len; k++) {
    const RecoveryLog *log = &g_array_index(injector->recoveries, RecoveryLog, k);
    if (log->completed)
      *LIST_ADD(run->recoveries) = (RecoveryResult){.iteration = log->iteration,
                                                    .resumed_at = log->resumed_at,
                                                    .attempts = log->attempts,
                                                    .inner_iterations = log->inner_iterations,
                                                    .nodes = indices_copy(log->nodes),
                                                    .replacements = indices_copy(log->replacements),
                                                    .hosts = hosts_of(injector, log->nodes),
                                                    .replacement_hosts = hosts_of(injector, log->replacements),
                                                    .began = to_picosecond(log->began),
                                                    .time = recovery_time(log->time)};
  }
}

static void list_events(const Injector *injector, RunResult *run)
{
  for (guint k = 0; k < injector->events->len; k++) {
    const EventLog *log = injector->events->pdata[k];
    *LIST_ADD(run->failures) = (EventResult){
        .name = g_strdup(log->event->name),
        .what = event_describe(injector->scenario->platform, log->event),
        .kind = log->event->kind,
        .reached = log->reached,
        .iteration = log->iteration,
        .time = to_picosecond(log->time),
        .nodes = indices_copy(log->nodes),
        .hosts = hosts_of(injector, log->nodes),
        .idle = log->idle,
        .recovered = log->recovery >= 0 && g_array_index(injector->recoveries, RecoveryLog, log->recovery).completed,
        .recovery = log->recovery};
  }
}

/* The paper's relative residual difference. */
static double delta(const Solution *solution)
{
  const double true_residual = solution->facts.accuracy.true_residual;
  return (solution->facts.result.residual - true_residual) / true_residual;
}

static void expect_failures(const Scenario *scenario, Result *result)
{
  static const double few = 0.1;
  RunResult *run = &result->run;
  g_autoptr(FailureClasses) classes = failure_classes_create(scenario);
  run->random = true;
  run->expected_failures = failure_classes_expected(classes, run->time.undisturbed);
  if (run->expected_failures < few)
    warnings_add(
        &result->warnings, "few-failures",
        "at these rates, a solve of %s expects %.2g failures of working nodes; esrsim advise answers for a job of "
        "hours or days",
        units_show(run->time.undisturbed, UNIT_TIME).text, run->expected_failures);
}

static void report_noise(const NoiseSampling *sampling, Result *result)
{
  static const double wide = 0.03;
  const double mean = sampling->samples > 0 ? sampling->mean / sampling->stride : NAN;
  const double margin = noise_sampling_margin(sampling) / sampling->stride;
  result->run.noise = (NoiseResult){true,
                                    noise_trace_rate(sampling->trace),
                                    noise_trace_share(sampling->trace),
                                    sampling->samples,
                                    to_picosecond(mean),
                                    to_picosecond(margin > mean ? 0 : mean - margin),
                                    to_picosecond(mean + margin)};
  if (margin > wide * mean)
    warnings_add(&result->warnings, "noise-uncertain",
                 "under this noise, %d samples give an iteration's mean time only to within %.0f%%; %s",
                 sampling->samples, 100 * margin / mean,
                 sampling->period > 0 && sampling->samples >= sampling->period
                     ? "[simulation] noise-samples sets more"
                     : "the solve is short, so sweep over seeds");
}

static Result *run_result(Problem *problem, const Solves *solves, GError **error)
{
  const Solution *solution = solves->solution;
  const double tolerance = solves->settings.tolerance;
  const EsrResult *outcome = &solution->facts.result;
  const Injector *injector = solves->actual->injector;
  const bool lost = outcome->outcome == OUTCOME_STATE_LOST;
  g_autoptr(Result) result = result_for(RESULT_RUN, problem->scenario, solution->facts.rows, solution->facts.nonzeros);
  RunResult *run = &result->run;
  *run = (RunResult){.status = injector->gave_up ? STATUS_GAVE_UP : solution_status(solution, tolerance),
                     .iterations = lost ? injector->iteration : outcome->iterations,
                     .iterations_begun = injector_iterations_begun(injector, outcome->iterations),
                     .final_steps = solves->settings.method->steps > 0 ? outcome->steps : 0,
                     .reference_iterations = solves->reference_solution.facts.result.iterations,
                     .residual = lost ? NAN : outcome->residual,
                     .true_residual = solution->facts.accuracy.true_residual,
                     .delta = {delta(solution), delta(&solves->reference_solution)},
                     .periodic = strategy_rolls_back(solves->settings.strategy),
                     .interval = solves->settings.interval,
                     .imbalance = fmax(cluster_imbalance(injector->cluster), solution->facts.imbalance),
                     .steps = {solves->actual->simulated_steps, solves->actual->skipped_steps},
                     .verified = true,
                     .reference_status = solution_status(&solves->reference_solution, tolerance),
                     .restarts = outcome->restarts,
                     .reference_restarts = solves->reference_solution.facts.result.restarts,
                     .idle_failures = injector->idle_failures,
                     .solution_error = solution->facts.accuracy.error};
  const LevelSize *levels = solves->reference_solution.facts.result.hierarchy;
  for (int depth = 0; depth < MAX_HIERARCHY_LEVELS && levels[depth].rows > 0; depth++)
    *LIST_ADD(run->hierarchy) = levels[depth];
  find_times(solves, run);
  list_recoveries(injector, run);
  list_events(injector, run);
  g_auto(Warnings) of_input = warnings_deserialize(solution->warnings);
  warnings_append(&result->warnings, of_input);
  const bool has_answer = status_is_success(run->status) || run->status == STATUS_INACCURATE;
  if (!has_answer && !run_diagnose(problem, solves, run, error))
    return NULL;
  run_warn_of_accuracy(solves, result);
  run_count_memory(solves, result);
  if (solves->noise.trace)
    report_noise(&solves->noise, result);
  if (scenario_fails_at_random(problem->scenario))
    expect_failures(problem->scenario, result);
  return g_steal_pointer(&result);
}

/* A lost state has no solution to write. */
static bool write_solution(Draft *draft, const Solution *solution, GError **error)
{
  if (solution->facts.result.outcome == OUTCOME_STATE_LOST)
    return true;
  const double *x = g_bytes_get_data(solution->x, NULL);
  fprintf(draft->stream, "%%%%MatrixMarket matrix array real general\n%" G_GINT64_FORMAT " 1\n", solution->facts.rows);
  for (int64_t i = 0; i < solution->facts.rows; i++)
    fprintf(draft->stream, "%.17g\n", x[i]);
  return draft_commit(draft, error);
}

static bool write_folder(const char *directory, const Solves *solves, const char *replay, GError **error)
{
  g_autoptr(Result) details = run_details(solves);
  g_autofree char *path = g_build_filename(directory, "replay.ini", NULL);
  remove(path); /* an earlier run's */
  return result_store(details, directory, error) &&
         (solves->actual->injector->drawn->len == 0 || file_write(path, replay, error));
}

Result *run_conclude(Problem *problem, const Solves *solves, Draft *solution, const RunFiles *files, GError **error)
{
  g_autoptr(Result) result = run_result(problem, solves, error);
  if (!result)
    return NULL;
  result->engine = g_strdup(solves->engine);
  g_autofree char *replay = run_replay(solves);
  const bool written = (!solution || write_solution(solution, solves->solution, error)) &&
                       (!files->replay || file_write(files->replay, replay, error)) &&
                       (!files->directory || write_folder(files->directory, solves, replay, error));
  return written ? g_steal_pointer(&result) : NULL;
}
