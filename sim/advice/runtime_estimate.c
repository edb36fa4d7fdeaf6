/* After a fatal loss, the job waits the time W and makes a new attempt. If an attempt finishes with the probability
 * P, and takes the mean time A however it ends, the whole job takes
 *
 *     E[T] = (A + (1 - P) W) / P.
 *
 * P and A are means over the attempts of job_monte_carlo.h. The code holds P as the risk -log P, which stays
 * accurate near 0 and near 1. A job with very many failures is sampled as one of n equal pieces, each with P_1 and
 * A_1:
 *
 *     P = P_1^n,    A = A_1 (1 - P_1^n) / (1 - P_1).
 *
 * Where spares run out too rarely for the samples to show, with the chance Q from spare_exhaustion.h, P is
 * multiplied by 1 - Q, and A by 1 - Q / 2. The 95% intervals are a jackknife over batches of attempts, on a log scale.
 * The 99th percentile comes from jobs that are strung together from the sampled attempts, or from an exponential tail
 * where few of those finish. */
#include "advice/runtime_estimate.h"

#include "runtime/sort.h"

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
  TimeLost lost;
} Sums;

typedef struct {
  const RestartedJob *job;
  double pieces;   /* attempts are played at one of so many equal parts of the job */
  double shortage; /* the chance of running out of spares, where the attempts are too few to show it */
  int batches;
  Sums batch[BATCHES];
  LIST(Attempt) attempts;
} Experiment;

/* The progress that is kept from one survived failure to the next. */
static double mean_gain(const JobModel *model)
{
  const JobSchedule *schedule = &model->schedule;
  const double gap = 1 / (model->recoveries.rate * (1 - model->fatality.chance) * model->slowdown);
  if (schedule->repeats)
    return gap * schedule_group_time(schedule) / schedule_expected_group_time(schedule, 1 / gap);
  const double kept = schedule->restarts ? costs_kept(model->recoveries.costs, 2 * gap / model->whole) : 1;
  if (schedule->period == 0)
    return gap * kept;
  return kept * schedule->period / expm1(schedule->period / gap) * exp(-schedule->lag / gap);
}

/* The length after which the schedule repeats, if that is within reach; or 0 if any will do. */
static double unit_of_pieces(const JobSchedule *schedule, double reach)
{
  const double group = schedule_group_time(schedule), stored = schedule->groups * group + schedule->storage_write;
  if (!schedule->repeats)
    return schedule->period;
  return stored <= reach || schedule->groups == 1 ? stored : group;
}

/* A job with very many failures is played as a piece from its middle. Returns how many of those it has. */
static double cut_to_piece(JobModel *model)
{
  if ((isinf(model->schedule.period) && !model->schedule.repeats) || model->fatality.chance == 1)
    return 1;
  const double reach = mean_gain(model) * model->most_failures / 2 * (1 - model->fatality.chance);
  const double unit = unit_of_pieces(&model->schedule, reach);
  const double piece = unit > 0 ? fmax(floor(reach / unit), 1) * unit : reach;
  if (!(piece < model->length) || piece == 0)
    return 1;
  model->replaced = model->pool || scenario_restarts_nodes(model->recoveries.scenario) ? 0 : PIECE_FAILURES;
  model->length = piece;
  model->first_state = 0;
  model->schedule.first_state *= model->schedule.repeats;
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
  sums->lost.recovery += more->lost.recovery;
  sums->lost.repeated += more->lost.repeated;
  sums->lost.slower += more->lost.slower;
  sums->lost.queue += more->lost.queue;
}

/* The first draws of a batch's attempts are spread evenly, by steps that never repeat (the plastic number's). */
static void sample_batch(Experiment *experiment, const JobModel *model, Sums *sums, NodeSet *lost, GRand *generator)
{
  const double failure_draw = g_rand_double(generator), fatal_draw = g_rand_double(generator);
  *sums = (Sums){0};
  for (int64_t k = 0, failures = 0; k < BATCH_ATTEMPTS && failures < BATCH_FAILURES; k++) {
    const Attempt attempt = attempt_draw(model, fmod(failure_draw + 0.7548776662466927 * (double)k, 1),
                                         fmod(fatal_draw + 0.5698402909980532 * (double)k, 1), lost, generator);
    failures += attempt.failures;
    *LIST_ADD(experiment->attempts) = attempt;
    add(sums, &(Sums){1, attempt.finished.probability, attempt.fatal.probability, attempt.out_of_spares,
                      attempt.finished.time, attempt.fatal.time, attempt.given_up.time, attempt.lost});
  }
}

