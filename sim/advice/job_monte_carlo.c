/* The job needs the progress L. At the time t it has the progress g, which grows by 1 / s a second, where s is 1
 * until a node has been replaced, and then follows their number. Without spares, s grows and lambda falls as nodes go.
 *
 * Failures are a Poisson process in the cumulative hazard H(t) of weibull.h, with the rate lambda. The share q of
 * them ends in a fatal loss, once there is a state to lose. If nothing more fails, the job ends at e = t + (L - g)
 * s, so
 *
 *     P(no survived failure before the end) = exp(-lambda (1 - q) (H(e) - H(t))),
 *     P(no fatal failure from t until u)    = exp(-lambda q (H(u) - H(t))).
 *
 * A survived failure at u costs a recovery time R, drawn by recovery_monte_carlo.h, and sets the progress back:
 *
 *     t' = u + R,    g' = max(g, T floor((g(u) - lag) / T))    for states that are stored a period T apart,
 *
 * and g' = 0 for a restart. A restart from x keeps the share of its progress that candidate_costs.h gives. Under an
 * application, these count from its last checkpoint, to which it goes back if its state has changed: job_schedule.h.
 *
 * Rare endings are not drawn, since few samples would show them. An attempt starts with the probability 1. Between
 * two failures it books the part that finishes and the part that is lost, by the formulas above, and goes on with
 * the rest. So a fatal loss with a chance of 1e-12 appears in every attempt, with that weight. A job that resumes from
 * storage loses too little by a rare one for that to matter, and there they are drawn like any other. */
#include "advice/job_monte_carlo.h"

#include <math.h>

/* Finishing without another failure is booked by its probability at the start, and later while that is below this and
 * most of the attempt has not finished. Otherwise it is drawn. */
static const double unlikely = 0.05;

/* An attempt that has made progress is given up after this many times the failures. */
enum { GIVE_UP_FACTOR = 100 };
/* A job that fails this often while it reads its checkpoint is taken to have read it. */
enum { MOST_READINGS = 1000 };

/* From now to the finish, in cumulative hazard, in which failures come evenly. */
typedef struct {
  double from, first_state, end;
} HazardSpan;

/* Before the first state, and after. */
typedef struct {
  double early, late;
} Rates;

typedef struct {
  const JobModel *model;
  Attempt attempt;
  double probability, time, progress;
  double pace;  /* time over progress */
  double alive; /* the share of the nodes that still work */
  double replaced;
  GRand *generator;
} Trajectory;

static double count_until(HazardSpan span, Rates rates, double cumulative_hazard)
{
  return rates.early * (fmin(cumulative_hazard, span.first_state) - span.from) +
         rates.late * fmax(cumulative_hazard - span.first_state, 0);
}

/* Of the first failure, given that one comes before `end`. */
static double hazard_of_failure(HazardSpan span, Rates rates, double end, double draw)
{
  const double count = -log1p(draw * expm1(-count_until(span, rates, end)));
  const double early = count_until(span, rates, span.first_state);
  if (count < early || rates.late == 0)
    return span.from + (early > 0 ? count / rates.early : 0);
  return span.first_state + (count - early) / rates.late;
}

static double hazard_at(const Trajectory *trajectory, double progress)
{
  return weibull_cumulative_hazard(trajectory->model->aging,
                                   trajectory->time + fmax(progress - trajectory->progress, 0) * trajectory->pace);
}

static void add_ending(Trajectory *trajectory, Ending *ending, double probability, double time)
{
  ending->probability += probability;
  ending->time += probability * time;
  if (probability == ending->probability || g_rand_double(trajectory->generator) * ending->probability < probability)
    ending->sample = time;
}

/* Returns what is left of the probability at that cumulative hazard. */
static double apply_fatal_hazard(Trajectory *trajectory, double probability, HazardSpan span, double cumulative_hazard,
                                 double draw)
{
  const JobModel *model = trajectory->model;
  const Rates fatal = {0, model->rate * trajectory->alive * model->fatality.chance};
  const double count = count_until(span, fatal, cumulative_hazard);
  if (probability * count > 0)
    add_ending(trajectory, &trajectory->attempt.fatal, -probability * expm1(-count),
               weibull_time_of_hazard(model->aging, hazard_of_failure(span, fatal, cumulative_hazard, draw)) +
                   model->fatality.time);
  return probability * exp(-count);
}

