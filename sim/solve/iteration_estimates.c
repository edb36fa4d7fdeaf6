#include "solve/iteration_estimates.h"

#include "base/version.h"
#include "config/solver_settings.h"
#include "methods/inner_solve.h"
#include "problem/problem_skeleton.h"
#include "resilience/strategy.h"
#include "skeleton/sources.h"
#include "solve/disk_cache.h"
#include "solve/interpolation_cost.h"
#include "solve/iteration_law.h"
#include "solve/lost_boxes.h"
#include "solve/step_recording.h"

typedef struct {
  int32_t iterations;
  Outcome outcome;
  FaultKind fault;
  int32_t steps; /* at the end */
} Count;

typedef struct {
  double iterations;
  Count last;   /* of the samples; if that did not converge, the others were not tried */
  GString *how; /* ends the sentence "so many iterations are" */
} Estimate;

static bool has_converged(Count count)
{
  return count.outcome == OUTCOME_CONVERGED || count.outcome == OUTCOME_INACCURATE;
}

/* An inner solve ends where its own residual says so, without a look at the true one. */
static Count count_on(SampleProblem *sample, const EsrSettings *settings, bool inner)
{
  g_autoptr(Recording) recording = recording_open(&sample->problem, settings, 0, NULL);
  const EsrResult result = recording_solution(recording)->facts.result;
  EsrMark mark = {0};
  for (const Step *step = NULL;
       inner && (step = recording_peek(recording, &mark)) != NULL && step_kind(step, false) != CALL_AGREE;)
    recording_advance(recording, NULL);
  return (Count){inner ? mark.iteration : result.iterations, result.outcome, result.fault.kind, result.steps};
}

/* `system` has the identity of the system, and gets that of the solver too. */
static bool load_count(const Problem *problem, GChecksum *system, const EsrSettings *settings, bool inner, Count *count)
{
  g_checksum_update(system, (const guchar *)(inner ? "inner iterations" : "iterations"), -1);
  g_checksum_update(system, (const guchar *)esrsim_arithmetic_digest, -1);
  solver_settings_digest(settings, system);
  g_autoptr(GBytes) bytes = problem->scenario->cache_bytes > 0 ? cache_load(g_checksum_get_string(system)) : NULL;
  if (bytes)
    memcpy(count, g_bytes_get_data(bytes, NULL), sizeof *count);
  return bytes != NULL;
}

static Count store_count(const Problem *problem, GChecksum *system, Count count)
{
  g_autoptr(GBytes) bytes = g_bytes_new(&count, sizeof count);
  if (problem->scenario->cache_bytes > 0)
    cache_store(g_checksum_get_string(system), bytes, problem->scenario->cache_bytes);
  return count;
}

static Count count_on_grid(const Problem *problem, GridLayout grid, const EsrSettings *settings, bool inner)
{
  g_autofree char *name = grid_layout_text(grid);
  g_autoptr(GChecksum) system = g_checksum_new(G_CHECKSUM_SHA256);
  g_checksum_update(system, (const guchar *)name, -1);
  g_checksum_update(system, (const guchar *)&grid.spec.grid.parameter, sizeof grid.spec.grid.parameter);
  Count count = {0};
  if (load_count(problem, system, settings, inner, &count))
    return count;
  g_autoptr(SampleProblem) sample = sample_problem_of_grid(problem, grid);
  return store_count(problem, system, count_on(sample, settings, inner));
}

static Count count_on_matrix(const Problem *problem, const EsrSettings *settings)
{
  g_autoptr(GChecksum) system = g_checksum_new(G_CHECKSUM_SHA256);
  problem_digest(problem->scenario->config, settings, system, NULL);
  g_checksum_update(system, (const guchar *)&problem->scenario->ranks, sizeof problem->scenario->ranks);
  g_checksum_update(system, (const guchar *)&problem->scenario->ranks_per_node, sizeof(int32_t));
  Count count = {0};
  if (load_count(problem, system, settings, false, &count))
    return count;
  g_autoptr(SampleProblem) sample = sample_problem_of_matrix(problem);
  return store_count(problem, system, count_on(sample, settings, false));
}

static char *describe_law(const EsrSettings *settings, double power, double x, double y, double wanted)
{
  const Growth growth = iteration_growth(settings);
  return g_strdup_printf("extrapolated to %s = %.4g, for n points%s along an axis, by the law %.0f (%s / %.4g)^%.2f%s, "
                         "from real solves of ",
                         growth.name, wanted, strchr(growth.name, 'P') ? " and P boxes" : "", y, growth.name, x, power,
                         wanted > POWER_LAW_REACH * x ? " and then its tangent" : "");
}

