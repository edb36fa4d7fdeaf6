#include "routing/shortest_paths.h"

#include "base/array.h"

/* One half of a search. */
typedef struct {
  int32_t *distance; /* plus 1; 0 for a vertex that was not reached */
  GArray *reached;   /* in that order; those from `frontier` on are the farthest */
  guint frontier;
  int64_t frontier_exits;
  GArray *outward; /* the hops that lead one further from the origin */
} Side;

struct Paths {
  const Graph *graph;
  Side sides[2];
  bool *on_path;
  GArray *found;
};

Paths *paths_create(const Graph *graph)
{
  Paths *paths = g_new(Paths, 1);
  *paths = (Paths){.graph = graph,
                   .on_path = g_new0(bool, (size_t)graph->vertices),
                   .found = g_array_new(FALSE, FALSE, sizeof(PathHop))};
  for (Side *side = paths->sides; side < paths->sides + 2; side++)
    *side = (Side){.distance = g_new0(int32_t, (size_t)graph->vertices),
                   .reached = g_array_new(FALSE, FALSE, sizeof(int32_t)),
                   .outward = g_array_new(FALSE, FALSE, sizeof(int32_t))};
  return paths;
}

void paths_free(Paths *paths)
{
  for (Side *side = paths->sides; side < paths->sides + 2; side++) {
    g_free(side->distance);
    g_array_unref(side->reached);
    g_array_unref(side->outward);
  }
  g_free(paths->on_path);
  g_array_unref(paths->found);
  g_free(paths);
}

static void start(Paths *paths, Side *side, int32_t origin)
{
  for (guint k = 0; k < side->reached->len; k++) {
    side->distance[g_array_index(side->reached, int32_t, k)] = 0;
    paths->on_path[g_array_index(side->reached, int32_t, k)] = false;
  }
  g_array_set_size(side->reached, 0);
  g_array_set_size(side->outward, 0);
  g_array_append_val(side->reached, origin);
  side->distance[origin] = 1;
  side->frontier = 0;
}

/* Goes one hop further. Returns the length of the paths if that meets the other side, and otherwise 0. */
static int32_t grow(Paths *paths, Damage damage, int which)
{
  const Graph *graph = paths->graph;
  Side *side = &paths->sides[which];
  const int32_t *opposite = paths->sides[!which].distance;
  int32_t length = 0;
  side->frontier_exits = 0;
  for (const guint end = side->reached->len; side->frontier < end; side->frontier++) {
    const int32_t vertex = g_array_index(side->reached, int32_t, side->frontier), further = side->distance[vertex] + 1;
    FOR_EXITS (hop, graph, vertex) {
      const int32_t next = hop_head(graph, *hop);
      if ((side->distance[next] > 0 && side->distance[next] < further) || !cable_works(graph, damage, *hop / 2))
        continue;
      g_array_append_val(side->outward, *hop);
      if (side->distance[next] > 0)
        continue;
      side->distance[next] = further;
      side->frontier_exits += graph->first_exit[next + 1] - graph->first_exit[next];
      g_array_append_val(side->reached, next);
      if (opposite[next] > 0) {
        paths->on_path[next] = true;
        length = further + opposite[next] - 2;
      }
    }
  }
  return length;
}

/* Keeps the hops of a side that lead to where the two sides met. They stay at the end of its list. */
static guint prune(Paths *paths, Side *side)
{
  int32_t *hops = ELEMENTS(side->outward, int32_t);
  guint kept = side->outward->len;
  for (guint k = kept; k-- > 0;) {
    if (paths->on_path[hop_head(paths->graph, hops[k])]) {
      paths->on_path[hop_tail(paths->graph, hops[k])] = true;
      hops[--kept] = hops[k];
    }
  }
  return kept;
}

const GArray *paths_find(Paths *paths, Damage damage, int32_t from, int32_t to)
{
  Side *near = &paths->sides[0], *far = &paths->sides[1];
  g_array_set_size(paths->found, 0);
  start(paths, near, from);
  start(paths, far, to);
  grow(paths, damage, 0); /* no exit leads into a node, so each side must leave its own */
  int32_t length = grow(paths, damage, 1);
  while (length == 0 && near->frontier < near->reached->len && far->frontier < far->reached->len)
    length = grow(paths, damage, far->frontier_exits < near->frontier_exits);

  for (guint k = prune(paths, near); k < near->outward->len; k++) {
    const int32_t hop = g_array_index(near->outward, int32_t, k);
    g_array_append_val(paths->found, ((PathHop){hop, near->distance[hop_tail(paths->graph, hop)] - 1}));
  }
  for (guint first = prune(paths, far), k = far->outward->len; k-- > first;) {
    const int32_t hop = g_array_index(far->outward, int32_t, k);
    g_array_append_val(paths->found, ((PathHop){hop ^ 1, length - far->distance[hop_tail(paths->graph, hop)]}));
  }
  return paths->found;
}