/* In the solve that began at `start`. A piece of a single solve lies in its middle. */
static double set_back(const Trajectory *trajectory, double start, double reached)
{
  const JobModel *model = trajectory->model;
  const JobSchedule *schedule = &model->schedule;
  const Costs *costs = model->recoveries.costs;
  const double from = fmax(trajectory->progress - start, 0), solve = schedule->solve;
  double to = reached - start;
  if (isinf(schedule->period))
    return start;
  if (schedule->period > 0)
    to = fmax(floor((to - schedule->lag) / schedule->period) * schedule->period, from);
  if (!schedule->restarts)
    return start + to;
  if (!schedule->repeats && model->length < model->whole)
    return from + (to - from) * costs_kept(costs, (to - from) / solve);
  const bool is_first = schedule->repeats ? from == 0 : trajectory->time == 0;
  const double left = to - solve * (is_first ? costs_first_setback(costs, to / solve)
                                             : costs_later_setback(costs, to / solve, (to - from) / solve));
  return start + (schedule->repeats ? CLAMP(left, 0, to) : left);
}

/* Unless the job resumes, the fatal ones are in the trajectory already, as a rate. */
static RecoverySample draw_recovery(Trajectory *trajectory, Strike strike, NodeSet *lost)
{
  const JobModel *model = trajectory->model;
  RecoverySample recovery = {.fatal = true, .failures = 1};
  int64_t failures = 0;
  do {
    if (model->recoveries.costs)
      recovery = recovery_draw(&model->recoveries, strike, lost, trajectory->generator);
    failures += recovery.failures;
  } while (recovery.fatal && !model->resumes && (double)failures < model->most_failures);
  trajectory->attempt.failures += failures;
  return recovery;
}

/* Under `shrink`, the fullest node sets the pace. Under `rebalance`, all time is taken to grow with a node's rows. */
static void follow_replacements(Trajectory *trajectory, const RecoverySample *recovery)
{
  const JobModel *model = trajectory->model;
  const Scenario *scenario = model->recoveries.scenario;
  if (model->pool && scenario_goes_on_with_survivors(scenario))
    trajectory->alive = (model->pool->left + 1.0) / scenario->nodes;
  if (scenario->replacement == REPLACE_REBALANCE) {
    const double after_one = model->slowdown * (scenario->nodes - 1) / scenario->nodes;
    trajectory->pace = (1 + model->solving * (after_one - 1)) / trajectory->alive;
    return;
  }
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    trajectory->replaced += recovery->replaced[kind];
  const double more = pace_slowdown(model->pace, model->plain_slowdown, trajectory->replaced) - model->plain_slowdown;
  const double shared = ceil(1 / trajectory->alive - 1e-9) - 1;
  trajectory->pace =
      1 + model->solving * ((model->slowdown - 1) * fmax(shared, 1) + more) + (1 - model->solving) * shared;
}

static void go_back(Trajectory *trajectory, double reached, double progress, double recovery_time)
{
  TimeLost *lost = &trajectory->attempt.lost;
  lost->slower += trajectory->probability * (reached - trajectory->progress) * (trajectory->pace - 1);
  lost->repeated += trajectory->probability * (reached - progress);
  lost->recovery += trajectory->probability * recovery_time;
  trajectory->progress = progress;
}

/* A job has no nodes to lose while it waits, but has while it reads its checkpoint, if it has written one. */
static void requeue(Trajectory *trajectory, double time, double reached, Position at)
{
  const JobModel *model = trajectory->model;
  const bool in_solve = model->schedule.solver_on_storage && at.in_first_solve && at.stored == at.checkpoint;
  const double progress = in_solve ? set_back(trajectory, at.stored, reached) : at.stored;
  const double reading = progress > 0 || model->length < model->whole ? model->resume_time : 0;
  const double detection = model->recoveries.scenario->detection_delay;
  double busy = reading + detection;
  int waits = 1;
  for (; waits < MOST_READINGS; waits++) {
    const double next = draw_exponential(trajectory->generator) / model->recoveries.rate;
    if (next >= reading)
      break;
    busy += next + detection;
  }
  go_back(trajectory, reached, progress, busy);
  trajectory->attempt.lost.queue += trajectory->probability * waits * model->restart_delay;
  trajectory->attempt.failures += waits - 1;
  trajectory->time = time + busy + waits * model->restart_delay;
  trajectory->pace = trajectory->alive = 1;
  trajectory->replaced = 0;
  if (model->pool)
    spare_pool_fill(model->pool, trajectory->time);
}