static Estimate estimate_for_grid(const Problem *problem, GridLayout grid, const EsrSettings *settings, bool inner)
{
  const SampleGrids samples = sample_grids_for(settings, grid);
  EsrSettings alike = *settings;
  alike.levels = samples.levels;
  Estimate estimate = {.how = g_string_new("")};
  double x[MOST_SAMPLE_GRIDS] = {0}, y[MOST_SAMPLE_GRIDS] = {0};
  for (int k = 0; k < samples.count && (k == 0 || has_converged(estimate.last)); k++) {
    estimate.last = count_on_grid(problem, samples.at[k], &alike, inner);
    x[k] = iteration_variable(settings, samples.at[k]);
    y[k] = estimate.last.iterations;
    g_autofree char *name = grid_layout_text(samples.at[k]);
    g_string_append_printf(estimate.how, "%s%s (%.0f rows: %.0f)", k == 0 ? "" : ", ", name,
                           matrix_spec_rows(samples.at[k].spec), y[k]);
  }
  estimate.iterations = y[0];
  if (samples.count == 1 || !has_converged(estimate.last)) {
    g_string_prepend(estimate.how, "taken from a real solve of ");
    return estimate;
  }
  const double power = iteration_power(x, y, samples.count), wanted = iteration_variable(settings, grid);
  g_autofree char *law = describe_law(settings, power, x[0], y[0], wanted);
  estimate.iterations *= iteration_factor(power, wanted / x[0]);
  g_string_prepend(estimate.how, law);
  return estimate;
}

static Estimate estimate_for_matrix(const Problem *problem, Count count, int32_t rows, const EsrSettings *settings)
{
  const int32_t factor = scenario_refinement(problem->scenario).factor;
  /* Exact blocks that are not coupled solve a system of any size at once. */
  const double exponent = count.iterations > 2 ? iteration_growth(settings).exponent : 0;
  Estimate estimate = {count.iterations * pow(factor, exponent), count, g_string_new("")};
  if (factor > 1 && count.iterations > 2 && exponent == 0) {
    const double n = fmax(pow(rows, 1.0 / scenario_refinement(problem->scenario).dimensions), 2);
    estimate.iterations *= log(factor * n) / log(n);
    g_string_printf(estimate.how, "extrapolated by the law %d × log(%d n) / log n, for n = %.0f points along an axis, ",
                    count.iterations, factor, n);
  } else if (factor > 1) {
    g_string_printf(estimate.how, "extrapolated by the law %d × %d^%g ", count.iterations, factor, exponent);
  }
  g_string_append_printf(estimate.how, "%sfrom a real solve of %d rows", factor > 1 ? "" : "taken ", rows);
  return estimate;
}

/* 0 until it is made. */
static int32_t *known_estimate(Problem *problem, const char *purpose)
{
  if (!problem->estimates)
    problem->estimates = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  if (!g_hash_table_contains(problem->estimates, purpose))
    g_hash_table_insert(problem->estimates, g_strdup(purpose), g_new0(int32_t, 1));
  return g_hash_table_lookup(problem->estimates, purpose);
}

/* The plain solver, until it converges. */
static EsrSettings settings_of_samples(const Problem *problem)
{
  g_autoptr(SampleProblem) sample = sample_problem_of_matrix(problem);
  return sample->scenario.settings;
}

static bool conclude(Problem *problem, Estimate estimate, int32_t *iterations, GError **error)
{
  const Config *config = problem->scenario->config;
  const int32_t limit = problem->scenario->settings.max_iterations;
  if (estimate.last.outcome == OUTCOME_BREAKDOWN)
    return BAD_SETTING(config, "simulation", "mode", error,
                       "the iterations cannot be %s, which breaks down: %s; give [solver] iterations",
                       estimate.how->str, fault_describe(estimate.last.fault));
  const bool cut_off = !has_converged(estimate.last) || estimate.iterations > limit;
  const double expected = fmax(cut_off ? limit : round(estimate.iterations), 1);
  if (expected > MAX_SKELETON_ITERATIONS)
    return BAD_SETTING(config, "solver", "max-iterations", error,
                       "the solve would take about %.3g iterations, and the limit of a skeleton is %d", expected,
                       MAX_SKELETON_ITERATIONS);
  *iterations = (int32_t)expected;
  warnings_add(&problem->warnings, "iterations-estimated",
               "a skeleton cannot see convergence; %s%.0f iteration%s %s; [solver] iterations sets them instead",
               has_converged(estimate.last) ? "" : "at least ", fmax(round(estimate.iterations), 1),
               estimate.iterations < 1.5 ? " is" : "s are", estimate.how->str);
  if (estimate.last.outcome == OUTCOME_INACCURATE)
    warnings_add(&problem->warnings, "tolerance-missed",
                 "the real solve from which the iterations are taken ends with a true residual far above the "
                 "tolerance of %g; choose one that double precision can meet",
                 problem->scenario->settings.tolerance);
  if (estimate.last.steps < problem->scenario->settings.method->steps)
    warnings_add(&problem->warnings, "s-step-accuracy",
                 "the real solve from which the iterations are taken had to lower s to %d, but a skeleton keeps its s; "
                 "choose fewer steps",
                 estimate.last.steps);
  if (cut_off)
    warnings_add(&problem->warnings, "iterations-cut-off",
                 "the solve is not expected to converge within max-iterations = %d, and only so many are timed", limit);
  return true;
}

