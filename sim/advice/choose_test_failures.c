#include "advice/choose_test_failures.h"

enum { ALONE, APART, SMALLEST, LARGEST };
/* Of the time between failures. The recovery of such a solve is as short, and hardly counts. */
static const double short_solve = 1e-3;
enum { MOST_LOST = 32, TRIES = 20 };

static void offer(const Candidate *candidate, const NodeSet *tried, NodeSet *lost_sets)
{
  const Coupling *coupling = &candidate->base->coupling;
  const Scenario *scenario = candidate->base->scenario;
  const int32_t replaceable = scenario->replacement == REPLACE_SPARE ? scenario_spares(scenario) : MOST_LOST;
  if (tried->count < 2 || tried->count > MIN(MIN(MOST_LOST, replaceable), tried->job - 1) ||
      (candidate->coverage && fatal_sets_count(&candidate->coverage->sets, tried, 1) > 0))
    return;
  const int32_t group = coupling_largest(coupling, tried), smallest = coupling_largest(coupling, &lost_sets[SMALLEST]);
  const bool wanted[TIMED_LOSSES] = {[APART] = group == 1 && lost_sets[APART].count == 0,
                                     [SMALLEST] = group > 1 && (smallest == 0 || group < smallest),
                                     [LARGEST] = group > MAX(coupling_largest(coupling, &lost_sets[LARGEST]), 1)};
  for (int kind = APART; kind < TIMED_LOSSES; kind++) {
    if (wanted[kind])
      node_set_empty(&lost_sets[kind]);
    for (int32_t k = 0; wanted[kind] && k < tried->count; k++)
      node_set_add(&lost_sets[kind], tried->nodes[k]);
  }
}

void losses_to_time(const Candidate *candidate, NodeSet lost_sets[TIMED_LOSSES])
{
  const BaseScenario *base = candidate->base;
  const FailureSampler *sampler = &base->working;
  const int32_t job = lost_sets->job;
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(&base->scenario->random.seed, 1);
  g_auto(NodeSet) tried = node_set_make(job);
  node_set_add(&lost_sets[ALONE], job / 2);
  if (candidate->solver.rebalance) /* all rows move, however many are lost */
    return;
  if (base->application.repeats && base->working.rate * base->plain.time < short_solve)
    return;
  for (int32_t k = 0; k < TRIES && job > 2; k++) {
    node_set_scatter(&tried, 2, NULL, generator);
    offer(candidate, &tried, lost_sets);
    node_set_empty(&tried);
    for (int32_t n = 0; n < 3; n++) {
      node_set_add(&tried, (job / 4 + k + n) % job);
      offer(candidate, &tried, lost_sets);
    }
    node_set_empty(&tried);
  }
  for (guint k = 0; k < sampler->failures.count; k++) {
    failure_add_nodes(&tried,
                      &sampler->all[sampler->failures.at[(k + sampler->failures.count / 4) % sampler->failures.count]],
                      generator);
    offer(candidate, &tried, lost_sets);
    node_set_empty(&tried);
  }
  if (coupling_largest(&base->coupling, &lost_sets[LARGEST]) == coupling_largest(&base->coupling, &lost_sets[SMALLEST]))
    node_set_empty(&lost_sets[LARGEST]);
}
