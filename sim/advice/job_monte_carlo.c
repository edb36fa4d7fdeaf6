/* The job needs the progress L. At the time t it has the progress g, which grows by 1 / s a second, where s is 1
 * until a node has been replaced and `slowdown` afterwards. Under `shrink`, s grows and lambda falls as nodes go.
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
 * and g' = 0 for a restart. Interpolation keeps the share of its progress that candidate_costs.h gives.
 *
 * Rare endings are not drawn, since few samples would show them. An attempt starts with the probability 1. Between
 * two failures it books the part that finishes and the part that is lost, by the formulas above, and goes on with
 * the rest. So a fatal loss with a chance of 1e-12 appears in every attempt, with that weight. */
#include "advice/job_monte_carlo.h"

#include <math.h>

/* Finishing without another failure is booked by its probability at the start, and later while that is below this and
 * most of the attempt has not finished. Otherwise it is drawn. */
static const double unlikely = 0.05;

/* An attempt that has made progress is given up after this many times the failures. */
enum { GIVE_UP_FACTOR = 100 };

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

/* A piece lies in the middle of its job. */
static double set_back(const Trajectory *trajectory, double to)
{
  const JobModel *model = trajectory->model;
  const Costs *costs = model->recoveries.costs;
  const double from = trajectory->progress, whole = model->whole;
  if (model->period > 0)
    return isinf(model->period) ? 0 : fmax(floor((to - model->lag) / model->period) * model->period, from);
  if (model->length < whole)
    return from + (to - from) * costs_kept(costs, (to - from) / whole);
  return to - whole * (trajectory->time == 0 ? costs_first_setback(costs, to / whole)
                                             : costs_later_setback(costs, to / whole, (to - from) / whole));
}

/* The fatal ones are in the trajectory already, as a rate. */
static RecoverySample draw_survived(Trajectory *trajectory, bool early, NodeSet *lost)
{
  RecoverySample recovery = {.fatal = true};
  for (int64_t failures = 0; recovery.fatal && (double)failures < trajectory->model->most_failures;
       failures += recovery.failures) {
    recovery = recovery_draw(&trajectory->model->recoveries, early, lost, trajectory->generator);
    trajectory->attempt.failures += recovery.failures;
  }
  return recovery;
}

/* Under `shrink`, the fullest node sets the pace. */
static void follow_replacements(Trajectory *trajectory)
{
  const JobModel *model = trajectory->model;
  const Scenario *scenario = model->recoveries.scenario;
  if (model->pool && scenario->replacement == REPLACE_SHRINK)
    trajectory->alive = (model->pool->left + 1.0) / scenario->nodes;
  trajectory->pace = 1 + (model->slowdown - 1) * fmax(ceil(1 / trajectory->alive - 1e-9) - 1, 1);
}

/* Returns whether the attempt goes on. */
static bool recover(Trajectory *trajectory, double time, NodeSet *lost)
{
  const JobModel *model = trajectory->model;
  const double reached = trajectory->progress + fmax(time - trajectory->time, 0) / trajectory->pace;
  const RecoverySample recovery = draw_survived(trajectory, fmax(reached, 0) < model->first_state, lost);
  if (model->pool && !spare_pool_take(model->pool, &recovery, time, trajectory->generator)) {
    trajectory->attempt.out_of_spares += trajectory->probability;
    add_ending(trajectory, &trajectory->attempt.fatal, trajectory->probability, time);
    return false;
  }
  trajectory->progress = set_back(trajectory, reached);
  trajectory->time = time + recovery.time;
  follow_replacements(trajectory);
  if ((double)trajectory->attempt.failures < model->most_failures * (trajectory->progress > 0 ? GIVE_UP_FACTOR : 1))
    return true;
  add_ending(trajectory, &trajectory->attempt.given_up, trajectory->probability, trajectory->time);
  return false;
}

Attempt attempt_draw(const JobModel *model, double failure_draw, double fatal_draw, NodeSet *lost, GRand *generator)
{
  Trajectory trajectory = {model, .probability = 1, .pace = 1, .alive = 1, .generator = generator};
  if (model->pool)
    spare_pool_fill(model->pool);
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
