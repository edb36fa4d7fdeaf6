#include "advice/outlook.h"

#include <math.h>

enum {
  BATCHES = 20,
  ROUGH_BATCHES = 4,
  BATCH_ATTEMPTS = 250,
  BATCH_FAILURES = 10000,
  PIECE_FAILURES = 1000,
  JOBS = 80000
};
/* Spares are counted through the attempts if they run out more often than this. */
static const double scarce = 1e-3;

typedef struct {
  double attempts, finished, fatal, out_of_spares, finish_time, fatal_time, given_up_time;
} Sums;

typedef struct {
  const Undertaking *job;
  double pieces;   /* attempts are played at one of so many equal parts of the job */
  double shortage; /* the chance of running out of spares, where the attempts are too few to show it */
  int batches;
  Sums batch[BATCHES];
  LIST(Attempt) attempts;
} Trial;

/* The progress that is kept from one survived failure to the next. */
static double mean_gain(const JobModel *model)
{
  const double gap = 1 / (model->recoveries.rate * (1 - model->fatality.chance) * model->slowdown);
  if (model->period == 0)
    return gap * costs_kept(model->recoveries.costs, 2 * gap / model->whole);
  return model->period / expm1(model->period / gap) * exp(-model->lag / gap);
}

/* A job with very many failures is played as a piece from its middle. Returns how many of those it has. */
static double cut_to_piece(JobModel *model)
{
  if (isinf(model->period) || model->fatality.chance == 1)
    return 1;
  const double reach = mean_gain(model) * model->most_failures / 2 * (1 - model->fatality.chance);
  const double piece = model->period > 0 ? fmax(floor(reach / model->period), 1) * model->period : reach;
  if (!(piece < model->length) || piece == 0)
    return 1;
  model->length = piece;
  model->first_state = 0;
  model->aging.shape = 1;
  model->rate = model->recoveries.rate;
  return model->whole / piece;
}

static void add(Sums *sums, const Sums *more)
{
  sums->attempts += more->attempts;
  sums->finished += more->finished;
  sums->fatal += more->fatal;
  sums->out_of_spares += more->out_of_spares;
  sums->finish_time += more->finish_time;
  sums->fatal_time += more->fatal_time;
  sums->given_up_time += more->given_up_time;
}

/* The first draws of a batch's attempts are spread evenly, by steps that never repeat (the plastic number's). */
static void play_batch(Trial *trial, const JobModel *model, Sums *sums, NodeSet *lost, GRand *generator)
{
  const double failure_draw = g_rand_double(generator), fatal_draw = g_rand_double(generator);
  *sums = (Sums){0};
  for (int64_t k = 0, failures = 0; k < BATCH_ATTEMPTS && failures < BATCH_FAILURES; k++) {
    const Attempt attempt = attempt_draw(model, fmod(failure_draw + 0.7548776662466927 * (double)k, 1),
                                         fmod(fatal_draw + 0.5698402909980532 * (double)k, 1), lost, generator);
    failures += attempt.failures;
    *LIST_ADD(trial->attempts) = attempt;
    add(sums, &(Sums){1, attempt.finished.probability, attempt.fatal.probability, attempt.out_of_spares,
                      attempt.finished.time, attempt.fatal.time, attempt.given_up.time});
  }
}

/* Each batch has a fatality of its own, so that their spread shows that error too. */
static void play(Trial *trial, bool counts_spares)
{
  const Undertaking *job = trial->job;
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(&job->seed, 1);
  g_auto(NodeSet) lost = node_set_make(job->supply.scenario->nodes);
  Stock stock = {.supply = &job->supply};
  JobModel model = job->model;
  model.stock = counts_spares ? &stock : NULL;
  model.most_failures = 2.0 * PIECE_FAILURES + (counts_spares ? 4.0 * job->supply.spares : 0);
  trial->attempts.count = 0;
  for (int batch = 0; batch < trial->batches; batch++) {
    model.fatality = recovery_fatality(&model.recoveries, &lost, generator);
    if (batch == 0)
      trial->pieces = cut_to_piece(&model);
    play_batch(trial, &model, &trial->batch[batch], &lost, generator);
  }
  stock_clear(&stock);
}

/* Of all batches but one, which may be -1. */
static Sums sum_without(const Trial *trial, int left_out)
{
  Sums sums = {0};
  for (int batch = 0; batch < trial->batches; batch++)
    if (batch != left_out)
      add(&sums, &trial->batch[batch]);
  return sums;
}

typedef struct {
  double time, survivor_time;
  double risk; /* -log of the survival */
} Estimate;

/* An attempt that was given up is back at its start, so the next one stands for its rest. */
static Estimate estimate(const Trial *trial, Sums sums)
{
  if (!(sums.finished > 0))
    return (Estimate){LONGEST_TIME, NAN, sums.fatal > 0 ? INFINITY : 0};
  const double ended = sums.finished + sums.fatal, piece_risk = log1p(sums.fatal / sums.finished);
  const double risk = trial->pieces * piece_risk - log1p(-trial->shortage);
  const double pieces = piece_risk > 0 ? expm1(-trial->pieces * piece_risk) / expm1(-piece_risk) : trial->pieces;
  const double attempt =
      (sums.finish_time + sums.fatal_time + sums.given_up_time) / ended * pieces * (1 - trial->shortage / 2);
  return (Estimate){fmin((attempt - expm1(-risk) * trial->job->restart_delay) * exp(risk), LONGEST_TIME),
                    fmin(trial->pieces * (sums.finish_time / sums.finished + sums.given_up_time / ended), LONGEST_TIME),
                    risk};
}

