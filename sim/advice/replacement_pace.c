#include "advice/replacement_pace.h"

#include "failures/cluster_state.h"
#include "failures/weibull.h"

#include <math.h>

enum { MOST_REPLACED = 1000, MANY_RANKS = 1024 };
/* From one point to the next, at least. */
static const double least_ratio = 2.5;

Pace pace_plan(const Scenario *scenario, const FailureSampler *working, double duration)
{
  double expected = 0;
  bool repairs = false;
  for (guint k = 0; k < working->failures.count; k++) {
    const FailureClass *failure = &working->all[working->failures.at[k]];
    expected += failure->needs_spares ? failure->rate * failure->size * duration : 0;
    repairs |= isfinite(scenario->random.repair[failure->kind]);
  }
  const double most = fmin(fmin(round(2 * expected + 2 * sqrt(expected)), MOST_REPLACED),
                           repairs && scenario_spares(scenario) > 0 ? MOST_REPLACED : scenario_spares(scenario));
  if (most < 2 || scenario_goes_on_with_survivors(scenario))
    return (Pace){0};
  Pace pace = {expected, (int)CLAMP(log(most) / log(least_ratio), 1, PACE_POINTS),
               .draws = scenario->ranks < MANY_RANKS ? PACE_DRAWS : 1};
  for (int k = 0; k < pace.points; k++)
    pace.replaced[k] = (int32_t)round(pow(most, (k + 1.0) / pace.points));
  return pace;
}

static void apply(Cluster *cluster, EventKind kind, const int32_t *nodes, guint count)
{
  Event *event = event_new("pace", kind);
  g_autoptr(GArray) lost = g_array_new(FALSE, FALSE, sizeof(int32_t));
  g_array_append_vals(event->vertices, nodes, count);
  cluster_apply(cluster, event, lost);
  event_free(event);
}

/* Returns false if the spares do not last. */
static bool replace(Cluster *cluster, const Indices *nodes)
{
  g_autoptr(GArray) hosts = g_array_new(FALSE, FALSE, sizeof(int32_t));
  apply(cluster, EVENT_FAIL, nodes->at, nodes->count);
  Loss *loss = cluster_replace(cluster, hosts);
  const bool replaced = !loss->exhausted;
  loss_free(loss);
  return replaced;
}

/* The nodes of a switch or a domain count as if they had failed themselves. */
void pace_move_job(Scenario *scenario, const FailureSampler *working, int32_t replaced, int draw)
{
  const guint32 seeds[] = {scenario->random.seed, (guint32)draw};
  g_autoptr(GRand) generator = g_rand_new_with_seed_array(seeds, G_N_ELEMENTS(seeds));
  g_auto(NodeSet) lost = node_set_make(scenario->nodes);
  g_autofree double *repaired_at = g_new0(double, (size_t)scenario->platform->nodes);
  scenario->replacement = REPLACE_SPARE;
  g_autoptr(Cluster) cluster = cluster_create(scenario);
  Indices nodes = {0};
  for (double now = 0; replaced > 0; node_set_empty(&lost)) {
    now += draw_exponential(generator) / working->rate;
    const FailureClass *failure = &working->all[failure_sampler_draw(working, generator)];
    if (!failure->needs_spares)
      continue;
    nodes.count = 0;
    for (int32_t node = 0; node < scenario->platform->nodes; node++)
      if (cluster->damage.vertex_down[node] && repaired_at[node] <= now)
        *LIST_ADD(nodes) = node;
    apply(cluster, EVENT_REPAIR, nodes.at, nodes.count);
    failure_add_nodes(&lost, failure, generator);
    for (nodes.count = 0; (int32_t)nodes.count < lost.count; replaced--) {
      const int32_t node = scenario->homes[lost.nodes[nodes.count]];
      repaired_at[node] = now + scenario->random.repair[failure->kind];
      *LIST_ADD(nodes) = node;
    }
    if (!replace(cluster, &nodes))
      break;
    for (int32_t k = 0; k < lost.count; k++)
      scenario->homes[lost.nodes[k]] = cluster->host[(ptrdiff_t)lost.nodes[k] * scenario->ranks_per_node];
  }
  g_free(nodes.at);
}

/* NAN if none was measured. */
static double mean_slowdown(const Pace *pace, int point)
{
  double sum = 0, count = 0;
  for (int draw = 0; draw < pace->draws; draw++) {
    sum += pace->time[point][draw];
    count += pace->time[point][draw] > 0;
  }
  return count > 0 && pace->plain_time > 0 ? sum / count / pace->plain_time : NAN;
}

double pace_slowdown(const Pace *pace, double after_one, double replaced)
{
  double before = 1, slowdown = after_one;
  for (int k = 0; k < pace->points && replaced > before; k++) {
    const double next = mean_slowdown(pace, k);
    if (isnan(next) || pace->replaced[k] <= before)
      continue;
    slowdown += (next - slowdown) * fmin((replaced - before) / (pace->replaced[k] - before), 1);
    before = pace->replaced[k];
  }
  return slowdown;
}