/* Each batch has a fatality of its own, so that their spread shows that error too. */
static void sample_batches(Experiment *experiment, bool counts_spares)
{
  const RestartedJob *job = experiment->job;
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(&job->seed, 1);
  g_auto(NodeSet) lost = node_set_make(job->spare_model.scenario->nodes);
  SparePool pool = {.spare_model = &job->spare_model};
  JobModel model = job->model;
  model.pool = counts_spares ? &pool : NULL;
  model.most_failures = 2.0 * PIECE_FAILURES + (counts_spares ? 4.0 * job->spare_model.spares : 0);
  experiment->attempts.count = 0;
  for (int batch = 0; batch < experiment->batches; batch++) {
    model.fatality = model.resumes ? (Fatality){0} : recovery_fatality(&model.recoveries, &lost, generator);
    if (batch == 0)
      experiment->pieces = cut_to_piece(&model);
    sample_batch(experiment, &model, &experiment->batch[batch], &lost, generator);
  }
  spare_pool_clear(&pool);
}

/* Of all batches but one, which may be -1. */
static Sums sum_without(const Experiment *experiment, int left_out)
{
  Sums sums = {0};
  for (int batch = 0; batch < experiment->batches; batch++)
    if (batch != left_out)
      add(&sums, &experiment->batch[batch]);
  return sums;
}

typedef struct {
  double time, survivor_time;
  double risk; /* -log of the survival */
} PointEstimate;

/* An attempt that was given up is back at its start, so the next one stands for its rest. */
static PointEstimate point_estimate(const Experiment *experiment, Sums sums)
{
  if (!(sums.finished > 0))
    return (PointEstimate){LONGEST_TIME, NAN, sums.fatal > 0 ? INFINITY : 0};
  const double ended = sums.finished + sums.fatal, piece_risk = log1p(sums.fatal / sums.finished);
  const double risk = experiment->pieces * piece_risk - log1p(-experiment->shortage);
  const double pieces =
      piece_risk > 0 ? expm1(-experiment->pieces * piece_risk) / expm1(-piece_risk) : experiment->pieces;
  const double attempt =
      (sums.finish_time + sums.fatal_time + sums.given_up_time) / ended * pieces * (1 - experiment->shortage / 2);
  return (PointEstimate){
      fmin((attempt - expm1(-risk) * experiment->job->model.restart_delay) * exp(risk), LONGEST_TIME),
      fmin(experiment->pieces * (sums.finish_time / sums.finished + sums.given_up_time / ended), LONGEST_TIME), risk};
}

/* The factors by which an estimate may be off, at 95%: a jackknife over the batches, on a log scale. */
static PointEstimate margins(const Experiment *experiment)
{
  const double count = experiment->batches, student = experiment->batches == BATCHES ? 2.093 : 3.182;
  double logs[BATCHES][3], margin[3];
  for (int batch = 0; batch < experiment->batches; batch++) {
    const PointEstimate part = point_estimate(experiment, sum_without(experiment, batch));
    logs[batch][0] = log(part.time);
    logs[batch][1] = log(part.survivor_time);
    logs[batch][2] = log(part.risk);
  }
  for (int k = 0; k < 3; k++) {
    double mean = 0, squares = 0;
    for (int batch = 0; batch < experiment->batches; batch++)
      mean += logs[batch][k] / count;
    for (int batch = 0; batch < experiment->batches; batch++)
      squares += pow(logs[batch][k] - mean, 2);
    margin[k] = isfinite(squares) ? exp(student * sqrt(squares * (count - 1) / count)) : 1;
  }
  return (PointEstimate){margin[0], margin[1], margin[2]};
}

static int earlier_finish(const void *a, const void *b)
{
  return compare_reals(&((const Attempt *)a)->finished.sample, &((const Attempt *)b)->finished.sample);
}

/* By which 99% of the attempts that finish have done so. Pieces add up as independent ones. */
static double late_finish(Experiment *experiment, Sums sums)
{
  qsort(experiment->attempts.at, experiment->attempts.count, sizeof(Attempt), earlier_finish);
  const Attempt *late = experiment->attempts.at + experiment->attempts.count - 1;
  for (double probability = 0.01 * sums.finished;
       late > experiment->attempts.at && (probability -= late->finished.probability) > 0;)
    late--;
  const double mean = sums.finish_time / sums.finished;
  return experiment->pieces * mean + sqrt(experiment->pieces) * (late->finished.sample - mean);
}

