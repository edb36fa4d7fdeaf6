#include "failures/cluster_state.h"

#include "resilience/placement.h"
#include "routing/connected_components.h"

Cluster *cluster_create(const Scenario *scenario)
{
  const Platform *platform = scenario->platform;
  const size_t nodes = (size_t)platform->nodes, ranks = (size_t)scenario->ranks;
  Cluster *cluster = g_new(Cluster, 1);
  *cluster = (Cluster){.scenario = scenario,
                       .damage = damage_new(platform->graph),
                       .node_factor = g_new(double, nodes),
                       .reachable = g_memdup2(scenario->connected, nodes * sizeof(bool)),
                       .wiped = g_new0(bool, nodes),
                       .host = g_new(int32_t, ranks),
                       .previous_host = g_new0(int32_t, ranks),
                       .roster_node = g_new(int32_t, ranks),
                       .gone = g_new0(bool, ranks),
                       .load = g_new0(int32_t, nodes)};
  for (size_t node = 0; node < nodes; node++)
    cluster->node_factor[node] = 1;
  for (int32_t rank = 0; rank < scenario->ranks; rank++) {
    cluster->host[rank] = scenario_home(scenario, rank);
    cluster->roster_node[rank] = rank / scenario->ranks_per_node;
    cluster->load[cluster->host[rank]]++;
  }
  return cluster;
}

void cluster_free(Cluster *cluster)
{
  damage_clear(&cluster->damage);
  g_free(cluster->node_factor);
  g_free(cluster->reachable);
  g_free(cluster->wiped);
  g_free(cluster->host);
  g_free(cluster->previous_host);
  g_free(cluster->roster_node);
  g_free(cluster->gone);
  g_free(cluster->load);
  g_free(cluster);
}

static void change(const Event *event, bool *down, double *factor)
{
  if (event->kind != EVENT_SLOW)
    *down = event->kind == EVENT_FAIL;
  if (event->kind != EVENT_FAIL && factor)
    *factor = event->kind == EVENT_SLOW ? event->factor : 1;
}

static void change_vertex(Cluster *cluster, const Event *event, int32_t vertex, bool *hit)
{
  const bool node = vertex < cluster->scenario->platform->nodes;
  if (node && event->kind == EVENT_FAIL)
    hit[vertex] = true;
  if (!node || event->kind != EVENT_FAIL || !scenario_restarts_nodes(cluster->scenario))
    change(event, &cluster->damage.vertex_down[vertex], node ? &cluster->node_factor[vertex] : NULL);
}

void cluster_apply(Cluster *cluster, const Event *event, GArray *nodes)
{
  const Platform *platform = cluster->scenario->platform;
  g_autofree bool *hit = g_new0(bool, (size_t)platform->nodes);
  for (guint k = 0; k < event->vertices->len; k++)
    change_vertex(cluster, event, g_array_index(event->vertices, int32_t, k), hit);
  for (guint k = 0; k < event->ranks->len; k++)
    change_vertex(cluster, event, cluster->host[g_array_index(event->ranks, int32_t, k)], hit);
  for (guint k = 0; k < event->cables->len; k++) {
    const int32_t cable = g_array_index(event->cables, int32_t, k);
    change(event, &cluster->damage.cable_down[cable], &cluster->damage.cable_factor[cable]);
  }
  parts_keep_largest(platform->graph, cluster->damage, cluster->reachable);
  for (int32_t node = 0; node < platform->nodes; node++) {
    if (cluster->load[node] > 0 && !cluster->wiped[node] && (hit[node] || !cluster->reachable[node])) {
      cluster->wiped[node] = true;
      g_array_append_val(nodes, node);
    }
  }
}

/* The nearest rank on one of the least loaded survivors, or -1. */
static int32_t find_adopter(const Cluster *cluster, int32_t rank)
{
  int32_t best = -1;
  for (int32_t other = 0; other < cluster->scenario->ranks; other++) {
    const int32_t load = cluster->load[cluster->host[other]];
    if (!cluster->wiped[cluster->host[other]] &&
        (best < 0 || load < cluster->load[cluster->host[best]] ||
         (load == cluster->load[cluster->host[best]] && ABS(other - rank) < ABS(best - rank))))
      best = other;
  }
  return best;
}

