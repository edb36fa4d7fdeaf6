/* In a depth-first tree of the switches, a loss can cut off only whole subtrees: those from which no cable leads past
 * it (Hopcroft and Tarjan, Commun. ACM 16, 1973). While the rest is sure to be the largest part, only the nodes in
 * those subtrees need a look. */
#include "routing/cut_off_nodes.h"

#include "base/array.h"
#include "routing/connected_components.h"
#include "runtime/sort.h"

typedef struct {
  int32_t first, end; /* the positions of its subtree in the order of the search, from its own */
  int32_t low;        /* the first position that a cable from the subtree leads to */
  int32_t entry;      /* the cable to its parent, or -1 */
  int32_t root;
  int32_t next_exit;
  Indices nodes;   /* the connected ones on it */
  int32_t members; /* for a root: the connected nodes of its part */
  bool gone;       /* for the present question */
} Switch;

struct Cuts {
  const Graph *graph;
  const bool *connected;
  Switch *switches; /* by vertex */
  Indices order;
  int32_t root, members; /* of the part that has all connected nodes */
  int32_t rival;         /* the most of them in any other */
  Damage damage;
};

static void enter(Cuts *cuts, int32_t vertex, int32_t entry, int32_t root)
{
  const int32_t position = (int32_t)cuts->order.count;
  cuts->switches[vertex] = (Switch){position, -1, position, entry, root, .next_exit = cuts->graph->first_exit[vertex]};
  *LIST_ADD(cuts->order) = vertex;
}

static void search_from(Cuts *cuts, int32_t root)
{
  const Graph *graph = cuts->graph;
  enter(cuts, root, -1, root);
  for (int32_t vertex = root; cuts->switches[root].end < 0;) {
    Switch *at = &cuts->switches[vertex];
    if (at->next_exit < graph->first_exit[vertex + 1]) {
      const int32_t hop = graph->exits[at->next_exit++], next = hop_head(graph, hop);
      if (cuts->switches[next].end == 0)
        enter(cuts, vertex = next, hop / 2, root);
      else if (hop / 2 != at->entry)
        at->low = MIN(at->low, cuts->switches[next].first);
      continue;
    }
    at->end = (int32_t)cuts->order.count;
    if (at->entry >= 0) {
      const int32_t *end = graph->cables.at[at->entry].end;
      vertex = end[end[0] == vertex];
      cuts->switches[vertex].low = MIN(cuts->switches[vertex].low, at->low);
    }
  }
}

static void attach_nodes(Cuts *cuts)
{
  const Graph *graph = cuts->graph;
  g_autofree int32_t *counted = g_new0(int32_t, (size_t)graph->vertices); /* the last node among a root's, plus 1 */
  for (int32_t node = 0; node < graph->nodes; node++) {
    cuts->members += cuts->connected[node];
    FOR_EXITS (hop, graph, node) {
      Switch *leaf = &cuts->switches[hop_head(graph, *hop)];
      if (cuts->connected[node]) {
        *LIST_ADD(leaf->nodes) = node;
        cuts->switches[leaf->root].members += counted[leaf->root] != node + 1;
        counted[leaf->root] = node + 1;
      }
    }
  }
}

Cuts *cuts_create(const Graph *graph, const bool *connected)
{
  Cuts *cuts = g_new(Cuts, 1);
  *cuts = (Cuts){graph, connected, g_new0(Switch, (size_t)graph->vertices), .root = -1, .damage = damage_new(graph)};
  /* From the top, where most subtrees are small. */
  for (int32_t k = graph->vertices - 1; k >= graph->nodes; k--)
    if (cuts->switches[graph->by_level[k]].end == 0)
      search_from(cuts, graph->by_level[k]);
  attach_nodes(cuts);
  for (int32_t vertex = graph->nodes; vertex < graph->vertices; vertex++) {
    const Switch *at = &cuts->switches[vertex];
    if (cuts->root < 0 && at->root == vertex && at->members == cuts->members)
      cuts->root = vertex;
    else
      cuts->rival = MAX(cuts->rival, at->members);
  }
  return cuts;
}

void cuts_free(Cuts *cuts)
{
  for (int32_t vertex = 0; vertex < cuts->graph->vertices; vertex++)
    g_free(cuts->switches[vertex].nodes.at);
  g_free(cuts->switches);
  g_free(cuts->order.at);
  damage_clear(&cuts->damage);
  g_free(cuts);
}

