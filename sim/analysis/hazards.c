#include "analysis/hazards.h"

#include "base/array.h"
#include "failures/cluster.h"
#include "platform/cuts.h"
#include "runtime/sort.h"

typedef struct {
  const Scenario *scenario;
  int32_t *in_job; /* for each node of the platform, its index in the job plus 1 */
  int32_t spares;  /* that are connected */
  GArray *hazards;
} Census;

void hazard_clear(Hazard *hazard)
{
  g_free(hazard->nodes.at);
  g_array_unref(hazard->ranks);
}

Hazard hazard_of_event(const Scenario *scenario, const Event *event)
{
  g_autoptr(Cluster) cluster = cluster_create(scenario);
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(int32_t));
  cluster_apply(cluster, event, nodes);
  Hazard hazard = {.nodes = indices_copy(nodes), .ranks = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  for (int32_t node = 0; node < scenario->platform->nodes; node++)
    hazard.spares +=
        scenario->usable[node] && scenario->connected[node] && cluster->load[node] == 0 && !cluster->reachable[node];
  Loss *loss = cluster_replace(cluster, nodes);
  for (guint k = 0; k < loss->moves->len; k++)
    g_array_append_val(hazard.ranks, g_array_index(loss->moves, Move, k).rank);
  hazard.replaceable = !loss->exhausted;
  loss_free(loss);
  return hazard;
}

static void keep(const Census *census, Hazard hazard)
{
  if (hazard.nodes.count > 0 || hazard.spares > 0)
    g_array_append_val(census->hazards, hazard);
  else
    hazard_clear(&hazard);
}

/* The same as for an event that takes these nodes, in time that does not depend on the size of the platform. Nodes that
 * a domain takes are still connected, and so can restart in place. */
static void add_loss(const Census *census, PartKind kind, int32_t part, const int32_t *nodes, guint count)
{
  const Scenario *scenario = census->scenario;
  Hazard hazard = {kind, part, .ranks = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  const bool restart = scenario->replacement == REPLACE_IN_PLACE && kind == PART_DOMAIN;
  for (const int32_t *node = nodes; node < nodes + count; node++) {
    const int32_t index = census->in_job[*node] - 1;
    hazard.spares += !restart && index < 0 && scenario->connected[*node] && scenario->usable[*node];
    if (index >= 0)
      *LIST_ADD(hazard.nodes) = *node;
    for (int32_t k = 0; index >= 0 && k < scenario->ranks_per_node; k++)
      g_array_append_val(hazard.ranks, (int32_t){index * scenario->ranks_per_node + k});
  }
  g_array_sort(hazard.ranks, compare_indices);
  if (scenario->replacement == REPLACE_SHRINK)
    hazard.replaceable = (int32_t)hazard.nodes.count < scenario->nodes;
  else
    hazard.replaceable = restart || (int32_t)hazard.nodes.count <= census->spares - hazard.spares;
  keep(census, hazard);
}

static void add_network(const Census *census)
{
  const Graph *graph = census->scenario->platform->graph;
  g_autoptr(Cuts) cuts = cuts_create(graph, census->scenario->connected);
  g_autoptr(GArray) nodes = g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1);
  for (int32_t k = graph->nodes; k < graph->vertices; k++) {
    cuts_by_switch(cuts, graph->by_level[k], nodes);
    add_loss(census, PART_SWITCH, graph->by_level[k], ELEMENTS(nodes, int32_t), nodes->len);
  }
  for (int32_t cable = 0; cable < graph_cable_count(graph); cable++) {
    cuts_by_cable(cuts, cable, nodes);
    add_loss(census, PART_CABLE, cable, ELEMENTS(nodes, int32_t), nodes->len);
  }
}

static void add_domain(const Census *census, int32_t index)
{
  const Indices vertices = census->scenario->domains.declared.at[index].vertices;
  if (vertices.at[vertices.count - 1] < census->scenario->platform->nodes) {
    add_loss(census, PART_DOMAIN, index, vertices.at, vertices.count);
    return;
  }
  Event *event = event_new("", EVENT_FAIL);
  g_array_append_vals(event->vertices, vertices.at, vertices.count);
  Hazard hazard = hazard_of_event(census->scenario, event);
  hazard.kind = PART_DOMAIN;
  hazard.part = index;
  keep(census, hazard);
  event_free(event);
}

GArray *hazards_list(const Scenario *scenario)
{
  g_autofree int32_t *in_job = g_new0(int32_t, (size_t)scenario->platform->nodes);
  const Census census = {scenario, in_job, scenario_spares(scenario), g_array_new(FALSE, FALSE, sizeof(Hazard))};
  g_array_set_clear_func(census.hazards, (GDestroyNotify)hazard_clear);
  for (int32_t k = 0; k < scenario->nodes; k++)
    in_job[scenario->homes[k]] = k + 1;
  add_network(&census);
  for (guint k = 0; k < scenario->domains.declared.count; k++)
    add_domain(&census, (int32_t)k);
  return census.hazards;
}
