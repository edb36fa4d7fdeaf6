/* From a candidate's measured costs to the JobModel whose runtime is estimated. A plain solve takes the time D, in
 * iterations of the time t. If the candidate stores a state every k iterations at the cost C, then
 *
 *     solve = f (D + C floor(D / (k t))),    period = f (k t + C),
 *
 * where k = 1 for ESR, and k follows young_daly.h for `interval = auto`. A strategy that rolls back stores no state
 * after the last iteration. The factor f is for the switches and cables that fail without taking a node. Each kind
 * fails at the rate lambda, stalls traffic for the time r, and slows an iteration by the share d for the time u that it
 * stays down, at most D / 2:
 *
 *     f = 1 + sum over the kinds of (lambda r + (1 - exp(-lambda u)) d). */
#include "advice/candidate_model.h"

#include "advice/runtime_estimate.h"
#include "reliability/young_daly.h"
#include "resilience/strategy.h"

#include <math.h>

/* A smaller chance of a fatal loss cannot show in the time of a job that resumes from storage. */
static const double negligible = 1e-6;

/* That of the kind of part which fails most often stands for all. */
static Weibull aging_of(const FailureClasses *classes, double scale)
{
  Failing most = FAILING_NODE;
  for (Failing kind = FAILING_SWITCH; kind < FAILING_KINDS; kind++)
    if (failure_classes_rate(classes, kind) > failure_classes_rate(classes, most))
      most = kind;
  return (Weibull){classes->mean[most] / scale, classes->mean[most] > 0 ? classes->shape : 1};
}

static double mean_rate(const BaseScenario *base, double scale)
{
  const double duration = base_scenario_duration(base);
  return scale * base->working.rate * weibull_cumulative_hazard(aging_of(base->classes, scale), duration) / duration;
}

/* The mean cost of the switches and cables that fail without taking a node, as a factor on the time. */
static double detours(const BaseScenario *base, double scale)
{
  double rate[FAILING_KINDS] = {0}, factor = 1;
  for (guint k = 0; k < base->classes->failures.count; k++) {
    const FailureClass *failure = &base->classes->failures.at[k];
    rate[failure->kind] += failure->size == 0 && failure->reroutes ? scale * failure->rate : 0;
  }
  for (Failing kind = FAILING_SWITCH; kind < FAILING_KINDS; kind++) {
    const double stay = fmin(base->scenario->random.repair[kind], base_scenario_duration(base) / 2);
    factor += rate[kind] * base->scenario->reroute_delay - expm1(-rate[kind] * stay) * base->plain.detour[kind];
  }
  return factor;
}

static double iteration_time(const BaseScenario *base)
{
  return base->plain.time / base->plain.iterations;
}

static double plain_solve(const BaseScenario *base, Conditions conditions)
{
  return conditions.solve > 0 ? conditions.solve : base_scenario_solve_time(base);
}

static double cycles_of(const BaseScenario *base, Conditions conditions)
{
  return base_scenario_duration(base) / (plain_solve(base, conditions) + base->application.other_time);
}

static bool repeats(const BaseScenario *base, Conditions conditions)
{
  return base->application.repeats || conditions.solve > 0;
}

/* A solve that is repeated is cut into equal parts, and into two at least: with one, this would be `restart`. */
int32_t candidate_interval(const Candidate *candidate, Conditions conditions)
{
  const BaseScenario *base = candidate->base;
  if (!strategy_rolls_back(candidate->solver.strategy))
    return 0;
  const double rate = mean_rate(base, conditions.rates);
  int32_t interval = candidate->solver.interval;
  if (candidate->chooses_interval)
    interval = rate > 0 ? best_interval(candidate->costs.store, 1 / rate, iteration_time(base)) : INT32_MAX;
  if (!repeats(base, conditions))
    return method_whole_steps(candidate->solver.method, interval);
  const double iterations = fmax(round(plain_solve(base, conditions) / iteration_time(base)), 1);
  const double parts = fmax(round(iterations / interval), 2);
  const double even = candidate->chooses_interval ? ceil(iterations / parts) : fmin(interval, iterations);
  return method_whole_steps(candidate->solver.method, (int32_t)fmin(even, INT32_MAX));
}