/* Strings attempts together until one finishes. */
static double resample(const Experiment *experiment)
{
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(&experiment->job->seed, 1);
  g_autofree double *times = g_new0(double, JOBS);
  for (int k = 0; k < JOBS;) {
    const Attempt *attempt =
        &experiment->attempts.at[g_rand_int_range(generator, 0, (int32_t)experiment->attempts.count)];
    const double draw = g_rand_double(generator);
    if (draw < attempt->finished.probability)
      times[k++] += attempt->finished.sample;
    else if (draw < attempt->finished.probability + attempt->fatal.probability)
      times[k] += attempt->fatal.sample + experiment->job->model.restart_delay;
    else
      times[k] += attempt->given_up.sample;
  }
  qsort(times, JOBS, sizeof *times, compare_reals);
  return times[JOBS - JOBS / 100];
}

/* Where it takes many attempts, the time that is lost to the others has an exponential tail. */
static double percentile(Experiment *experiment, Sums sums, double expected)
{
  const double share = sums.finished / sums.attempts;
  if (!(share > 0))
    return LONGEST_TIME;
  if (experiment->pieces == 1 && share >= 0.02 && !experiment->job->rough)
    return resample(experiment);
  const double clean = experiment->pieces * sums.finish_time / sums.finished,
               again = 1 - pow(share, experiment->pieces);
  const double tail = again > 0.01 ? clean + (expected - clean) / again * log(100 * again) : 0;
  return fmin(fmax(late_finish(experiment, sums), tail), LONGEST_TIME);
}

/* A chance of a fatal loss, however small, does not leave a survival of 1. */
static double survival_of(double risk)
{
  return risk > 0 ? fmin(exp(-risk), nextafter(1, 0)) : 1;
}

/* What a job that finishes has lost is parted as in the samples. The attempts before it are all repeated work. */
static TimeLost part_time(const JobModel *model, TimeLost sampled, PointEstimate found)
{
  const double survivor = fmin(found.survivor_time, found.time);
  const double sum = sampled.recovery + sampled.repeated + sampled.slower + sampled.queue;
  const double share = sum != 0 ? (survivor - model->whole) / sum : 0;
  const double waits =
      model->restart_delay > 0 ? fmin(expm1(found.risk) * model->restart_delay, found.time - survivor) : 0;
  TimeLost lost = {
      .recovery = share * sampled.recovery, .slower = share * sampled.slower, .queue = share * sampled.queue + waits};
  lost.repeated = fmax(found.time - model->whole - lost.recovery - lost.slower - lost.queue, 0);
  return lost;
}

RuntimeEstimate runtime_estimate(const RestartedJob *job)
{
  Experiment experiment = {job, .batches = job->rough ? ROUGH_BATCHES : BATCHES};
  const bool recovers = job->model.recoveries.costs != NULL;
  sample_batches(&experiment, false);
  Sums sums = sum_without(&experiment, -1);
  const double ample_risk = point_estimate(&experiment, sums).risk;
  const double horizon = !recovers || !(sums.finished > 0)
                             ? job->model.length
                             : fmax(late_finish(&experiment, sums), point_estimate(&experiment, sums).survivor_time);
  const double shortage = recovers ? spares_shortage(&job->spare_model, horizon) : 0;
  if (shortage > scarce || (recovers && scenario_goes_on_with_survivors(job->spare_model.scenario))) {
    sample_batches(&experiment, true);
    sums = sum_without(&experiment, -1);
  }
  experiment.shortage = job->model.resumes ? 0 : fmax(fmin(shortage, scarce) - sums.out_of_spares / sums.attempts, 0);
  const PointEstimate found = point_estimate(&experiment, sums), margin = margins(&experiment);
  const RuntimeEstimate estimate = {
      .slowdown = recovers ? job->model.slowdown : NAN,
      .expected_time = {found.time, found.time / margin.time, fmin(found.time * margin.time, LONGEST_TIME)},
      .survivor_time = {found.survivor_time, found.survivor_time / margin.survivor_time,
                        fmin(found.survivor_time * margin.survivor_time, LONGEST_TIME)},
      .survival = {survival_of(found.risk), survival_of(found.risk * margin.risk),
                   survival_of(found.risk / margin.risk)},
      .fatal_chance = -expm1(-found.risk),
      .state_loss_chance = -expm1(-ample_risk),
      .lost = part_time(&job->model, sums.lost, found),
      .time_p99 = percentile(&experiment, sums, found.time),
      .spares_needed = job->wants_spares ? (int64_t)fmin(spares_needed(&job->spare_model, horizon), 1e15) : 0};
  g_free(experiment.attempts.at);
  return estimate;
}
