/* The [job] section: its size, and the nodes on which it starts. */
#include "scenario/scenario.h"

#include "runtime/sort.h"

static const char section[] = "job";

/* These follow the order of the choices in the table of keys. */
typedef enum { MAPPING_PACKED, MAPPING_SPREAD } Mapping;

int32_t scenario_home(const Scenario *scenario, int32_t rank)
{
  return scenario->homes[rank / scenario->ranks_per_node];
}

int32_t scenario_leaves(const Scenario *scenario)
{
  g_autofree int32_t *leaves = g_new0(int32_t, (size_t)scenario->nodes);
  for (int32_t k = 0; k < scenario->nodes; k++)
    leaves[k] = graph_leaf_of(scenario->platform->graph, scenario->homes[k]);
  return (int32_t)sort_unique(leaves, scenario->nodes);
}

static int earlier_turn(gconstpointer a, gconstpointer b, gpointer turns)
{
  const int32_t *turn = turns;
  return compare_indices(&turn[*(const int32_t *)a], &turn[*(const int32_t *)b]);
}

/* The first node of each leaf, then the second of each, and so on. */
static void deal_over_leaves(const Graph *graph, GArray *nodes)
{
  g_autofree int32_t *taken = g_new0(int32_t, (size_t)graph->vertices);
  g_autofree int32_t *turn = g_new0(int32_t, (size_t)graph->nodes);
  for (guint k = 0; k < nodes->len; k++) {
    const int32_t node = g_array_index(nodes, int32_t, k);
    turn[node] = taken[graph_leaf_of(graph, node)]++;
  }
  g_array_sort_with_data(nodes, earlier_turn, turn); /* stable */
}

/* Where each node has a leaf of its own, spreading leaves even gaps. */
static void space_evenly(GArray *nodes, int32_t wanted)
{
  for (int32_t k = 0; k < wanted; k++)
    g_array_index(nodes, int32_t, k) = g_array_index(nodes, int32_t, (int64_t)k * nodes->len / wanted);
}

static void arrange(const Scenario *s, GArray *nodes)
{
  const Graph *graph = s->platform->graph;
  const Mapping mapping = (Mapping)setting_integer(s->config, section, "mapping");
  if (mapping == MAPPING_SPREAD && graph->topology == TOPOLOGY_TORUS)
    space_evenly(nodes, s->nodes);
  else if (mapping == MAPPING_SPREAD)
    deal_over_leaves(graph, nodes);
}

bool job_read(Scenario *s, GError **error)
{
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(int32_t));
  for (int32_t node = 0; node < s->platform->nodes; node++)
    g_array_append_val(nodes, node);
  s->nodes = setting_integer(s->config, section, "nodes");
  s->ranks_per_node = setting_integer(s->config, section, "ranks-per-node");
  s->ranks = s->nodes * s->ranks_per_node;
  if (s->nodes > s->platform->nodes)
    return BAD_SETTING(s->config, section, "nodes", error, "this platform has only %d nodes", s->platform->nodes);
  if (s->ranks > MAX_RANKS)
    return BAD_SETTING(s->config, section, "ranks-per-node", error, "that makes %d ranks, and the limit is %d",
                       s->ranks, MAX_RANKS);
  arrange(s, nodes);
  s->homes = g_memdup2(nodes->data, (size_t)s->nodes * sizeof *s->homes);
  return true;
}
