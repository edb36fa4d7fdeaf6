/* What flows share, by number: the hops of the graph, then each node's memory, and then any limiter of each vertex. */
#pragma once

#include "platform/platform.h"
#include "routing/route_cache.h"

int32_t links_count(const Platform *platform);
Wire links_wire(const Platform *platform, Damage damage, int32_t link);
/* "leaf:3 to spine:1, cable 2" or "the memory of node:5" */
char *links_name(const Platform *platform, int32_t link);

/* The one link that a message inside a node takes, and its latency. */
extern const double links_memory_latency;
int32_t links_memory(const Platform *platform, int32_t node);
int32_t links_limiter(const Platform *platform, int32_t vertex);
/* Fills `links` for a message between two nodes, or inside one. `routes` come before the router's, and may be NULL. */
void links_between(const Platform *platform, Router *router, Routes *routes, int32_t from, int32_t to, GArray *links);
/* The same without `routes`, for a caller that asks once: the router does not keep the route. */
void links_find(const Platform *platform, const Router *router, int32_t from, int32_t to, GArray *links);
/* Appends the links that a message takes on a route. */
void links_on_route(const Platform *platform, Damage damage, const Route *route, GArray *links);
