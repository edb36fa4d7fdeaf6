#include "reliability/single_points_of_failure.h"

#include "base/array.h"
#include "failures/cluster_state.h"
#include "routing/cut_off_nodes.h"
#include "runtime/sort.h"

typedef struct {
  const Scenario *scenario;
  int32_t *in_job; /* for each node of the platform, its index in the job plus 1 */
  int32_t spares;  /* that are connected */
  GArray *part_losses;
} Enumeration;

void part_loss_clear(PartLoss *part_loss)
{
  g_free(part_loss->nodes.at);
  g_array_unref(part_loss->ranks);
}

PartLoss part_loss_of_event(const Scenario *scenario, const Event *event)
{
  g_autoptr(Cluster) cluster = cluster_create(scenario);
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(int32_t));
  cluster_apply(cluster, event, nodes);
  PartLoss part_loss = {.nodes = indices_copy(nodes), .ranks = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  for (int32_t node = 0; node < scenario->platform->nodes; node++)
    part_loss.spares +=
        scenario->usable[node] && scenario->connected[node] && cluster->load[node] == 0 && !cluster->reachable[node];
  for (int32_t rank = 0; rank < scenario->ranks; rank++)
    if (cluster->wiped[cluster->host[rank]])
      g_array_append_val(part_loss.ranks, rank);
  Loss *loss = cluster_replace(cluster, nodes);
  part_loss.replaceable = !loss->exhausted;
  loss_free(loss);
  return part_loss;
}

static void keep(const Enumeration *enumeration, PartLoss part_loss)
{
  if (part_loss.nodes.count > 0 || part_loss.spares > 0)
    g_array_append_val(enumeration->part_losses, part_loss);
  else
    part_loss_clear(&part_loss);
}

/* The same as for an event that takes these nodes, in time that does not depend on the size of the platform. Nodes that
 * a domain takes are still connected, and so can restart in place. */
static void add_loss(const Enumeration *enumeration, PartKind kind, int32_t part, const int32_t *nodes, guint count)
{
  const Scenario *scenario = enumeration->scenario;
  PartLoss part_loss = {kind, part, .ranks = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  const bool restart =
      scenario->replacement == REPLACE_REQUEUE || (scenario->replacement == REPLACE_IN_PLACE && kind == PART_DOMAIN);
  for (const int32_t *node = nodes; node < nodes + count; node++) {
    const int32_t index = enumeration->in_job[*node] - 1;
    part_loss.spares += !restart && index < 0 && scenario->connected[*node] && scenario->usable[*node];
    if (index >= 0)
      *LIST_ADD(part_loss.nodes) = *node;
    for (int32_t k = 0; index >= 0 && k < scenario->ranks_per_node; k++)
      g_array_append_val(part_loss.ranks, (int32_t){index * scenario->ranks_per_node + k});
  }
  g_array_sort(part_loss.ranks, compare_indices);
  if (scenario_goes_on_with_survivors(scenario))
    part_loss.replaceable = (int32_t)part_loss.nodes.count < scenario->nodes;
  else
    part_loss.replaceable = restart || (int32_t)part_loss.nodes.count <= enumeration->spares - part_loss.spares;
  keep(enumeration, part_loss);
}

static void add_network(const Enumeration *enumeration)
{
  const Graph *graph = enumeration->scenario->platform->graph;
  g_autoptr(Cuts) cuts = cuts_create(graph, enumeration->scenario->connected);
  g_autoptr(GArray) nodes = g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1);
  for (int32_t k = graph->nodes; k < graph->vertices; k++) {
    cuts_by_switch(cuts, graph->by_level[k], nodes);
    add_loss(enumeration, PART_SWITCH, graph->by_level[k], ELEMENTS(nodes, int32_t), nodes->len);
  }
  for (int32_t cable = 0; cable < graph_cable_count(graph); cable++) {
    cuts_by_cable(cuts, cable, nodes);
    add_loss(enumeration, PART_CABLE, cable, ELEMENTS(nodes, int32_t), nodes->len);
  }
}

static void add_domain(const Enumeration *enumeration, int32_t index)
{
  const Indices vertices = enumeration->scenario->domains.declared.at[index].vertices;
  if (vertices.at[vertices.count - 1] < enumeration->scenario->platform->nodes) {
    add_loss(enumeration, PART_DOMAIN, index, vertices.at, vertices.count);
    return;
  }
  Event *event = event_new("", EVENT_FAIL);
  g_array_append_vals(event->vertices, vertices.at, vertices.count);
  PartLoss part_loss = part_loss_of_event(enumeration->scenario, event);
  part_loss.kind = PART_DOMAIN;
  part_loss.part = index;
  keep(enumeration, part_loss);
  event_free(event);
}

GArray *single_points_of_failure(const Scenario *scenario)
{
  g_autofree int32_t *in_job = g_new0(int32_t, (size_t)scenario->platform->nodes);
  const Enumeration enumeration = {scenario, in_job, scenario_spares(scenario),
                                   g_array_new(FALSE, FALSE, sizeof(PartLoss))};
  g_array_set_clear_func(enumeration.part_losses, (GDestroyNotify)part_loss_clear);
  for (int32_t k = 0; k < scenario->nodes; k++)
    in_job[scenario->homes[k]] = k + 1;
  add_network(&enumeration);
  for (guint k = 0; k < scenario->domains.declared.count; k++)
    add_domain(&enumeration, (int32_t)k);
  return enumeration.part_losses;
}