static bool is_free(const Cluster *cluster, int32_t node)
{
  return cluster->scenario->usable[node] && cluster->reachable[node] && cluster->load[node] == 0 &&
         !cluster->wiped[node];
}

/* The first of those with the fewest links to that node in the whole network; or the number of nodes. */
static int32_t find_nearest_spare(const Cluster *cluster, int32_t lost)
{
  const Graph *graph = cluster->scenario->platform->graph;
  g_autofree int32_t *distance = graph_distances_from(graph, lost);
  int32_t best = graph->nodes;
  for (int32_t node = 0; node < graph->nodes; node++)
    if (is_free(cluster, node) && (best == graph->nodes || distance[node] < distance[best]))
      best = node;
  return best;
}

/* Returns -1 if there is none. `successor` keeps the ranks of one node together on a spare. */
static int32_t find_host(Cluster *cluster, int32_t rank, int32_t *successor, int32_t *next_spare)
{
  const int32_t old = cluster->host[rank], nodes = cluster->scenario->platform->nodes;
  if (cluster->scenario->replacement == REPLACE_SHRINK) {
    const int32_t adopter = find_adopter(cluster, rank);
    if (adopter >= 0)
      cluster->roster_node[rank] = cluster->roster_node[adopter];
    return adopter >= 0 ? cluster->host[adopter] : -1;
  }
  if (cluster->reachable[old])
    return old;
  while (*next_spare < nodes && !is_free(cluster, *next_spare))
    ++*next_spare;
  if (successor[old] == 0 && *next_spare < nodes)
    successor[old] = 1 + (cluster->scenario->nearest_spare ? find_nearest_spare(cluster, old) : *next_spare);
  return successor[old] - 1;
}

/* All ranks are lost, and the next allocation is a whole machine. */
static void requeue(Cluster *cluster)
{
  const Platform *platform = cluster->scenario->platform;
  damage_clear(&cluster->damage);
  cluster->damage = damage_new(platform->graph);
  for (int32_t node = 0; node < platform->nodes; node++) {
    cluster->reachable[node] = cluster->scenario->connected[node];
    cluster->wiped[node] = cluster->load[node] > 0;
    cluster->node_factor[node] = 1;
  }
}

Loss *cluster_replace(Cluster *cluster, GArray *replacements)
{
  const Scenario *scenario = cluster->scenario;
  if (scenario->replacement == REPLACE_REQUEUE)
    requeue(cluster);
  Loss *loss = g_new0(Loss, 1);
  loss->moves = g_array_sized_new(FALSE, FALSE, sizeof(Move), 1);
  g_autofree int32_t *successor = g_new0(int32_t, (size_t)scenario->platform->nodes);
  int32_t next_spare = 0, survivors = 0;
  for (int32_t rank = 0; rank < scenario->ranks; rank++) {
    if (!cluster->wiped[cluster->host[rank]] || cluster->gone[rank]) {
      survivors += !cluster->gone[rank];
      continue;
    }
    cluster->gone[rank] = scenario->replacement == REPLACE_REBALANCE;
    const int32_t host = cluster->gone[rank] ? -1 : find_host(cluster, rank, successor, &next_spare);
    cluster->load[cluster->host[rank]] -= cluster->gone[rank];
    loss->exhausted |= host < 0 && !cluster->gone[rank];
    cluster->previous_host[rank] = cluster->host[rank];
    if (host >= 0) {
      cluster->load[cluster->host[rank]]--;
      cluster->load[host]++;
      cluster->host[rank] = host;
      g_array_append_val(replacements, host);
    }
    const int32_t domain = scenario->domains.of_node[cluster->host[rank]];
    g_array_append_val(
        loss->moves, ((Move){rank, cluster->roster_node[rank], scenario->settings.placement->by_domain ? domain : 0}));
  }
  for (int32_t node = 0; node < scenario->platform->nodes; node++)
    cluster->wiped[node] = false;
  loss->exhausted |= scenario->replacement == REPLACE_REBALANCE && survivors == 0;
  return loss;
}

double cluster_imbalance(const Cluster *cluster)
{
  int32_t working = 0, most = 0;
  for (int32_t node = 0; node < cluster->scenario->platform->nodes; node++) {
    working += cluster->load[node] > 0;
    most = MAX(most, cluster->load[node]);
  }
  return cluster->scenario->replacement == REPLACE_REBALANCE ? 1 : (double)most * working / cluster->scenario->ranks;
}
