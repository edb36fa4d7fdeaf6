#include "routing/route_cache.h"

guint route_hash(gconstpointer route)
{
  return (guint)((const Route *)route)->from * 2654435761U + (guint)((const Route *)route)->to;
}

gboolean route_same_pair(gconstpointer a, gconstpointer b)
{
  const Route *left = a, *right = b;
  return left->from == right->from && left->to == right->to;
}

Routes *routes_new(void)
{
  return g_hash_table_new_full(route_hash, route_same_pair, g_free, NULL);
}

Route *routes_find(Routes *routes, int32_t from, int32_t to)
{
  return g_hash_table_lookup(routes, &(Route){.from = from, .to = to});
}

Route *routes_add(Routes *routes, int32_t from, int32_t to, const int32_t *hops, int32_t length)
{
  Route *route = g_malloc(sizeof *route + (size_t)length * sizeof *hops);
  *route = (Route){from, to, length, 0};
  for (int32_t k = 0; k < length; k++)
    route->hops[k] = hops[k];
  g_hash_table_add(routes, route);
  return route;
}
