/* A simulation takes too long to search with. So the search uses an estimate, which has the model's terms for the free
 * keys, and for all else the rest of the last simulation. Each round simulates the runs at the best values so far, and
 * searches again. Every time in the result is a simulated one. */
#include "fit/fit_solves.h"

#include "calibration/record_fitted_keys.h"
#include "fit/free_keys.h"
#include "runtime/sort.h"

#include <math.h>

/* A measured time scatters by this share, with the heavy tails of Student's t with so many degrees of freedom. */
static const double scatter = 0.03, degrees = 3;
/* Noise is fitted only if it makes the runs this much more probable, as a logarithm. */
static const double clearly_better = 3;
/* A key counts as determined if its range is narrower than this share of what it was before the solves. */
static const double narrowed = 0.5;
/* Ranges and bands hold 90%, which is this many standard deviations on each side. */
static const double tail = 0.05, deviations = 1.645;
enum { MOST_DOUBLINGS = 6, MOST_PREDICTED_RANKS = 16384, MOST_SIZES = 200 };
/* In an iteration of any prediction but the first. Under noise, more iterations are simulated. */
static const double most_messages = 8e5, most_messages_under_noise = 3e5;

typedef struct {
  FreeKeys keys;
  const GPtrArray *jobs;
  guint count; /* the first so many are fitted */
  Posterior posterior;
  Terms terms; /* the best */
} Fit;

static double misfit(const void *data, Parameters parameters)
{
  const Fit *fit = data;
  const Terms terms = free_keys_terms(&fit->keys, parameters);
  double sum = 0;
  for (guint k = 0; k < fit->count; k++) {
    const JobAtSize *job = fit->jobs->pdata[k];
    const double error = log(free_keys_estimate(&fit->keys, job, terms) / job->run.seconds) / scatter;
    sum += (degrees + 1) / 2 * log1p(error * error / degrees);
  }
  return sum;
}

static void search(Fit *fit)
{
  g_free(fit->posterior.draws.at);
  fit->posterior = posterior_sample(fit->keys.count, misfit, fit);
  fit->terms = free_keys_terms(&fit->keys, fit->posterior.best);
}

static void simulate_and_search(Fit *fit)
{
  for (guint k = 0; k < fit->count; k++)
    free_keys_simulate(&fit->keys, fit->jobs->pdata[k], fit->terms);
  search(fit);
}

static Fit fit_first(const GPtrArray *jobs, guint count, FreeKeys keys, const Result *result)
{
  Fit fit = {keys, jobs, .count = count}, noisy = {free_keys_with_noise(keys, result), jobs, .count = count};
  for (guint k = 0; k < count; k++)
    ((JobAtSize *)jobs->pdata[k])->rest = 0;
  search(&fit);
  simulate_and_search(&fit);
  search(&noisy);
  const bool has_noise = noisy.posterior.cost < fit.posterior.cost - clearly_better;
  g_free((has_noise ? fit : noisy).posterior.draws.at);
  fit = has_noise ? noisy : fit;
  simulate_and_search(&fit);
  return fit;
}

typedef struct {
  double low, high;
} Range;

/* Sorts them. */
static Range range_of(GArray *values)
{
  g_array_sort(values, compare_reals);
  const guint cut = (guint)(tail * values->len);
  return (Range){g_array_index(values, double, cut), g_array_index(values, double, values->len - 1 - cut)};
}

/* Rounds the terms as the file has them. */
static void note_keys(Fit *fit, Result *result)
{
  for (int k = 0; k < fit->keys.count; k++) {
    const Term term = fit->keys.term[k];
    g_autoptr(GArray) scaled = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    for (const Parameters *draw = fit->posterior.draws.at; draw < fit->posterior.draws.at + fit->posterior.draws.count;
         draw++) {
      g_array_append_vals(scaled, &draw->at[k], 1);
      g_array_append_val(values, (double){free_keys_terms(&fit->keys, *draw).of[term]});
    }
    const Range left = range_of(scaled), range = range_of(values);
    const bool determined = left.high - left.low < narrowed * 2 * deviations;
    g_autofree char *why =
        g_strconcat(term_keys[term].meaning, determined ? "" : ", which these solves cannot determine", NULL);
    if (term == TERM_NOISE)
      note_key(result, "noise-rate", fitted_noise_rate, UNIT_NONE, ASSUMED,
               "a usual rate, since the solves show only a length");
    const Unit unit = term_keys[term].unit;
    fit->terms.of[term] =
        note_key(result, term_keys[term].key, fit->terms.of[term], unit, determined ? FITTED : ASSUMED, why);
    noted_key(result, term_keys[term].key)->low = g_strdup(units_show(fmin(range.low, fit->terms.of[term]), unit).text);
    noted_key(result, term_keys[term].key)->high =
        g_strdup(units_show(fmax(range.high, fit->terms.of[term]), unit).text);
  }
}

