/* The route of a message over what is left of a network. Unless forwarding tables say otherwise, it has the fewest
 * hops. */
#pragma once

#include "routing/forwarding_tables.h"
#include "routing/route_cache.h"

/* These follow the order of the choices in the table of keys. A flow that nobody balances takes its static route. */
typedef enum { ROUTING_STATIC, ROUTING_HASHED, ROUTING_BALANCED, ROUTING_TABLES } Routing;

typedef struct {
  const Graph *graph;
  Routing routing;
  const ForwardingTables *tables;
  Damage damage;
  Paths *paths;
  Routes *known;
  GArray *hops, *choices;
} Router;

/* `tables` is NULL but for ROUTING_TABLES. */
Router *router_create(const Graph *graph, Routing routing, const ForwardingTables *tables);
void router_free(Router *router);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Router, router_free)

/* Takes a copy. All routes so far end here. */
void router_set_damage(Router *router, Damage damage);
/* Between two different nodes. */
Route *router_route(Router *router, int32_t from, int32_t to);
/* The hops of the same route, which are not kept: they last until the next call. */
const GArray *router_find(const Router *router, int32_t from, int32_t to);