bool estimate_iterations(Problem *problem, int32_t *iterations, GError **error)
{
  if (!problem_load(problem, error))
    return false;
  int32_t *known = known_estimate(problem, "solve");
  if (*known == 0) {
    const EsrSettings settings = settings_of_samples(problem);
    const Estimate estimate =
        problem->A ? estimate_for_matrix(problem, count_on_matrix(problem, &settings), problem->A->rows, &settings)
                   : estimate_for_grid(problem, all_boxes(problem), &settings, false);
    conclude(problem, estimate, known, error);
    g_string_free(estimate.how, TRUE);
  }
  *iterations = *known;
  return *known > 0;
}

static bool has_warning(const Problem *problem, const char *code)
{
  for (guint k = 0; k < problem->warnings.count; k++)
    if (g_str_equal(problem->warnings.at[k].code, code))
      return true;
  return false;
}

static Estimate estimate_for_lost_rows(const Problem *problem, const bool *is_lost, const EsrSettings *settings)
{
  g_autoptr(SampleProblem) sample = sample_problem_of_lost_rows(problem, is_lost);
  return estimate_for_matrix(problem, count_on(sample, settings, true), sample->problem.A->rows, settings);
}

int32_t estimate_inner_iterations(Problem *problem, const bool *is_lost)
{
  static const char code[] = "inner-iterations-estimated";
  const GridLayout lost = problem->A ? (GridLayout){0} : lost_boxes(problem, is_lost);
  g_autofree char *purpose = problem->A ? g_compute_checksum_for_data(G_CHECKSUM_SHA1, (const guchar *)is_lost,
                                                                      (size_t)problem->scenario->ranks)
                                        : grid_layout_text(lost);
  int32_t *known = known_estimate(problem, purpose);
  if (*known > 0)
    return *known;
  const EsrSettings settings = inner_solve_as_outer(settings_of_samples(problem), problem_input(problem)->symmetric);
  const Estimate estimate = problem->A ? estimate_for_lost_rows(problem, is_lost, &settings)
                                       : estimate_for_grid(problem, lost, &settings, true);
  *known = (int32_t)CLAMP(round(estimate.iterations), 1, settings.max_iterations);
  if (!has_warning(problem, code))
    warnings_add(&problem->warnings, code,
                 "an inner solve's %d iteration%s %s; [resilience] inner-iterations sets them instead", *known,
                 *known == 1 ? " is" : "s are", estimate.how->str);
  g_string_free(estimate.how, TRUE);
  return *known;
}

static GridLayout grid_for_interpolation(const Problem *problem)
{
  const SampleGrids samples = sample_grids_for(&problem->scenario->settings, all_boxes(problem));
  return samples.at[samples.count - 1];
}

SampleProblem *sample_for_interpolation(const Problem *problem)
{
  SampleProblem *sample =
      problem->A ? sample_problem_of_matrix(problem) : sample_problem_of_grid(problem, grid_for_interpolation(problem));
  sample->scenario.cache_bytes = 0; /* which would keep the skeleton's warnings with the solve */
  return sample;
}

void warn_of_interpolation_sample(Problem *problem)
{
  static const char code[] = "interpolation-estimated";
  const bool rebalances =
      problem->scenario->settings.rebalance && strategy_stores(problem->scenario->settings.strategy);
  g_autofree char *name =
      problem->A ? g_strdup("the matrix as it is") : grid_layout_text(grid_for_interpolation(problem));
  if (!has_warning(problem, code))
    warnings_add(&problem->warnings, code,
                 "%s is taken to lose the same share of the iterations as %s does to the loss of one node in "
                 "a real solve of %s",
                 rebalances ? "a restart after rebalancing" : "interpolation", rebalances ? "interpolation" : "it",
                 name);
}

/* The position counts to the nearest of five. A sample that does not converge stands for a solve that is cut off. */
int32_t estimate_interpolation(Problem *problem, double position)
{
  const int fifth = MIN((int)(5 * position), 4);
  g_autofree char *purpose = g_strdup_printf("interpolation %d", fifth);
  int32_t *known = known_estimate(problem, purpose);
  if (*known == 0) {
    g_autoptr(SampleProblem) sample = sample_for_interpolation(problem);
    double share = 0;
    interpolation_cost(&sample->problem, (LossPattern){(fifth + 0.5) / 5, 0, 1}, &share, NULL);
    *known = 1 + (int32_t)fmin(round(share * *known_estimate(problem, "solve")), MAX_SKELETON_ITERATIONS);
    warn_of_interpolation_sample(problem);
  }
  return *known - 1;
}
