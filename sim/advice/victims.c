#include "advice/victims.h"

enum { ALONE, APART, SMALLEST, LARGEST };
enum { MOST_VICTIMS = 32, TRIES = 20 };

static void offer(const Candidate *candidate, const NodeSet *tried, NodeSet *victims)
{
  const Coupling *coupling = &candidate->base->coupling;
  const Scenario *scenario = candidate->base->scenario;
  const int32_t replaceable = scenario->replacement == REPLACE_SPARE ? scenario_spares(scenario) : MOST_VICTIMS;
  if (tried->count < 2 || tried->count > MIN(MIN(MOST_VICTIMS, replaceable), tried->job - 1) ||
      (candidate->coverage && fatal_sets_count(&candidate->coverage->sets, tried, 1) > 0))
    return;
  const int32_t group = coupling_largest(coupling, tried), smallest = coupling_largest(coupling, &victims[SMALLEST]);
  const bool wanted[TIMED_LOSSES] = {[APART] = group == 1 && victims[APART].count == 0,
                                     [SMALLEST] = group > 1 && (smallest == 0 || group < smallest),
                                     [LARGEST] = group > MAX(coupling_largest(coupling, &victims[LARGEST]), 1)};
  for (int kind = APART; kind < TIMED_LOSSES; kind++) {
    if (wanted[kind])
      node_set_empty(&victims[kind]);
    for (int32_t k = 0; wanted[kind] && k < tried->count; k++)
      node_set_add(&victims[kind], tried->nodes[k]);
  }
}

void victims_choose(const Candidate *candidate, NodeSet victims[TIMED_LOSSES])
{
  const BaseScenario *base = candidate->base;
  const FailureSampler *sampler = &base->working;
  const int32_t job = victims->job;
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(&base->scenario->random.seed, 1);
  g_auto(NodeSet) tried = node_set_make(job);
  node_set_add(&victims[ALONE], job / 2);
  for (int32_t k = 0; k < TRIES && job > 2; k++) {
    node_set_scatter(&tried, 2, NULL, generator);
    offer(candidate, &tried, victims);
    node_set_empty(&tried);
    for (int32_t n = 0; n < 3; n++) {
      node_set_add(&tried, (job / 4 + k + n) % job);
      offer(candidate, &tried, victims);
    }
    node_set_empty(&tried);
  }
  for (guint k = 0; k < sampler->failures.count; k++) {
    failure_add_nodes(&tried,
                      &sampler->all[sampler->failures.at[(k + sampler->failures.count / 4) % sampler->failures.count]],
                      generator);
    offer(candidate, &tried, victims);
    node_set_empty(&tried);
  }
  if (coupling_largest(&base->coupling, &victims[LARGEST]) == coupling_largest(&base->coupling, &victims[SMALLEST]))
    node_set_empty(&victims[LARGEST]);
}
