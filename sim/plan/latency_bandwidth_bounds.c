/* The paper's analysis of a plan: its chain of bounds, its two conditions, and what the copies cost. */
#include "plan/plan_result.h"

#include "engine/route_links.h"
#include "platform/message_cost.h"
#include "resilience/strategy.h"

#include <math.h>

/* Lambda and mu of the message that carries R_ik, in the terms of the network model. Where that has acknowledgements,
 * a message in the other direction may take a share of the link, so mu lies between two figures. */
typedef struct {
  double lambda, least_mu, most_mu;
} Terms;

static Terms terms_of(const Plan *plan, Network *network, int i, const Channel *R)
{
  const Scenario *scenario = plan->problem->scenario;
  g_autoptr(GArray) links = g_array_new(FALSE, FALSE, sizeof(Link));
  const int32_t from = scenario_home(scenario, i), to = scenario_home(scenario, R->peer);
  const double latency = network_route(network, NULL, from, to, links),
               bandwidth = network_end_bandwidth(network, from, to);
  const Channel *S = channels_find(plan->sends[i], R->peer);
  const MessageCost cost =
      message_cost(scenario->platform, from == to, sizeof(double) * (double)(R->elements + (S ? S->elements : 0)));
  const double mu = sizeof(double) / (bandwidth * cost.bandwidth_factor);
  const Messaging *messaging = &scenario->platform->messaging;
  return (Terms){latency * cost.latency_factor + cost.delay + messaging->overhead + messaging->gap, mu,
                 mu * (1 + cost.acknowledged)};
}

/* Of the job's first node, for a plan without copies. */
static double first_bandwidth(const Scenario *scenario, Network *network)
{
  const Platform *platform = scenario->platform;
  const Graph *graph = platform->graph;
  const int32_t first = scenario->homes[0];
  if (graph_has_switches(graph) && !graph->topology->is_direct)
    return graph->cables.at[graph->exits[graph->first_exit[first]] / 2].wire.bandwidth;
  return platform->nodes > 1 ? network_end_bandwidth(network, first, (first + 1) % platform->nodes)
                             : platform->node.memory_bandwidth;
}

bool plan_check_routes(const Plan *plan, Network *network, GError **error)
{
  const Scenario *scenario = plan->problem->scenario;
  for (int i = 0; i < scenario->ranks; i++)
    for (const Channels *list = (Channels[]){plan->sends[i], plan->backups[i]}, *end = list + 2; list < end; list++)
      for (const Channel *c = list->channel; c < list->channel + list->count; c++)
        if (!network_check_route(network, scenario_home(scenario, i), scenario_home(scenario, c->peer), error))
          return false;
  return true;
}

void plan_find_bounds(const Plan *plan, Network *network, PlanResult *result)
{
  const Scenario *scenario = plan->problem->scenario;
  g_autofree double *sending = g_new0(double, (size_t)scenario->ranks);
  if (plan->rounds == 0)
    result->mu = sizeof(double) / first_bandwidth(scenario, network);
  for (int k = 0; k < plan->rounds; k++) {
    RoundResult *round = LIST_ADD(result->rounds);
    double lambda = 0, longest = 0;
    for (int i = 0; i < scenario->ranks; i++) {
      const Channel *R = &plan->backups[i].channel[k];
      const Terms terms = terms_of(plan, network, i, R);
      round->bounds[BOUND_LOWER] = fmax(round->bounds[BOUND_LOWER], (double)R->elements * terms.least_mu);
      round->bounds[BOUND_UPPER] = fmax(round->bounds[BOUND_UPPER], terms.lambda + (double)R->elements * terms.most_mu);
      lambda = fmax(lambda, terms.lambda);
      longest = fmax(longest, (double)R->elements * terms.most_mu);
      round->max_extra = MAX(round->max_extra, R->elements);
      round->extra_elements += R->elements;
      sending[i] += (double)R->elements * terms.least_mu;
      result->bounds[BOUND_PER_NODE] = fmax(result->bounds[BOUND_PER_NODE], sending[i]);
      result->mu = fmax(result->mu, terms.most_mu);
    }
    round->bounds[BOUND_SEPARATE] = lambda + longest;
    for (Bound bound = BOUND_LOWER; bound <= BOUND_SEPARATE; bound++)
      result->bounds[bound] += round->bounds[bound];
    result->lambda_max = fmax(result->lambda_max, lambda);
    result->extra_elements += round->extra_elements;
  }
  result->bounds[BOUND_COARSE] = plan->rounds * (result->lambda_max + (double)result->partition.most_rows * result->mu);
  result->step.iterations = scenario->settings.method->steps;
  for (Bound bound = 0; bound < BOUNDS; bound++)
    result->step.bounds[bound] = (double)result->step.iterations * result->bounds[bound];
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
      held[S->peer] += S->elements;
      result->cost.plain_elements += S->elements;
      result->cost.plain_messages++;
    }
    for (const Channel *R = backups.channel; R < backups.channel + backups.count; R++) {
      const bool stranger = !channels_find(sends, R->peer);
      held[R->peer] += R->elements;
      result->conditions.empty_blocks += stranger;
      result->cost.new_messages += stranger && R->elements > 0;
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
