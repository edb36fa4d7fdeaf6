#include "support.h"

#include "resilience/strategy.h"

#include <math.h>
#include <stdio.h>

Trial *trial_create(GError **error, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autoptr(Config) config = config_new("test");
  g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", -1);
  for (GStrv line = lines; *line; line++)
    ck_assert_msg(config_override(config, *line, NULL), "%s", *line);
  g_autoptr(Trial) trial = g_new0(Trial, 1);
  trial->states = g_ptr_array_new_with_free_func(g_free);
  trial->scenario = scenario_create(config, error);
  trial->shown = trial->scenario ? g_new0(int32_t, (size_t)trial->scenario->ranks) : NULL;
  trial->problem = trial->scenario ? problem_new(trial->scenario, true) : NULL;
  return trial->problem && problem_load(trial->problem, error) ? g_steal_pointer(&trial) : NULL;
}

void trial_free(Trial *trial)
{
  g_clear_pointer(&trial->solution, solution_free);
  g_clear_pointer(&trial->injector, injector_free);
  g_clear_pointer(&trial->problem, problem_free);
  g_clear_pointer(&trial->scenario, scenario_free);
  g_ptr_array_unref(trial->states);
  g_free(trial->shown);
  g_free(trial);
}

static void observe(void *observer, int rank, EsrState state)
{
  Trial *trial = observer;
  const int32_t iteration = state.iteration;
  const bool rebuilt = state.rebuilt;
  double *const *vectors = state.vectors;
  const size_t n = (size_t)trial->problem->A->rows;
  const int32_t *partition = local_job_problem(trial->job)->partition, first = partition[rank],
                end = partition[rank + 1];
  const Method *method = trial->scenario->settings.method;
  const EsrSettings *settings = &trial->scenario->settings;
  const bool all =
      method->exchanges == 1 && settings->strategy->stores != STORES_STATES && !settings_accumulate(settings);
  while (trial->states->len <= (guint)iteration)
    g_ptr_array_add(trial->states, g_new0(double, WATCHED_VECTORS *n));
  trial->rebuilds += rebuilt;
  /* An s-step method may go forward to a state that the lost rank never had. Only the first is the undisturbed one,
   * and the final one is never shown. */
  if (rebuilt && method->steps > 0 && trial->shown[rank] < iteration &&
      (trial->injector->recoveries->len > 1 || iteration >= trial->undisturbed))
    return;
  trial->shown[rank] = iteration;
  const int taken = STATE_P + (int)((const Replicated *)state.scalars)->scalar[STATE_TAKEN];
  for (int v = 0; v < MIN(all ? state.count : (method->steps > 0 ? taken : method->essential), WATCHED_VECTORS); v++) {
    double *kept = (double *)trial->states->pdata[iteration] + (size_t)v * n, scale = 1e-300;
    for (size_t i = 0; rebuilt && i < n; i++)
      scale = fmax(scale, fabs(kept[i]));
    for (int32_t i = first; i < end; i++) {
      const double error = fabs(vectors[v][i - first] - kept[i]) / scale;
      trial->changed_entries += rebuilt && v < method_lean_vectors(method) && error != 0;
      if (!rebuilt)
        kept[i] = vectors[v][i - first];
      else if (!(error <= trial->rebuild_error))
        trial->rebuild_error = isnan(error) ? INFINITY : error;
    }
  }
}

static Solution *solve(Trial *trial, Injector *injector)
{
  g_autoptr(LocalJob) job = local_job_create(trial->problem, &trial->scenario->settings);
  job->observe = observe;
  job->observer = trial;
  trial->job = job;
  g_autoptr(Lockstep) lockstep = lockstep_start(job, 1);
  for (const int32_t *members = NULL; lockstep_members(lockstep, &members) > 0;) {
    const Call *call = &job->endpoints[members[0]].call;
    if (trial->before_step && injector == trial->injector)
      trial->before_step(trial, job, call);
    const Disruption disruption = injector_enter_step(injector, call->kind, call->mark, 0);
    if (call->kind == CALL_REPAIR || (call->kind == CALL_AGREE && !disruption.loss))
      injector_synchronize(injector, call->kind, call->mark.phase, 0);
    lockstep_advance(lockstep, disruption.loss);
  }
  return local_job_solution(job);
}

void trial_run(Trial *trial)
{
  g_autoptr(Injector) calm = injector_create(trial->scenario, -1);
  g_autoptr(Solution) undisturbed = solve(trial, calm);
  trial->undisturbed = undisturbed->facts.result.iterations;
  trial->injector = injector_create(trial->scenario, trial->undisturbed);
  trial->solution = solve(trial, trial->injector);
}

char *random_matrix(GRand *random, int32_t n, int32_t band, bool symmetric, double dominance)
{
  g_autoptr(GString) entries = g_string_new("");
  g_autofree double *sums = g_new0(double, (size_t)n);
  int count = n;
  for (int32_t k = 0; k < 3 * n; k++) {
    const int32_t i = g_rand_int_range(random, 0, n), j = i + g_rand_int_range(random, -band, band + 1);
    const double value = g_rand_double_range(random, -1, 0.3);
    if (j < 0 || j >= (symmetric ? i : n) || j == i)
      continue;
    g_string_append_printf(entries, "%d %d %.17g\n", i + 1, j + 1, value);
    sums[i] += fabs(value);
    sums[j] += symmetric ? fabs(value) : 0;
    count++;
  }
  for (int32_t i = 0; i < n; i++)
    g_string_append_printf(entries, "%d %d %.17g\n", i + 1, i + 1,
                           dominance * sums[i] + g_rand_double_range(random, 0.1, 0.3));
  char *path = NULL;
  FILE *file = fdopen(g_file_open_tmp("esrsim-XXXXXX.mtx", &path, NULL), "w");
  fprintf(file, "%%%%MatrixMarket matrix coordinate real %s\n%d %d %d\n%s", symmetric ? "symmetric" : "general", n, n,
          count, entries->str);
  fclose(file);
  return path;
}

int main(void)
{
  Suite *suite = suite_create("esrsim");
  TCase *tests = tcase_create("all");
  tcase_set_timeout(tests, 1200);
  add_tests(tests);
  suite_add_tcase(suite, tests);
  SRunner *runner = srunner_create(suite);
  srunner_run_all(runner, CK_ENV);
  const int failed = srunner_ntests_failed(runner);
  srunner_free(runner);
  return failed > 0;
}