/* ESR stores a state in every iteration, which serves from that iteration's exchange on. */
static void add_stored_states(JobSchedule *schedule, const Candidate *candidate, Conditions conditions, double factor)
{
  const BaseScenario *base = candidate->base;
  const Strategy *strategy = candidate->solver.strategy;
  const double iterations = plain_solve(base, conditions) / iteration_time(base);
  const double interval = fmax(candidate_interval(candidate, conditions), 1), store = candidate->costs.store;
  schedule->solve += factor * store * floor(fmax(iterations - strategy_rolls_back(strategy), 0) / interval + 1e-6);
  schedule->period = factor * (interval * iteration_time(base) + store);
  schedule->lag = strategy->stores == STORES_EXCHANGES ? iteration_time(base) / 2 : 0;
  schedule->first_state = schedule->period + schedule->lag;
}

/* Whether it goes on after a loss without the queue. */
static bool recovers(const Candidate *candidate)
{
  const Scenario *scenario = candidate->base->scenario;
  return strategy_recovers(candidate->solver.strategy) && !candidate->requeues &&
         (scenario->replacement != REPLACE_SPARE || scenario_spares(scenario) > 0);
}

static RecoveryModel recoveries_of(const Candidate *candidate, Conditions conditions)
{
  const BaseScenario *base = candidate->base;
  const CheckpointCosts checkpoints = candidate_checkpoint_costs(candidate);
  RecoveryModel model = {base->scenario,      &base->coupling,
                         &base->working,      mean_rate(base, conditions.rates),
                         candidate->coverage, .costs = recovers(candidate) ? &candidate->costs : NULL};
  if (!repeats(base, conditions) && base->application.state == 0)
    return model;
  model.has_application = true;
  model.solver_coverage = candidate->coverage;
  model.coverage = checkpoints.needs_partner ? base->partners : NULL;
  model.restore_lost = checkpoints.restore_lost;
  model.restore_all = checkpoints.restore_all;
  return model;
}

/* Of the losses that send the job to the queue: the fatal ones, and those that find no spare. */
static double requeue_rate(const Candidate *candidate, Conditions conditions)
{
  const BaseScenario *base = candidate->base;
  const RecoveryModel recoveries = recoveries_of(candidate, conditions);
  const SpareModel spares = spare_model_of(base->scenario, &base->working, &base->idle, conditions.rates);
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(&base->scenario->random.seed, 1);
  g_auto(NodeSet) lost = node_set_make(base->scenario->nodes);
  double horizon = base_scenario_duration(base);
  while (spares_shortage(&spares, horizon) > 0.5 && horizon * recoveries.rate > 1)
    horizon /= 2;
  return fmin(recoveries.rate * recovery_fatality(&recoveries, &lost, generator).chance +
                  spares_shortage(&spares, horizon) / horizon,
              recoveries.rate);
}

static void add_checkpoints(JobSchedule *schedule, const Candidate *candidate, Conditions conditions)
{
  const BaseScenario *base = candidate->base;
  const CheckpointCosts costs = candidate_checkpoint_costs(candidate);
  const bool has_state = base->application.state > 0;
  schedule->checkpoint = costs.write;
  schedule->storage_write = costs.storage_write;
  if (has_state && candidate->application_interval > 0)
    schedule_set_interval(schedule, candidate->application_interval);
  else if (has_state && candidate->keeping != KEPT_NOWHERE)
    schedule_choose_interval(schedule, mean_rate(base, conditions.rates), cycles_of(base, conditions));
  if (!has_state && schedule->solver_on_storage) {
    schedule->groups = 1;
    schedule->storage_write = 0;
  } else if (!has_state && costs.reaches_storage && candidate->application_interval > 0) {
    schedule->groups = fmax(round(candidate->application_interval / schedule_group_time(schedule)), 1);
  } else if (costs.reaches_storage) { /* at least once in the job, or this would be the first level alone */
    schedule_choose_storage_interval(schedule, costs.storage_write > 0 ? requeue_rate(candidate, conditions) : 0);
    schedule->groups = fmin(schedule->groups, ceil(base_scenario_duration(base) / 2 / schedule_group_time(schedule)));
  }
}