/* Returns whether the attempt goes on. */
static bool recover(Trajectory *trajectory, double time, NodeSet *lost)
{
  const JobModel *model = trajectory->model;
  const double reached = trajectory->progress + fmax(time - trajectory->time, 0) / trajectory->pace;
  const Position at = schedule_locate(&model->schedule, reached);
  const bool has_stored = fmax(reached - at.checkpoint, 0) >= model->schedule.first_state;
  const Strike strike = !at.in_first_solve ? STRIKES_APPLICATION : (has_stored ? STRIKES_SOLVE : STRIKES_START);
  const RecoverySample recovery = draw_recovery(trajectory, strike, lost);
  const bool lacks_spares = model->pool && !spare_pool_take(model->pool, &recovery, time, trajectory->generator);
  if (model->resumes && (recovery.fatal || lacks_spares)) {
    requeue(trajectory, time + (recovery.fatal ? recovery.time : 0), reached, at);
  } else if (lacks_spares) {
    trajectory->attempt.out_of_spares += trajectory->probability;
    add_ending(trajectory, &trajectory->attempt.fatal, trajectory->probability, time);
    return false;
  } else {
    const bool keeps_solve = at.in_first_solve && !recovery.solve_lost;
    go_back(trajectory, reached, keeps_solve ? set_back(trajectory, at.checkpoint, reached) : at.checkpoint,
            recovery.time);
    trajectory->time = time + recovery.time;
    follow_replacements(trajectory, &recovery);
  }
  if ((double)trajectory->attempt.failures < model->most_failures * (trajectory->progress > 0 ? GIVE_UP_FACTOR : 1))
    return true;
  add_ending(trajectory, &trajectory->attempt.given_up, trajectory->probability, trajectory->time);
  return false;
}

Attempt attempt_draw(const JobModel *model, double failure_draw, double fatal_draw, NodeSet *lost, GRand *generator)
{
  Trajectory trajectory = {
      model, .probability = 1, .pace = 1, .alive = 1, .replaced = model->replaced, .generator = generator};
  if (model->pool)
    spare_pool_fill(model->pool, 0);
  for (bool first = true;; first = false) {
    const HazardSpan span = {hazard_at(&trajectory, 0), hazard_at(&trajectory, fmin(model->first_state, model->length)),
                             hazard_at(&trajectory, model->length)};
    const Rates survived = {model->rate * trajectory.alive,
                            model->rate * trajectory.alive * (1 - model->fatality.chance)};
    const double expected = count_until(span, survived, span.end);
    double no_failure = exp(-expected), a_failure = -expm1(-expected);
    if (!first && (no_failure >= unlikely || trajectory.attempt.finished.probability > trajectory.probability)) {
      no_failure = g_rand_double(generator) < no_failure;
      a_failure = 1 - no_failure;
    }
    trajectory.attempt.lost.slower +=
        trajectory.probability * no_failure * (model->length - trajectory.progress) * (trajectory.pace - 1);
    if (no_failure > 0)
      add_ending(&trajectory, &trajectory.attempt.finished,
                 apply_fatal_hazard(&trajectory, trajectory.probability * no_failure, span, span.end, fatal_draw),
                 trajectory.time + (model->length - trajectory.progress) * trajectory.pace);
    if (a_failure == 0)
      return trajectory.attempt;
    const double cumulative_hazard = hazard_of_failure(span, survived, span.end, failure_draw);
    trajectory.probability =
        apply_fatal_hazard(&trajectory, trajectory.probability * a_failure, span, cumulative_hazard, fatal_draw);
    if (trajectory.probability == 0 ||
        !recover(&trajectory, weibull_time_of_hazard(model->aging, cumulative_hazard), lost))
      return trajectory.attempt;
    failure_draw = g_rand_double(generator);
    fatal_draw = g_rand_double(generator);
  }
}
