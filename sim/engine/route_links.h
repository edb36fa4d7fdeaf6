/* The way between two nodes, whether it comes from the platform's graph or from SimGrid. */
#pragma once

#include "engine/engine_interface.h"

/* Fills `links` with its Links, and returns its latency, or NAN if there is no way. `routes` may be NULL. */
double network_route(Network *network, Routes *routes, int32_t from, int32_t to, GArray *links);
char *network_link_name(const Network *network, int32_t link);
/* Refuses a pair that a file of SimGrid's does not connect. */
bool network_check_route(Network *network, int32_t from, int32_t to, GError **error);
/* The lesser of the links by which a message leaves one node and enters another. */
double network_end_bandwidth(Network *network, int32_t from, int32_t to);
