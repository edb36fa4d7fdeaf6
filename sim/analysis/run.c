#include "analysis/analysis.h"

#include "base/array.h"
#include "base/files.h"
#include "base/text.h"
#include "resilience/strategy.h"

#include <math.h>

static const char *const part_names[] = {"detection", "respawn", "reload", "reconstruction"};

void put_job(const Scenario *scenario, int64_t rows, int64_t nonzeros, JsonObject *result)
{
  put_integer(result, "matrix.rows", rows);
  put_integer(result, "matrix.nonzeros", nonzeros);
  put_integer(result, "job.nodes", scenario->nodes);
  put_integer(result, "job.ranks", scenario->ranks);
}

static void put_numbers(JsonObject *object, const char *path, const GArray *numbers)
{
  put_integers(object, path, ELEMENTS(numbers, int32_t), numbers->len);
}

/* Adds time.<part> and time.recovery. */
static void put_parts(JsonObject *object, const double *time)
{
  double total = 0;
  for (int part = 0; part < RECOVERY_PARTS; part++)
    total += time[part];
  put_time(object, "time.recovery", total);
  for (int part = 0; part < RECOVERY_PARTS; part++) {
    g_autofree char *path = g_strconcat("time.", part_names[part], NULL);
    put_time(object, path, time[part]);
  }
}

static void put_times(const Solves *solves, JsonObject *result)
{
  const GArray *recoveries = solves->actual->injector->recoveries;
  const double reference = solves->reference->time;
  const bool converged = solves->solution->facts.result.outcome == OUTCOME_CONVERGED;
  double time[RECOVERY_PARTS] = {0};
  for (guint k = 0; k < recoveries->len; k++)
    for (int part = 0; part < RECOVERY_PARTS; part++)
      time[part] += g_array_index(recoveries, RecoveryLog, k).time[part];
  put_time(result, "time.total", solves->actual->time);
  put_time(result, "time.reference", reference);
  put_time(result, "time.undisturbed", solves->undisturbed->time);
  put_parts(result, time);
  put_real(result, "overhead.undisturbed",
           get_real(result, "time.undisturbed") / get_real(result, "time.reference") - 1);
  put_real(result, "overhead.reconstruction", converged ? time[RECOVERY_RECONSTRUCTION] / reference : NAN);
  put_real(result, "overhead.with_failures",
           converged ? get_real(result, "time.total") / get_real(result, "time.reference") - 1 : NAN);
}

static void put_recoveries(const Injector *injector, JsonObject *result)
{
  JsonArray *list = put_list(result, "recoveries");
  for (guint k = 0; k < injector->recoveries->len; k++) {
    const RecoveryLog *recovery = &g_array_index(injector->recoveries, RecoveryLog, k);
    if (!recovery->completed)
      continue;
    JsonObject *entry = list_add_object(list);
    put_integer(entry, "iteration", recovery->iteration);
    put_numbers(entry, "nodes", recovery->nodes);
    put_numbers(entry, "replacements", recovery->replacements);
    put_integer(entry, "resumed_at", recovery->resumed_at);
    put_integer(entry, "attempts", recovery->attempts);
    put_integer(entry, "inner_iterations", recovery->inner_iterations);
    put_time(entry, "time.began", recovery->began);
    put_parts(entry, recovery->time);
  }
  put_integer(result, "recovery_count", json_array_get_length(list));
}

static void put_failures(const Injector *injector, JsonObject *result)
{
  static const char *const kinds[] = {"failure", "slowdown", "repair"};
  JsonArray *list = put_list(result, "failures");
  for (guint k = 0; k < injector->events->len; k++) {
    const EventLog *log = injector->events->pdata[k];
    g_autofree char *what = event_describe(injector->scenario->platform, log->event);
    JsonObject *entry = list_add_object(list);
    put_text(entry, "name", log->event->name);
    put_text(entry, "kind", kinds[log->event->kind]);
    put_text(entry, "what", what);
    put_boolean(entry, "reached", log->reached);
    if (log->reached) {
      put_integer(entry, "iteration", log->iteration);
      put_time(entry, "time", log->time);
      put_numbers(entry, "nodes", log->nodes);
    }
    if (log->recovery >= 0 && g_array_index(injector->recoveries, RecoveryLog, log->recovery).completed)
      put_integer(entry, "recovery", log->recovery);
  }
}

