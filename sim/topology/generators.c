#include "topology/generators.h"

bool generated_size_fits(double nodes, double cables, GError **error)
{
  if (nodes > MAX_PLATFORM_NODES)
    return BAD_INPUT(error, "these are %.0f nodes, and the limit is %d", nodes, MAX_PLATFORM_NODES);
  return cables <= MAX_CABLES || BAD_INPUT(error, "these are %.0f cables, and the limit is %d", cables, MAX_CABLES);
}

bool rule_step(const Graph *graph, Damage damage, int32_t *at, int32_t next, GArray *hops)
{
  if (*at == next)
    return true;
  const int32_t hop = graph_find_hop(graph, *at, next, 0);
  g_array_append_val(hops, hop);
  *at = next;
  return cable_works(graph, damage, hop / 2);
}

void append_numbers(GString *out, const int32_t *numbers, int count)
{
  for (int k = 0; k < count; k++)
    g_string_append_printf(out, "%s%d", k > 0 ? "," : "", numbers[k]);
}

const Wire *common_wire(const Graph *graph)
{
  const Wire *wire = &graph->cables.at[graph->cables.count - 1].wire;
  for (const Cable *cable = graph->cables.at; cable < graph->cables.at + graph->cables.count; cable++)
    if (!cable->inside && (cable->wire.latency != wire->latency || cable->wire.bandwidth != wire->bandwidth))
      return NULL;
  return wire;
}
