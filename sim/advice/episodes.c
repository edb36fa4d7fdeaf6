#include "advice/episodes.h"

#include "failures/weibull.h"

#include <math.h>

/* A recovery that is struck this often is taken never to end. */
enum { MOST_FAILURES = 200 };
enum { FEW_FAILURES = 200, MANY_FAILURES = 10000 };
static const double rare = 0.02;

/* Returns the failure's index in the list of classes. */
static int32_t add_failure(const Recoveries *recoveries, Episode *episode, NodeSet *lost, bool *reroutes,
                           GRand *generator)
{
  const int32_t index = failure_sampler_draw(recoveries->sampler, generator);
  const FailureClass *failure = &recoveries->sampler->all[index];
  failure_add_nodes(lost, failure, generator);
  episode->failures++;
  episode->replaced[failure->kind] += failure->needs_spares ? failure->size : 0;
  episode->idle[failure->kind] += failure->spares;
  *reroutes |= failure->reroutes;
  return index;
}

/* As in a run, the failures that come during the delays strike together at their end. */
Episode episode_draw(const Recoveries *recoveries, bool early, NodeSet *lost, GRand *generator)
{
  const Scenario *scenario = recoveries->scenario;
  const CopyCoverage *coverage = early ? NULL : recoveries->coverage;
  Episode episode = {0};
  bool reroutes = false;
  node_set_empty(lost);
  const int32_t first = add_failure(recoveries, &episode, lost, &reroutes, generator);
  for (;;) {
    const bool known = episode.failures == 1 && recoveries->sampler->all[first].nodes;
    episode.fatal =
        episode.failures >= MOST_FAILURES || (coverage && (known ? coverage->loss_probability.fatal[first]
                                                                 : fatal_sets_count(&coverage->sets, lost, 1) > 0));
    if (episode.fatal)
      return episode;
    const double delay = scenario->detection_delay + scenario->respawn_delay + (reroutes ? scenario->reroute_delay : 0);
    const double whole =
        delay + (early ? recoveries->costs->reload
                       : costs_recovery(recoveries->costs, lost->count, coupling_largest(recoveries->coupling, lost)));
    double next = draw_exponential(generator) / recoveries->rate;
    episode.time += fmin(fmax(next, delay), whole);
    if (next >= whole)
      return episode;
    reroutes = false;
    do {
      add_failure(recoveries, &episode, lost, &reroutes, generator);
      next += draw_exponential(generator) / recoveries->rate;
    } while (next < delay && episode.failures < MOST_FAILURES);
  }
}

typedef struct {
  double episodes, failures, time, fatal, fatal_time;
  double begun; /* those whose first failure was not fatal */
} Count;

static void count_until(const Recoveries *recoveries, Count *count, double failures, NodeSet *lost, GRand *generator)
{
  while (count->failures < failures) {
    const Episode episode = episode_draw(recoveries, false, lost, generator);
    count->episodes++;
    count->failures += episode.failures;
    count->time += episode.time;
    count->fatal += episode.fatal;
    count->fatal_time += episode.fatal ? episode.time : 0;
    count->begun += episode.time > 0;
  }
}

Fatality episodes_fatality(const Recoveries *recoveries, NodeSet *lost, GRand *generator)
{
  const LossProbability *loss_probability = recoveries->coverage ? &recoveries->coverage->loss_probability : NULL;
  if (!recoveries->costs || recoveries->rate == 0 || (loss_probability && loss_probability->certain >= 1))
    return (Fatality){1, 0};
  Count count = {0};
  count_until(recoveries, &count, FEW_FAILURES, lost, generator);
  const double window = count.begun > 0 ? count.time / count.begun : recoveries->costs->recovery[0];
  const double overlap = recoveries->rate * window, certain = loss_probability ? loss_probability->certain : 0;
  const double chains =
      loss_probability ? loss_probability_of_chains(loss_probability, overlap) * count.failures / count.episodes : 0;
  if (chains < rare && overlap < 1)
    return (Fatality){fmin(certain + chains, 1), 0};
  count_until(recoveries, &count, MANY_FAILURES, lost, generator);
  return (Fatality){count.fatal > 0 ? count.fatal / count.episodes : fmin(certain + chains, 1 / count.episodes),
                    count.fatal > 0 ? count.fatal_time / count.fatal : 0};
}
