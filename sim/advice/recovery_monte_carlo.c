/* A recovery from the loss of the nodes F takes
 *
 *     R(F) = detection + respawn (+ reroute) + r(|F|, largest coupled group in F),
 *
 * with r from candidate_costs.h, or only the reload while no state is stored yet, and with the time to restore the
 * application's state. The next failure comes after an exponential time with the rate lambda. If that is less than
 * R(F), its nodes join F and the recovery starts again. The recovery is fatal as soon as F contains a fatal set.
 *
 * Where that is common, its chance q is the share of fatal samples. Where it is rare,
 *
 *     q = certain + m sum_n chains_n (lambda W)^(n - 1),
 *
 * with the mean length W of a recovery, its mean number m of failures, and the coefficients of loss_probability.h. */
#include "advice/recovery_monte_carlo.h"

#include "failures/weibull.h"

#include <math.h>

/* A recovery that is struck this often is taken never to end. */
enum { MOST_FAILURES = 200 };
enum { FEW_FAILURES = 200, MANY_FAILURES = 10000 };
static const double rare = 0.02;

/* Returns the failure's index in the list of classes. */
static int32_t add_failure(const RecoveryModel *recoveries, RecoverySample *recovery, NodeSet *lost, bool *reroutes,
                           GRand *generator)
{
  const int32_t index = failure_sampler_draw(recoveries->sampler, generator);
  const FailureClass *failure = &recoveries->sampler->all[index];
  failure_add_nodes(lost, failure, generator);
  recovery->failures++;
  recovery->replaced[failure->kind] += failure->needs_spares ? failure->size : 0;
  recovery->idle[failure->kind] += failure->spares;
  *reroutes |= failure->reroutes;
  return index;
}

/* `only` is the class of the one failure that took these known nodes, or -1. */
static bool is_lost(const CopyCoverage *coverage, const NodeSet *lost, int32_t only)
{
  return coverage &&
         (only >= 0 ? coverage->loss_probability.fatal[only] : fatal_sets_count(&coverage->sets, lost, 1) > 0);
}

static double work_of_recovery(const RecoveryModel *recoveries, Strike strike, bool solve_lost, const NodeSet *lost)
{
  const double restore = strike == STRIKES_APPLICATION ? recoveries->restore_all : recoveries->restore_lost;
  return restore + (strike == STRIKES_SOLVE && !solve_lost
                        ? costs_recovery(recoveries->costs, lost->count, coupling_largest(recoveries->coupling, lost))
                        : recoveries->costs->reload);
}

/* As in a run, the failures that come during the delays strike together at their end. */
RecoverySample recovery_draw(const RecoveryModel *recoveries, Strike strike, NodeSet *lost, GRand *generator)
{
  const Scenario *scenario = recoveries->scenario;
  const CopyCoverage *coverage = strike == STRIKES_SOLVE || recoveries->has_application ? recoveries->coverage : NULL;
  RecoverySample recovery = {0};
  bool reroutes = false;
  node_set_empty(lost);
  const int32_t first = add_failure(recoveries, &recovery, lost, &reroutes, generator);
  for (;;) {
    const int32_t only = recovery.failures == 1 && recoveries->sampler->all[first].nodes ? first : -1;
    recovery.fatal = recovery.failures >= MOST_FAILURES || is_lost(coverage, lost, only);
    if (recovery.fatal)
      return recovery;
    recovery.solve_lost = strike == STRIKES_SOLVE && is_lost(recoveries->solver_coverage, lost, only);
    const double delay = scenario->detection_delay + scenario->respawn_delay + (reroutes ? scenario->reroute_delay : 0);
    const double whole = delay + work_of_recovery(recoveries, strike, recovery.solve_lost, lost);
    double next = draw_exponential(generator) / recoveries->rate;
    recovery.time += fmin(fmax(next, delay), whole);
    if (next >= whole)
      return recovery;
    reroutes = false;
    do {
      add_failure(recoveries, &recovery, lost, &reroutes, generator);
      next += draw_exponential(generator) / recoveries->rate;
    } while (next < delay && recovery.failures < MOST_FAILURES);
  }
}

typedef struct {
  double recoveries, failures, time, fatal, fatal_time;
  double begun; /* those whose first failure was not fatal */
} Count;

static void count_until(const RecoveryModel *recoveries, Count *count, double failures, NodeSet *lost, GRand *generator)
{
  while (count->failures < failures) {
    const RecoverySample recovery = recovery_draw(recoveries, STRIKES_SOLVE, lost, generator);
    count->recoveries++;
    count->failures += recovery.failures;
    count->time += recovery.time;
    count->fatal += recovery.fatal;
    count->fatal_time += recovery.fatal ? recovery.time : 0;
    count->begun += recovery.time > 0;
  }
}

Fatality recovery_fatality(const RecoveryModel *recoveries, NodeSet *lost, GRand *generator)
{
  const LossProbability *loss_probability = recoveries->coverage ? &recoveries->coverage->loss_probability : NULL;
  if (!recoveries->costs || recoveries->rate == 0 || (loss_probability && loss_probability->certain >= 1))
    return (Fatality){1, 0};
  Count count = {0};
  count_until(recoveries, &count, FEW_FAILURES, lost, generator);
  const double window = count.begun > 0 ? count.time / count.begun : recoveries->costs->recovery[0];
  const double overlap = recoveries->rate * window, certain = loss_probability ? loss_probability->certain : 0;
  const double chains =
      loss_probability ? loss_probability_of_chains(loss_probability, overlap) * count.failures / count.recoveries : 0;
  if (chains < rare && overlap < 1)
    return (Fatality){fmin(certain + chains, 1), 0};
  count_until(recoveries, &count, MANY_FAILURES, lost, generator);
  return (Fatality){count.fatal > 0 ? count.fatal / count.recoveries : fmin(certain + chains, 1 / count.recoveries),
                    count.fatal > 0 ? count.fatal_time / count.fatal : 0};
}
