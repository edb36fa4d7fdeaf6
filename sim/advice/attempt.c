#include "advice/attempt.h"

#include <math.h>

/* A stretch's end is split off if it is the first, or less likely than this while most has not finished. Otherwise it
 * is drawn. */
static const double unlikely = 0.05;

/* An attempt that has made progress is given up after this many times the failures. */
enum { PATIENCE = 100 };

/* From now to the finish, in cumulative hazard, in which failures come evenly. */
typedef struct {
  double from, first_state, end;
} Stretch;

/* Before the first state, and after. */
typedef struct {
  double early, late;
} Rates;

typedef struct {
  const Course *course;
  Attempt attempt;
  double mass, time, progress;
  double pace;  /* time over progress */
  double alive; /* the share of the nodes that still work */
  GRand *generator;
} Walk;

static double count_until(Stretch stretch, Rates rates, double cumulative_hazard)
{
  return rates.early * (fmin(cumulative_hazard, stretch.first_state) - stretch.from) +
         rates.late * fmax(cumulative_hazard - stretch.first_state, 0);
}

/* Of the first failure, given that one comes before `end`. */
static double hazard_of_failure(Stretch stretch, Rates rates, double end, double draw)
{
  const double count = -log1p(draw * expm1(-count_until(stretch, rates, end)));
  const double early = count_until(stretch, rates, stretch.first_state);
  if (count < early || rates.late == 0)
    return stretch.from + (early > 0 ? count / rates.early : 0);
  return stretch.first_state + (count - early) / rates.late;
}

static double hazard_at(const Walk *walk, double progress)
{
  return weibull_cumulative_hazard(walk->course->aging, walk->time + fmax(progress - walk->progress, 0) * walk->pace);
}

static void leave(Walk *walk, Exit *exit, double mass, double time)
{
  exit->mass += mass;
  exit->time += mass * time;
  if (mass == exit->mass || g_rand_double(walk->generator) * exit->mass < mass)
    exit->sample = time;
}

/* Returns what is left of the mass at that cumulative hazard. */
static double endure(Walk *walk, double mass, Stretch stretch, double cumulative_hazard, double draw)
{
  const Course *course = walk->course;
  const Rates fatal = {0, course->rate * walk->alive * course->fatality.chance};
  const double count = count_until(stretch, fatal, cumulative_hazard);
  if (mass * count > 0)
    leave(walk, &walk->attempt.fatal, -mass * expm1(-count),
          weibull_time_of_hazard(course->aging, hazard_of_failure(stretch, fatal, cumulative_hazard, draw)) +
              course->fatality.time);
  return mass * exp(-count);
}

/* A piece lies in the middle of its job. */
static double set_back(const Walk *walk, double to)
{
  const Course *course = walk->course;
  const Costs *costs = course->recoveries.costs;
  const double from = walk->progress, whole = course->whole;
  if (course->period > 0)
    return isinf(course->period) ? 0 : fmax(floor((to - course->lag) / course->period) * course->period, from);
  if (course->length < whole)
    return from + (to - from) * costs_kept(costs, (to - from) / whole);
  return to - whole * (walk->time == 0 ? costs_first_setback(costs, to / whole)
                                       : costs_later_setback(costs, to / whole, (to - from) / whole));
}

/* The fatal ones are in the walk already, as a rate. */
static RecoverySample draw_survived(Walk *walk, bool early, NodeSet *lost)
{
  RecoverySample recovery = {.fatal = true};
  for (int64_t failures = 0; recovery.fatal && (double)failures < walk->course->most_failures;
       failures += recovery.failures) {
    recovery = recovery_draw(&walk->course->recoveries, early, lost, walk->generator);
    walk->attempt.failures += recovery.failures;
  }
  return recovery;
}

/* Under `shrink`, the fullest node sets the pace. */
static void follow_replacements(Walk *walk)
{
  const Course *course = walk->course;
  const Scenario *scenario = course->recoveries.scenario;
  if (course->stock && scenario->replacement == REPLACE_SHRINK)
    walk->alive = (course->stock->left + 1.0) / scenario->nodes;
  walk->pace = 1 + (course->slowdown - 1) * fmax(ceil(1 / walk->alive - 1e-9) - 1, 1);
}

/* Returns whether the attempt goes on. */
static bool recover(Walk *walk, double time, NodeSet *lost)
{
  const Course *course = walk->course;
  const double reached = walk->progress + fmax(time - walk->time, 0) / walk->pace;
  const RecoverySample recovery = draw_survived(walk, fmax(reached, 0) < course->first_state, lost);
  if (course->stock && !stock_take(course->stock, &recovery, time, walk->generator)) {
    walk->attempt.dry += walk->mass;
    leave(walk, &walk->attempt.fatal, walk->mass, time);
    return false;
  }
  walk->progress = set_back(walk, reached);
  walk->time = time + recovery.time;
  follow_replacements(walk);
  if ((double)walk->attempt.failures < course->most_failures * (walk->progress > 0 ? PATIENCE : 1))
    return true;
  leave(walk, &walk->attempt.given_up, walk->mass, walk->time);
  return false;
}

Attempt attempt_play(const Course *course, double failure_draw, double fatal_draw, NodeSet *lost, GRand *generator)
{
  Walk walk = {course, .mass = 1, .pace = 1, .alive = 1, .generator = generator};
  if (course->stock)
    stock_fill(course->stock);
  for (bool first = true;; first = false) {
    const Stretch stretch = {hazard_at(&walk, 0), hazard_at(&walk, fmin(course->first_state, course->length)),
                             hazard_at(&walk, course->length)};
    const Rates survived = {course->rate * walk.alive, course->rate * walk.alive * (1 - course->fatality.chance)};
    const double expected = count_until(stretch, survived, stretch.end);
    double quiet = exp(-expected), struck = -expm1(-expected);
    if (!first && (quiet >= unlikely || walk.attempt.finished.mass > walk.mass)) {
      quiet = g_rand_double(generator) < quiet;
      struck = 1 - quiet;
    }
    if (quiet > 0)
      leave(&walk, &walk.attempt.finished, endure(&walk, walk.mass * quiet, stretch, stretch.end, fatal_draw),
            walk.time + (course->length - walk.progress) * walk.pace);
    if (struck == 0)
      return walk.attempt;
    const double cumulative_hazard = hazard_of_failure(stretch, survived, stretch.end, failure_draw);
    walk.mass = endure(&walk, walk.mass * struck, stretch, cumulative_hazard, fatal_draw);
    if (walk.mass == 0 || !recover(&walk, weibull_time_of_hazard(course->aging, cumulative_hazard), lost))
      return walk.attempt;
    failure_draw = g_rand_double(generator);
    fatal_draw = g_rand_double(generator);
  }
}
