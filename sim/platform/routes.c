#include "platform/routes.h"

static guint hash_pair(gconstpointer route)
{
  return (guint)((const Route *)route)->from * 2654435761U + (guint)((const Route *)route)->to;
}

static gboolean same_pair(gconstpointer a, gconstpointer b)
{
  const Route *left = a, *right = b;
  return left->from == right->from && left->to == right->to;
}

Routes *routes_new(void)
{
  return g_hash_table_new_full(hash_pair, same_pair, g_free, NULL);
}

Route *routes_find(Routes *routes, int32_t from, int32_t to)
{
  return g_hash_table_lookup(routes, &(Route){.from = from, .to = to});
}

Route *routes_add(Routes *routes, int32_t from, int32_t to, const GArray *hops)
{
  Route *route = g_malloc(sizeof *route + hops->len * sizeof *route->hops);
  *route = (Route){.from = from, .to = to, .length = (int32_t)hops->len};
  for (guint k = 0; k < hops->len; k++)
    route->hops[k] = g_array_index(hops, int32_t, k);
  g_hash_table_add(routes, route);
  return route;
}