/* The factors by which an estimate may be off, at 95%: a jackknife over the batches, on a log scale. */
static Estimate margins(const Trial *trial)
{
  const double count = trial->batches, student = trial->batches == BATCHES ? 2.093 : 3.182;
  double logs[BATCHES][3], margin[3];
  for (int batch = 0; batch < trial->batches; batch++) {
    const Estimate part = estimate(trial, sum_without(trial, batch));
    logs[batch][0] = log(part.time);
    logs[batch][1] = log(part.survivor_time);
    logs[batch][2] = log(part.risk);
  }
  for (int k = 0; k < 3; k++) {
    double mean = 0, squares = 0;
    for (int batch = 0; batch < trial->batches; batch++)
      mean += logs[batch][k] / count;
    for (int batch = 0; batch < trial->batches; batch++)
      squares += pow(logs[batch][k] - mean, 2);
    margin[k] = isfinite(squares) ? exp(student * sqrt(squares * (count - 1) / count)) : 1;
  }
  return (Estimate){margin[0], margin[1], margin[2]};
}

static int ascending(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static int earlier_finish(const void *a, const void *b)
{
  return ascending(&((const Attempt *)a)->finished.sample, &((const Attempt *)b)->finished.sample);
}

/* By which 99% of the attempts that finish have done so. Pieces add up as independent ones. */
static double late_finish(Trial *trial, Sums sums)
{
  qsort(trial->attempts.at, trial->attempts.count, sizeof(Attempt), earlier_finish);
  const Attempt *late = trial->attempts.at + trial->attempts.count - 1;
  for (double probability = 0.01 * sums.finished;
       late > trial->attempts.at && (probability -= late->finished.probability) > 0;)
    late--;
  const double mean = sums.finish_time / sums.finished;
  return trial->pieces * mean + sqrt(trial->pieces) * (late->finished.sample - mean);
}

/* Strings attempts together until one finishes. */
static double resample(const Trial *trial)
{
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(&trial->job->seed, 1);
  g_autofree double *times = g_new0(double, JOBS);
  for (int k = 0; k < JOBS;) {
    const Attempt *attempt = &trial->attempts.at[g_rand_int_range(generator, 0, (int32_t)trial->attempts.count)];
    const double draw = g_rand_double(generator);
    if (draw < attempt->finished.probability)
      times[k++] += attempt->finished.sample;
    else if (draw < attempt->finished.probability + attempt->fatal.probability)
      times[k] += attempt->fatal.sample + trial->job->restart_delay;
    else
      times[k] += attempt->given_up.sample;
  }
  qsort(times, JOBS, sizeof *times, ascending);
  return times[JOBS - JOBS / 100];
}

/* Where it takes many attempts, the time that is lost to the others has an exponential tail. */
static double percentile(Trial *trial, Sums sums, double expected)
{
  const double share = sums.finished / sums.attempts;
  if (!(share > 0))
    return LONGEST_TIME;
  if (trial->pieces == 1 && share >= 0.02 && !trial->job->rough)
    return resample(trial);
  const double clean = trial->pieces * sums.finish_time / sums.finished, again = 1 - pow(share, trial->pieces);
  const double tail = again > 0.01 ? clean + (expected - clean) / again * log(100 * again) : 0;
  return fmin(fmax(late_finish(trial, sums), tail), LONGEST_TIME);
}

/* A chance of a fatal loss, however small, does not leave a survival of 1. */
static double survival_of(double risk)
{
  return risk > 0 ? fmin(exp(-risk), nextafter(1, 0)) : 1;
}

Outlook outlook_of(const Undertaking *job)
{
  Trial trial = {job, .batches = job->rough ? ROUGH_BATCHES : BATCHES};
  const bool recovers = job->model.recoveries.costs != NULL;
  play(&trial, false);
  Sums sums = sum_without(&trial, -1);
  const double ample_risk = estimate(&trial, sums).risk;
  const double horizon = !recovers || !(sums.finished > 0)
                             ? job->model.length
                             : fmax(late_finish(&trial, sums), estimate(&trial, sums).survivor_time);
  const double shortage = recovers ? supply_shortage(&job->supply, horizon) : 0;
  if (shortage > scarce || (recovers && job->supply.scenario->replacement == REPLACE_SHRINK)) {
    play(&trial, true);
    sums = sum_without(&trial, -1);
  }
  trial.shortage = fmax(fmin(shortage, scarce) - sums.out_of_spares / sums.attempts, 0);
  const Estimate found = estimate(&trial, sums), margin = margins(&trial);
  const Outlook outlook = {
      .slowdown = recovers ? job->model.slowdown : NAN,
      .expected_time = {found.time, found.time / margin.time, fmin(found.time * margin.time, LONGEST_TIME)},
      .survivor_time = {found.survivor_time, found.survivor_time / margin.survivor_time,
                        fmin(found.survivor_time * margin.survivor_time, LONGEST_TIME)},
      .survival = {survival_of(found.risk), survival_of(found.risk * margin.risk),
                   survival_of(found.risk / margin.risk)},
      .fatal_chance = -expm1(-found.risk),
      .state_loss_chance = -expm1(-ample_risk),
      .time_p99 = percentile(&trial, sums, found.time),
      .spares_needed = job->wants_spares ? (int64_t)fmin(supply_needed(&job->supply, horizon), 1e15) : 0};
  g_free(trial.attempts.at);
  return outlook;
}
