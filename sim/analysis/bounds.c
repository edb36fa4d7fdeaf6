/* The paper's analysis of a plan: its chain of bounds, its two conditions, and what the copies cost. */
#include "analysis/plan.h"

#include "resilience/strategy.h"

#include <math.h>

void plan_put_bounds(const Plan *plan, Network *network, JsonObject *result)
{
  const Scenario *scenario = plan->problem->scenario;
  const double mu = sizeof(double) / network_node_bandwidth(network, scenario_home(scenario, 0));
  g_autofree int64_t *sent = g_new0(int64_t, (size_t)scenario->ranks);
  g_autoptr(GPtrArray) links = g_ptr_array_new();
  double lower = 0, upper = 0, separate = 0, lambda_max = 0;
  int64_t total = 0, most_sent = 0;
  put_integer(result, "extra_elements", 0);
  JsonArray *rounds = put_list(result, "rounds");
  for (int k = 0; k < plan->rounds; k++) {
    double longest = 0, lambda = 0;
    int64_t most = 0, extra = 0;
    for (int i = 0; i < scenario->ranks; i++) {
      const Channel *R = &plan->backups[i].channel[k];
      const double latency =
          network_route(network, scenario_home(scenario, i), scenario_home(scenario, R->peer), links);
      longest = fmax(longest, latency + R->count * mu);
      lambda = fmax(lambda, latency);
      most = MAX(most, R->count);
      extra += R->count;
      sent[i] += R->count;
      most_sent = MAX(most_sent, sent[i]);
    }
    JsonObject *round = list_add_object(rounds);
    put_integer(round, "max_extra", most);
    put_integer(round, "extra_elements", extra);
    put_real(round, "bounds.lower", (double)most * mu);
    put_real(round, "bounds.upper", longest);
    put_real(round, "bounds.separate", lambda + (double)most * mu);
    lower += (double)most * mu;
    upper += longest;
    separate += lambda + (double)most * mu;
    lambda_max = fmax(lambda_max, lambda);
    total += extra;
  }
  put_integer(result, "extra_elements", total);
  put_real(result, "bounds.per_node", (double)most_sent * mu);
  put_real(result, "bounds.lower", lower);
  put_real(result, "bounds.upper", upper);
  put_real(result, "bounds.separate", separate);
  put_real(result, "bounds.coarse", plan->rounds * (lambda_max + plan->problem->partition[1] * mu));
  put_real(result, "mu", mu);
  put_real(result, "lambda_max", lambda_max);
}

void plan_put_costs(const Plan *plan, JsonObject *result)
{
  const Scenario *scenario = plan->problem->scenario;
  g_autofree int64_t *held = g_new0(int64_t, (size_t)scenario->ranks);
  int64_t elements = 0, messages = 0, new_messages = 0, strangers = 0, short_elements = 0;
  g_autofree int32_t *node = g_new0(int32_t, (size_t)scenario->ranks);
  for (int rank = 0; rank < scenario->ranks; rank++)
    node[rank] = scenario_home(scenario, rank);
  for (int rank = 0; rank < scenario->ranks; rank++) {
    const Channels sends = plan->sends[rank], backups = plan->backups[rank];
    for (const Channel *S = sends.channel; S < sends.channel + sends.count; S++) {
      held[S->peer] += S->count;
      elements += S->count;
      messages++;
    }
    for (const Channel *R = backups.channel; R < backups.channel + backups.count; R++) {
      const bool stranger = !channels_find(sends, R->peer);
      held[R->peer] += R->count;
      strangers += stranger;
      new_messages += stranger && R->count > 0;
    }
    short_elements += plan_count_holders(plan, rank, false, node).below_phi;
  }
  const int64_t element_bytes = strategy_esr.slots(&scenario->settings) * (int64_t)sizeof(double);
  int64_t total_held = 0, most_held = 0;
  for (int rank = 0; rank < scenario->ranks; rank++) {
    total_held += held[rank];
    most_held = MAX(most_held, held[rank]);
  }
  put_integer(result, "cost.plain_elements", elements);
  put_integer(result, "cost.plain_messages", messages);
  put_integer(result, "cost.new_messages", new_messages);
  put_integer(result, "cost.memory_bytes", total_held * element_bytes);
  put_integer(result, "cost.max_memory_bytes", most_held * element_bytes);
  put_boolean(result, "conditions.zero_overhead", short_elements == 0);
  put_integer(result, "conditions.short_elements", short_elements);
  put_boolean(result, "conditions.no_extra_latency", strangers == 0);
  put_integer(result, "conditions.empty_blocks", strangers);
}