static void note_what_is_left(const Fit *fit, Result *result)
{
  static const char *const network[] = {"latency", "bandwidth"};
  if (!fit->keys.has_speed)
    note_key(result, "speed", free_keys_speed(&fit->keys, fit->jobs->pdata[0], fit->terms), UNIT_SPEED, ASSUMED,
             "two flops for each byte of memory-bandwidth");
  for (size_t k = 0; k < G_N_ELEMENTS(network); k++)
    if (!noted_key(result, network[k]))
      note_default(result, network[k], "neither the scenario nor a ping-pong gives it, solves cannot determine it");
  if (!noted_key(result, "noise") && !noted_key(result, "noise-rate"))
    note_text(result, "noise-rate", "", ASSUMED, "these solves cannot tell noise from the overhead of a reduction");
  Range ranks = {INFINITY, 0}, rows = {INFINITY, 0};
  for (guint k = 0; k < fit->count; k++) {
    const JobAtSize *job = fit->jobs->pdata[k];
    const double own = (double)problem_rows(job->problem) / job->run.ranks;
    ranks = (Range){fmin(ranks.low, job->run.ranks), fmax(ranks.high, job->run.ranks)};
    rows = (Range){fmin(rows.low, own), fmax(rows.high, own)};
  }
  g_autofree char *of_ranks = g_strdup_printf("%.0f, %.0f", ranks.low, ranks.high);
  g_autofree char *of_rows = g_strdup_printf("%.0f, %.0f", floor(rows.low), ceil(rows.high));
  note_text(result, "calibrated-ranks", of_ranks, MEASURED, "the fewest and the most in those solves");
  note_text(result, "calibrated-rows", of_rows, MEASURED, "the same for the rows of one rank");
}

/* The band joins the range of the keys, the scatter of a measurement, and a further relative `error`. */
static SolvePoint simulate_with_band(const Fit *fit, JobAtSize *job, double error)
{
  const double time = free_keys_simulate(&fit->keys, job, fit->terms);
  g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint k = 0; k < fit->posterior.draws.count; k++)
    g_array_append_val(
        times, (double){free_keys_estimate(&fit->keys, job, free_keys_terms(&fit->keys, fit->posterior.draws.at[k]))});
  const Range range = range_of(times);
  const double other = hypot(deviations * scatter, log1p(error));
  return (SolvePoint){job->run.nodes,
                      job->run.ranks_per_node,
                      job->run.seconds,
                      to_picosecond(time),
                      to_picosecond(time / exp(hypot(fmax(log(time / range.low), 0), other))),
                      to_picosecond(time * exp(hypot(fmax(log(range.high / time), 0), other))),
                      NAN};
}

/* The runs on the largest third of the numbers of nodes are held out, if that leaves two. Returns the others' count. */
static guint count_kept(const GPtrArray *jobs)
{
  Indices firsts = {0};
  for (guint k = 0; k < jobs->len; k++)
    if (k == 0 || ((const JobAtSize *)jobs->pdata[k])->run.nodes != ((const JobAtSize *)jobs->pdata[k - 1])->run.nodes)
      *LIST_ADD(firsts) = (int32_t)k;
  const guint kept = firsts.count < 3 ? jobs->len : (guint)firsts.at[firsts.count - firsts.count / 3];
  g_free(firsts.at);
  return kept;
}

/* Gives each run that is held out its prediction, and the others NAN. */
static void test_itself(const GPtrArray *jobs, FreeKeys keys, const Result *result, double *predicted)
{
  const guint kept = count_kept(jobs);
  const Fit fit = kept < jobs->len ? fit_first(jobs, kept, keys, result) : (Fit){.keys = keys};
  for (guint k = 0; k < jobs->len; k++)
    predicted[k] = k < kept ? NAN : to_picosecond(free_keys_simulate(&fit.keys, jobs->pdata[k], fit.terms));
  g_free(fit.posterior.draws.at);
}