/* The paper's relative residual difference. */
static double delta(const Solution *solution)
{
  return (solution->facts.result.residual - solution->facts.true_residual) / solution->facts.true_residual;
}

static JsonObject *run_result(Problem *problem, const Solves *solves, GError **error)
{
  static const char *const statuses[] = {"converged", "state-lost", "max-iterations", "breakdown"};
  const Solution *solution = solves->solution;
  const EsrResult *outcome = &solution->facts.result;
  const Injector *injector = solves->actual->injector;
  const bool lost = outcome->outcome == OUTCOME_STATE_LOST;
  g_autoptr(JsonObject) result = result_begin(problem->scenario->name, "run");
  put_job(problem->scenario, solution->facts.rows, solution->facts.nonzeros, result);
  put_text(result, "status", statuses[outcome->outcome]);
  put_integer(result, "iterations", lost ? injector->iteration : outcome->iterations);
  put_integer(result, "iterations_begun", injector->samples->len);
  put_integer(result, "reference_iterations", solves->reference_solution.facts.result.iterations);
  put_real(result, "residual", lost ? NAN : outcome->residual);
  put_real(result, "true_residual", solution->facts.true_residual);
  put_real(result, "delta.run", delta(solution));
  put_real(result, "delta.reference", delta(&solves->reference_solution));
  put_times(solves, result);
  if (solves->settings.strategy->uses_interval)
    put_integer(result, "interval", solves->settings.interval);
  put_real(result, "imbalance", cluster_imbalance(injector->cluster));
  put_recoveries(injector, result);
  put_failures(injector, result);
  if (outcome->outcome != OUTCOME_CONVERGED && !put_diagnosis(problem, solves, result, error))
    return NULL;
  put_integer(result, "steps.simulated", solves->actual->simulated_steps);
  put_integer(result, "steps.skipped", solves->actual->skipped_steps);
  scenario_record_inputs(problem->scenario, result);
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
  g_autoptr(JsonObject) details = run_details(solves);
  g_autofree char *text = json_object_text(details);
  g_autofree char *path = g_build_filename(directory, "replay.ini", NULL);
  remove(path); /* an earlier run's */
  return file_write_in(directory, "details.json", text, error) &&
         (solves->actual->injector->drawn->len == 0 || file_write(path, replay, error));
}

JsonObject *analyse_run(const Scenario *scenario, const RunFiles *files, GError **error)
{
  /* A path that cannot be written shows before the simulation, and not after it. */
  g_autoptr(Draft) trace = NULL;
  g_autoptr(Draft) solution = NULL;
  if ((files->trace && !(trace = draft_open(files->trace, error))) ||
      (files->solution && !(solution = draft_open(files->solution, error))))
    return NULL;
  g_autoptr(Problem) problem = problem_new(scenario);
  Network *network = network_create(scenario, error);
  g_autoptr(Solves) solves = network ? solves_run(problem, network, scenario->settings, scenario_is_disturbed(scenario),
                                                  trace ? trace->stream : NULL, error)
                                     : NULL;
  g_autoptr(JsonObject) result = solves ? run_result(problem, solves, error) : NULL;
  if (!result)
    return NULL;
  g_autofree char *replay = run_replay(solves);
  const bool written = (!trace || draft_commit(trace, error)) &&
                       (!solution || write_solution(solution, solves->solution, error)) &&
                       (!files->replay || file_write(files->replay, replay, error)) &&
                       (!files->directory || write_folder(files->directory, solves, replay, error));
  return written ? g_steal_pointer(&result) : NULL;
}
