/* The route of a message over what is left of a network. It is always one with the fewest hops. */
#pragma once

#include "platform/paths.h"
#include "platform/routes.h"

/* These follow the order of the choices in the table of keys. A flow that nobody balances takes its static route. */
typedef enum { ROUTING_STATIC, ROUTING_HASHED, ROUTING_BALANCED } Routing;

typedef struct {
  const Graph *graph;
  Routing routing;
  Damage damage;
  Paths *paths;
  Routes *known;
  GArray *hops, *choices;
} Router;

Router *router_create(const Graph *graph, Routing routing);
void router_free(Router *router);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Router, router_free)

/* Takes a copy. All routes so far end here. */
void router_set_damage(Router *router, Damage damage);
/* Between two different nodes. */
Route *router_route(Router *router, int32_t from, int32_t to);