static bool is_stranded(const Cuts *cuts, int32_t node)
{
  FOR_EXITS (hop, cuts->graph, node) {
    const Switch *leaf = &cuts->switches[hop_head(cuts->graph, *hop)];
    if (leaf->root == cuts->root && !leaf->gone && !cuts->damage.cable_down[*hop / 2])
      return false;
  }
  return true;
}

/* Adds the switches of a subtree to `gone`. Returns at least the nodes on them. */
static int32_t add_subtree(const Cuts *cuts, int32_t vertex, Indices *gone)
{
  int32_t nodes = 0;
  for (int32_t k = cuts->switches[vertex].first; k < cuts->switches[vertex].end; k++) {
    *LIST_ADD(*gone) = cuts->order.at[k];
    nodes += (int32_t)cuts->switches[cuts->order.at[k]].nodes.count;
  }
  return nodes;
}

/* `nodes` holds further suspects. No piece of what is `gone` has more nodes than `largest_piece`. Frees the list. */
static void settle(Cuts *cuts, Indices gone, int32_t largest_piece, GArray *nodes)
{
  for (guint k = 0; k < gone.count; k++) {
    Switch *at = &cuts->switches[gone.at[k]];
    at->gone = true;
    g_array_append_vals(nodes, at->nodes.at, at->nodes.count);
  }
  int32_t *suspects = ELEMENTS(nodes, int32_t);
  guint lost = 0;
  for (int64_t k = 0, count = sort_unique(suspects, nodes->len); k < count; k++)
    if (is_stranded(cuts, suspects[k]))
      suspects[lost++] = suspects[k];
  g_array_set_size(nodes, lost);
  for (guint k = 0; k < gone.count; k++)
    cuts->switches[gone.at[k]].gone = false;
  g_free(gone.at);
  if (lost == 0 || cuts->members - (int32_t)lost > MAX(largest_piece, cuts->rival))
    return;
  g_autofree bool *kept = g_memdup2(cuts->connected, (size_t)cuts->graph->nodes * sizeof(bool));
  parts_keep_largest(cuts->graph, cuts->damage, kept);
  g_array_set_size(nodes, 0);
  for (int32_t node = 0; node < cuts->graph->nodes; node++)
    if (cuts->connected[node] && !kept[node])
      g_array_append_val(nodes, node);
}

/* Nothing is lost with a second rail that has all nodes, or away from the part. */
static bool matters(const Cuts *cuts, int32_t vertex)
{
  return cuts->rival < cuts->members && cuts->switches[vertex].root == cuts->root;
}

void cuts_by_switch(Cuts *cuts, int32_t vertex, GArray *nodes)
{
  const Switch *at = &cuts->switches[vertex];
  g_array_set_size(nodes, 0);
  if (!matters(cuts, vertex))
    return;
  Indices gone = {0};
  int32_t largest_piece = 0;
  *LIST_ADD(gone) = vertex;
  for (int32_t k = at->first + 1; k < at->end; k = cuts->switches[cuts->order.at[k]].end) {
    const int32_t piece =
        cuts->switches[cuts->order.at[k]].low >= at->first ? add_subtree(cuts, cuts->order.at[k], &gone) : 0;
    largest_piece = MAX(largest_piece, piece);
  }
  cuts->damage.vertex_down[vertex] = true;
  settle(cuts, gone, largest_piece, nodes);
  cuts->damage.vertex_down[vertex] = false;
}

void cuts_by_cable(Cuts *cuts, int32_t cable, GArray *nodes)
{
  const int32_t *end = cuts->graph->cables.at[cable].end;
  g_array_set_size(nodes, 0);
  if (!matters(cuts, end[1]))
    return;
  Indices gone = {0};
  int32_t piece = 0;
  if (end[0] < cuts->graph->nodes && cuts->connected[end[0]])
    g_array_append_val(nodes, end[0]);
  for (int k = 0; k < 2 && end[0] >= cuts->graph->nodes; k++)
    if (cuts->switches[end[k]].entry == cable && cuts->switches[end[k]].low == cuts->switches[end[k]].first)
      piece = add_subtree(cuts, end[k], &gone);
  cuts->damage.cable_down[cable] = true;
  settle(cuts, gone, piece, nodes);
  cuts->damage.cable_down[cable] = false;
}