/* Returns the worst error of the test, or 0. */
static double judge(const char *source, Result *result)
{
  g_autoptr(GArray) fitted = g_array_new(FALSE, FALSE, sizeof(double));
  g_autoptr(GArray) tested = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint k = 0; k < result->calibration.solves.count; k++) {
    const SolvePoint point = result->calibration.solves.at[k];
    g_array_append_val(fitted, (double){point.simulated / point.measured - 1});
    if (!isnan(point.held_out))
      g_array_append_val(tested, (double){point.held_out / point.measured - 1});
  }
  const double worst = note_fit(result, "solves", source, fitted)->worst_error;
  if (worst > poor_fit)
    warnings_add(
        &result->warnings, "poor-fit",
        "the model is up to %.0f%% from the solves in %s; are they all of the scenario's job, and are the given "
        "keys right?",
        100 * worst, source);
  if (tested->len > 0)
    return note_fit(result, "held out", "the largest runs, as predicted by a fit to the others", tested)->worst_error;
  warnings_add(&result->warnings, "untested-fit",
               "the fit cannot test itself without runs on three different numbers of nodes");
  return 0;
}

/* At each doubling of the largest run, for as long as the platform has the nodes and that is quick to simulate. */
static void predict(const Config *config, const Fit *fit, double error, Result *result)
{
  const JobAtSize *largest = fit->jobs->pdata[fit->count - 1];
  const bool noisy = fit->terms.of[TERM_NOISE] > 0 || largest->scenario->platform->noise;
  MeasuredSolve run = largest->run;
  run.process_grid = (Triple){0};
  run.seconds = NAN;
  for (int k = 0; k < MOST_DOUBLINGS && 2 * run.ranks <= MOST_PREDICTED_RANKS; k++) {
    run.nodes *= 2;
    run.ranks *= 2;
    if (k > 0 && run.ranks * (largest->load.messages + largest->load.rounds) >
                     (noisy ? most_messages_under_noise : most_messages))
      break;
    JobAtSize *job = job_at_size_create(config, result, run, NULL);
    if (!job)
      break;
    *LIST_ADD(result->calibration.solves) = simulate_with_band(fit, job, error);
    job_at_size_free(job);
  }
  if (result->calibration.solves.count == fit->count)
    warnings_add(&result->warnings, "no-prediction",
                 "nothing is predicted beyond %d nodes: twice that is more than the platform has, or takes long to "
                 "simulate; esrsim run takes any size",
                 largest->run.nodes);
}

static GPtrArray *create_jobs(const Config *config, MeasuredSolves runs, const Result *result, GError **error)
{
  g_autoptr(GPtrArray) jobs = g_ptr_array_new_with_free_func(job_at_size_free);
  if (runs.count > MOST_SIZES) {
    error_set(error, EXIT_BAD_INPUT, "%s: these are runs of %u sizes, and the limit is %d", runs.at[0].place,
              runs.count, MOST_SIZES);
    return NULL;
  }
  for (guint k = 0; k < runs.count; k++) {
    JobAtSize *job = job_at_size_create(config, result, runs.at[k], error);
    if (!job)
      return NULL;
    g_ptr_array_add(jobs, job);
  }
  return g_steal_pointer(&jobs);
}

bool fit_solves(const Config *config, GStrv files, int32_t ranks_per_node, Result *result, GError **error)
{
  g_auto(MeasuredSolves) runs = {0};
  for (GStrv file = files; *file; file++)
    if (!measured_solves_read(*file, &runs, &result->warnings, error))
      return false;
  g_autoptr(GPtrArray) jobs =
      measured_solves_settle(&runs, ranks_per_node, error) ? create_jobs(config, runs, result, error) : NULL;
  if (!jobs)
    return false;
  const FreeKeys keys = free_keys_find(result, jobs);
  g_autofree double *held_out = g_new0(double, jobs->len + 1);
  test_itself(jobs, keys, result, held_out);
  Fit fit = fit_first(jobs, jobs->len, keys, result);
  note_keys(&fit, result);
  note_what_is_left(&fit, result);
  for (guint k = 0; k < jobs->len; k++) {
    SolvePoint point = simulate_with_band(&fit, jobs->pdata[k], 0);
    point.held_out = held_out[k];
    *LIST_ADD(result->calibration.solves) = point;
  }
  g_autofree char *source = g_strconcat(files[0], files[1] ? " and others" : "", NULL);
  predict(config, &fit, judge(source, result), result);
  g_free(fit.posterior.draws.at);
  return true;
}
