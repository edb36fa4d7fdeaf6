#include "platform/tree.h"

bool tree_finish(Tree *tree, GError **error)
{
  double nodes = 1;
  for (int l = 0; l < tree->levels; l++)
    nodes *= tree->down[l];
  if (nodes > MAX_PLATFORM_NODES)
    return BAD_INPUT(error, "this tree has %.0f nodes, and the limit is %d", nodes, MAX_PLATFORM_NODES);
  tree->below[0] = tree->peers[0] = 1;
  tree->first_vertex[0] = tree->first_cable[0] = 0;
  for (int l = 0; l <= tree->levels; l++) {
    const int32_t width = (int32_t)nodes / tree->below[l] * tree->peers[l];
    tree->first_vertex[l + 1] = tree->first_vertex[l] + width;
    if (l == tree->levels)
      break;
    if (tree->first_cable[l] + (int64_t)width * tree_ports(tree, l) > MAX_CABLES)
      return BAD_INPUT(error, "this tree has more than the limit of %d cables", MAX_CABLES);
    tree->first_cable[l + 1] = tree->first_cable[l] + width * tree_ports(tree, l);
    tree->below[l + 1] = tree->below[l] * tree->down[l];
    tree->peers[l + 1] = tree->peers[l] * tree->up[l];
  }
  return true;
}

int tree_level(const Tree *tree, int32_t vertex)
{
  int level = 0;
  while (vertex >= tree->first_vertex[level + 1])
    level++;
  return level;
}

int32_t tree_cable_at(const Tree *tree, int32_t vertex, int32_t port)
{
  const int level = tree_level(tree, vertex);
  return tree->first_cable[level] + (vertex - tree->first_vertex[level]) * tree_ports(tree, level) + port;
}

/* A vertex's index on its level is peer + peers * subtree. */
Cable tree_cable(const Tree *tree, int32_t cable)
{
  int l = 0;
  while (cable >= tree->first_cable[l + 1])
    l++;
  const int32_t index = (cable - tree->first_cable[l]) / tree_ports(tree, l);
  const int32_t port = (cable - tree->first_cable[l]) % tree_ports(tree, l);
  const int32_t peer = index % tree->peers[l] + tree->peers[l] * (port % tree->up[l]);
  const int32_t subtree = index / tree->peers[l] / tree->down[l];
  return (Cable){l, tree->first_vertex[l] + index, tree->first_vertex[l + 1] + peer + tree->peers[l + 1] * subtree,
                 port / tree->up[l]};
}

double tree_oversubscription(const Tree *tree, int level)
{
  return tree->below[level] * tree_ports(tree, 0) * tree->bandwidth[0] /
         (tree->peers[level] * tree_ports(tree, level) * tree->bandwidth[level]);
}

char *tree_vertex_name(const Tree *tree, int32_t vertex)
{
  const int level = tree_level(tree, vertex);
  const int32_t index = vertex - tree->first_vertex[level];
  if (level > 1 && level < tree->levels)
    return g_strdup_printf("%d:%d", level, index);
  if (level > 1)
    return g_strdup_printf("spine:%d", index);
  return g_strdup_printf("%s:%d", level == 0 ? "node" : "leaf", index);
}