/* Without its checkpoints, and with that factor on the work. */
static JobSchedule schedule_of_work(const Candidate *candidate, Conditions conditions, double factor)
{
  const BaseScenario *base = candidate->base;
  const Strategy *strategy = candidate->solver.strategy;
  JobSchedule schedule = {.solve = factor * plain_solve(base, conditions),
                          .period = strategy->resumes == RESUMES_FROM_X ? 0 : INFINITY,
                          .restarts = settings_resume_from_x(&candidate->solver),
                          .solver_on_storage = strategy_uses_storage(&candidate->solver),
                          .repeats = repeats(base, conditions),
                          .other = factor * base->application.other_time,
                          .cycles = 1,
                          .checkpoints = INFINITY,
                          .groups = INFINITY};
  if (strategy->resumes == RESUMES_AT_STORED_STATE || strategy->resumes == RESUMES_AT_LOSS)
    add_stored_states(&schedule, candidate, conditions, factor);
  return schedule;
}

JobSchedule candidate_schedule(const Candidate *candidate, Conditions conditions)
{
  JobSchedule schedule = schedule_of_work(candidate, conditions, detours(candidate->base, conditions.rates));
  if (schedule.repeats)
    add_checkpoints(&schedule, candidate, conditions);
  return schedule;
}

/* Most of a long period is plain iterations. */
static double slowdown_of(const Candidate *candidate, Conditions conditions)
{
  const BaseScenario *base = candidate->base;
  if (!strategy_stores(candidate->solver.strategy))
    return base->plain.slowdown;
  const double interval = fmax(candidate_interval(candidate, conditions), 1);
  const double plain_share = fmax(interval - TIMED_PERIOD * method_stride(candidate->solver.method), 0) /
                             (interval + candidate->costs.store / iteration_time(base));
  return plain_share * base->plain.slowdown + (1 - plain_share) * candidate->costs.slowdown;
}

/* Without protection, only the first failure counts. */
static double failure_rate(const Candidate *candidate, double scale)
{
  const BaseScenario *base = candidate->base;
  const FailureRates *random = &base->scenario->random;
  const Weibull law = {aging_of(base->classes, scale).mean, random->shape};
  const bool first_only = !strategy_recovers(candidate->solver.strategy) && random->steady && law.mean > 0;
  return scale * base->working.rate * (first_only ? weibull_first_share(law, base_scenario_duration(base)) : 1);
}

/* All nodes read what one replacement does: a stored state, and their rows of A and b. */
static double solver_resume_time(const Candidate *candidate)
{
  const BaseScenario *base = candidate->base;
  const Scenario *scenario = base->scenario;
  const double vectors = settings_stored_vectors(&candidate->solver) + 1.5 * scenario->reload;
  const double bytes =
      sizeof(double) * (vectors * (double)base->rows + 1.5 * scenario->reload * (double)base->nonzeros);
  const double own = bytes / scenario->nodes;
  return candidate->costs.recovery[0] + storage_time(&scenario->platform->storage, bytes, own) -
         storage_time(&scenario->platform->storage, own, own);
}

static bool can_resume(const Candidate *candidate, const JobSchedule *schedule)
{
  if (schedule->repeats)
    return isfinite(schedule->groups);
  return schedule->solver_on_storage &&
         (candidate->base->application.state == 0 || candidate_checkpoint_costs(candidate).reaches_storage);
}

