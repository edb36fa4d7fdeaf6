/* The paper's analysis of a plan: its chain of bounds, its two conditions, and what the copies cost. */
#include "analysis/plan.h"

#include "resilience/strategy.h"

#include <math.h>

void plan_find_bounds(const Plan *plan, Network *network, PlanResult *result)
{
  const Scenario *scenario = plan->problem->scenario;
  const double mu = result->mu = sizeof(double) / network_node_bandwidth(network, scenario_home(scenario, 0));
  g_autofree int64_t *sent = g_new0(int64_t, (size_t)scenario->ranks);
  g_autoptr(GPtrArray) links = g_ptr_array_new();
  int64_t most_sent = 0;
  for (int k = 0; k < plan->rounds; k++) {
    RoundResult *round = LIST_ADD(result->rounds);
    double lambda = 0;
    for (int i = 0; i < scenario->ranks; i++) {
      const Channel *R = &plan->backups[i].channel[k];
      const double latency =
          network_route(network, scenario_home(scenario, i), scenario_home(scenario, R->peer), links);
      round->bounds[BOUND_UPPER] = fmax(round->bounds[BOUND_UPPER], latency + R->count * mu);
      lambda = fmax(lambda, latency);
      round->max_extra = MAX(round->max_extra, R->count);
      round->extra_elements += R->count;
      sent[i] += R->count;
      most_sent = MAX(most_sent, sent[i]);
    }
    round->bounds[BOUND_LOWER] = (double)round->max_extra * mu;
    round->bounds[BOUND_SEPARATE] = lambda + round->bounds[BOUND_LOWER];
    for (Bound bound = BOUND_LOWER; bound <= BOUND_SEPARATE; bound++)
      result->bounds[bound] += round->bounds[bound];
    result->lambda_max = fmax(result->lambda_max, lambda);
    result->extra_elements += round->extra_elements;
  }
  result->bounds[BOUND_PER_NODE] = (double)most_sent * mu;
  result->bounds[BOUND_COARSE] = plan->rounds * (result->lambda_max + plan->problem->partition[1] * mu);
}

void plan_find_costs(const Plan *plan, PlanResult *result)
{
  const Scenario *scenario = plan->problem->scenario;
  g_autofree int64_t *held = g_new0(int64_t, (size_t)scenario->ranks);
  g_autofree int32_t *node = g_new0(int32_t, (size_t)scenario->ranks);
  for (int rank = 0; rank < scenario->ranks; rank++)
    node[rank] = scenario_home(scenario, rank);
  for (int rank = 0; rank < scenario->ranks; rank++) {
    const Channels sends = plan->sends[rank], backups = plan->backups[rank];
    for (const Channel *S = sends.channel; S < sends.channel + sends.count; S++) {
      held[S->peer] += S->count;
      result->cost.plain_elements += S->count;
      result->cost.plain_messages++;
    }
    for (const Channel *R = backups.channel; R < backups.channel + backups.count; R++) {
      const bool stranger = !channels_find(sends, R->peer);
      held[R->peer] += R->count;
      result->conditions.empty_blocks += stranger;
      result->cost.new_messages += stranger && R->count > 0;
    }
    result->conditions.short_elements += plan_count_holders(plan, rank, false, node).below_phi;
  }
  const int64_t element_bytes = strategy_esr.slots(&scenario->settings) * (int64_t)sizeof(double);
  for (int rank = 0; rank < scenario->ranks; rank++) {
    result->cost.memory_bytes += held[rank] * element_bytes;
    result->cost.max_memory_bytes = MAX(result->cost.max_memory_bytes, held[rank] * element_bytes);
  }
  result->conditions.zero_overhead = result->conditions.short_elements == 0;
  result->conditions.no_extra_latency = result->conditions.empty_blocks == 0;
}
