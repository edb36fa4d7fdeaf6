/* Routes over what is left of a fat tree. */
#include "platform/tree.h"

#include <string.h>

static bool usable(const Tree *tree, Damage damage, int32_t id)
{
  if (!damage.cable_down)
    return true;
  const Cable cable = tree_cable(tree, id);
  return !damage.cable_down[id] && !damage.vertex_down[cable.lower] && !damage.vertex_down[cable.upper];
}

static void add_hop(GArray *hops, int32_t cable, bool downwards)
{
  const int32_t hop = 2 * cable + downwards;
  g_array_append_val(hops, hop);
}

/* The way down from a switch is fixed, but for the choice among parallel cables. */
static bool descend(const Tree *tree, Damage damage, int level, int32_t vertex, int32_t from, int32_t to, GArray *hops)
{
  int32_t peer = (vertex - tree->first_vertex[level]) % tree->peers[level];
  for (int l = level - 1; l >= 0; l--) {
    const int32_t parent = peer / tree->peers[l];
    peer %= tree->peers[l];
    const int32_t child = tree->first_vertex[l] + peer + tree->peers[l] * (to / tree->below[l]);
    int32_t cable = -1;
    for (int32_t k = 0; k < tree->cables[l] && (cable < 0 || !usable(tree, damage, cable)); k++)
      cable = tree_cable_at(tree, child, parent + (from + k) % tree->cables[l] * tree->up[l]);
    if (!usable(tree, damage, cable))
      return false;
    add_hop(hops, cable, true);
  }
  return true;
}

/* Tries the d-mod-k port first. The destinations of a dead port spread evenly over the others. */
static bool ascend(const Tree *tree, Damage damage, int level, int32_t vertex, int32_t from, int32_t to, GArray *hops)
{
  if (level > 0 && from / tree->below[level] == to / tree->below[level])
    return descend(tree, damage, level, vertex, from, to, hops);
  const int32_t ports = tree_ports(tree, level), d = to / tree->peers[level];
  const guint length = hops->len;
  for (int32_t k = 0; k < ports; k++) {
    const int32_t port = (d + (k == 0 ? 0 : 1 + (d / ports + k - 1) % (ports - 1))) % ports;
    const int32_t cable = tree_cable_at(tree, vertex, port);
    if (!usable(tree, damage, cable))
      continue;
    add_hop(hops, cable, false);
    if (ascend(tree, damage, level + 1, tree_cable(tree, cable).upper, from, to, hops))
      return true;
    g_array_set_size(hops, length);
  }
  return false;
}

/* A shortest path that may go down and up again, for nodes that share no live switch above them. Nodes do not
 * forward. */
static bool detour(const Tree *tree, Damage damage, int32_t from, int32_t to, GArray *hops)
{
  const int32_t nodes = tree_width(tree, 0);
  g_autofree int32_t *distance = g_new0(int32_t, (size_t)tree_vertex_count(tree)); /* to `to`, plus 1 */
  g_autofree int32_t *next = g_new0(int32_t, (size_t)tree_vertex_count(tree));
  distance[to] = 1;
  for (int32_t reach = 1, found = 1; found > 0 && distance[from] == 0; reach++) {
    found = 0;
    for (int32_t id = 0; id < tree_cable_count(tree); id++) {
      const Cable cable = tree_cable(tree, id);
      const bool downwards = distance[cable.lower] == reach;
      const int32_t near = downwards ? cable.lower : cable.upper, far = downwards ? cable.upper : cable.lower;
      if (distance[near] == reach && distance[far] == 0 && (far >= nodes || far == from) && usable(tree, damage, id)) {
        distance[far] = reach + 1;
        next[far] = 2 * id + downwards;
        found++;
      }
    }
  }
  for (int32_t at = from; distance[at] > 1;) {
    const Cable cable = tree_cable(tree, next[at] / 2);
    g_array_append_val(hops, next[at]);
    at = next[at] % 2 ? cable.lower : cable.upper;
  }
  return distance[from] > 0;
}

bool tree_route(const Tree *tree, Damage damage, int32_t from, int32_t to, GArray *hops)
{
  g_array_set_size(hops, 0);
  return from == to || ascend(tree, damage, 0, from, from, to, hops) || detour(tree, damage, from, to, hops);
}

static int32_t find_root(int32_t *parent, int32_t vertex)
{
  while (parent[vertex] != vertex)
    vertex = parent[vertex] = parent[parent[vertex]];
  return vertex;
}

void tree_largest_part(const Tree *tree, Damage damage, bool *reachable)
{
  const int32_t vertices = tree_vertex_count(tree), node_cables = tree->first_cable[1];
  g_autofree int32_t *parent = g_new0(int32_t, (size_t)vertices);
  g_autofree int64_t *size = g_new0(int64_t, (size_t)vertices);
  g_autofree int32_t *counted = g_new0(int32_t, (size_t)vertices); /* the last node in a part's size, plus 1 */
  for (int32_t v = 0; v < vertices; v++)
    parent[v] = v;
  for (int32_t id = node_cables; id < tree_cable_count(tree); id++)
    if (usable(tree, damage, id))
      parent[find_root(parent, tree_cable(tree, id).lower)] = find_root(parent, tree_cable(tree, id).upper);

  int32_t largest = 0;
  for (int32_t id = 0; id < node_cables; id++) {
    const Cable cable = tree_cable(tree, id);
    const int32_t part = find_root(parent, cable.upper);
    if (usable(tree, damage, id) && counted[part] != cable.lower + 1) {
      counted[part] = cable.lower + 1;
      size[part] += reachable[cable.lower] ? MAX_PLATFORM_NODES + 1 : 1;
      if (size[part] > size[largest])
        largest = part;
    }
  }
  memset(reachable, 0, (size_t)tree_width(tree, 0) * sizeof *reachable);
  for (int32_t id = 0; id < node_cables; id++)
    if (usable(tree, damage, id) && find_root(parent, tree_cable(tree, id).upper) == largest)
      reachable[tree_cable(tree, id).lower] = true;
}