static RestartedJob job_of(const Candidate *candidate, Conditions conditions, bool rough)
{
  const BaseScenario *base = candidate->base;
  const Scenario *scenario = base->scenario;
  RestartedJob job = {.model = {.schedule = candidate_schedule(candidate, conditions),
                                .slowdown = slowdown_of(candidate, conditions),
                                .pace = &base->plain.pace,
                                .plain_slowdown = base->plain.slowdown,
                                .aging = aging_of(base->classes, conditions.rates),
                                .rate = failure_rate(candidate, conditions.rates),
                                .recoveries = recoveries_of(candidate, conditions),
                                .restart_delay = setting_real(scenario->config, "advice", "restart-delay"),
                                .resume_time = candidate_checkpoint_costs(candidate).storage_read},
                      .spare_model = spare_model_of(scenario, &base->working, &base->idle, conditions.rates),
                      .wants_spares = strategy_recovers(candidate->solver.strategy) && !candidate->requeues,
                      .seed = scenario->random.seed,
                      .rough = rough};
  const JobSchedule *schedule = &job.model.schedule;
  job.model.first_state = recovers(candidate) && !job.model.recoveries.has_application ? schedule->first_state : 0;
  job.model.solving = schedule->solve / (schedule->solve + schedule->other);
  job.model.resume_time += schedule->solver_on_storage ? solver_resume_time(candidate) : 0;
  return job;
}

/* The chances are those of a job that never resumes, and a second sampling gives the time of one that does. */
static RuntimeEstimate estimate_with_storage(const Candidate *candidate, RestartedJob job)
{
  const bool resumes = can_resume(candidate, &job.model.schedule);
  job.model.resumes = resumes && job.rough;
  RuntimeEstimate estimate = runtime_estimate(&job);
  if (!resumes || job.rough || estimate.fatal_chance < negligible)
    return estimate;
  job.model.resumes = true;
  job.model.rate = candidate->base->working.rate;
  const RuntimeEstimate resumed = runtime_estimate(&job);
  estimate.expected_time = resumed.expected_time;
  estimate.time_p99 = resumed.time_p99;
  estimate.lost = resumed.lost;
  return estimate;
}

/* A single solve has one checkpoint of the application before it. */
RuntimeEstimate candidate_estimate(const Candidate *candidate, Conditions conditions, bool rough)
{
  const BaseScenario *base = candidate->base;
  RestartedJob job = job_of(candidate, conditions, rough);
  const JobSchedule *schedule = &job.model.schedule;
  const CheckpointCosts costs = candidate_checkpoint_costs(candidate);
  const double duration = base_scenario_duration(base), factor = detours(base, conditions.rates);
  const double cycles = cycles_of(base, conditions);
  const double work = cycles * (schedule->solve + schedule->other);
  const double checkpoints =
      schedule->repeats ? schedule_checkpoint_time(schedule, cycles) : costs.write + costs.storage_write;
  job.model.length = job.model.whole = work + checkpoints;
  RuntimeEstimate estimate = estimate_with_storage(candidate, job);
  estimate.undisturbed_time = work / factor + checkpoints;
  estimate.lost.solver = fmax(work / factor - duration, 0);
  estimate.lost.application = checkpoints;
  estimate.late_slowdown = estimate.slowdown - base->plain.slowdown +
                           pace_slowdown(&base->plain.pace, base->plain.slowdown, base->plain.pace.expected);
  estimate.lost.slower += work - work / factor;
  return estimate;
}

/* The simplest first. A later one must be better by more than the errors of sampling. */
RuntimeEstimate candidate_choose_keeping(Candidate *candidate, Conditions conditions)
{
  static const Keeping order[] = {KEPT_NOWHERE, KEPT_ON_STORAGE, KEPT_IN_MEMORY, KEPT_LOCALLY, KEPT_ON_TWO_LEVELS};
  if (!candidate->chooses_keeping)
    return candidate_estimate(candidate, conditions, true);
  RuntimeEstimate best = {0};
  Candidate trial = *candidate;
  for (size_t k = 0; k < G_N_ELEMENTS(order); k++) {
    trial.keeping = order[k];
    const bool is_first = best.expected_time.value == 0;
    if (!candidate_may_keep(&trial, order[k]) || (!is_first && !candidate_fits(&trial)))
      continue;
    const RuntimeEstimate estimate = candidate_estimate(&trial, conditions, true);
    if (is_first || estimate.expected_time.high < best.expected_time.low) {
      best = estimate;
      candidate->keeping = order[k];
    }
  }
  return best;
}

double candidate_requeue_time(const Candidate *candidate)
{
  const JobModel model = job_of(candidate, as_given, true).model;
  return candidate->base->scenario->detection_delay + model.restart_delay + model.resume_time;
}
