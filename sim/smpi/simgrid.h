/* The few things that SimGrid's C interface cannot do, and all that differs between its versions. */
#pragma once

#include <simgrid/forward.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The option that sets the precision of simulated time to a picosecond. */
const char *s4u_precision_option(void);

/* Points `links` at the route between two hosts, by their order of creation, and returns its length. */
typedef size_t (*RouteFunction)(void *data, size_t from, size_t to, sg_link_t **links);

/* Starts a platform that asks `route` for the route of every message. */
void s4u_begin_zone(RouteFunction route, void *data);
sg_host_t s4u_add_host(const char *name, double speed);
sg_link_t s4u_add_link(const char *name, double bandwidth, double latency);
/* Has `factor` say for each message how many times the latency of its route it waits. */
void s4u_scale_latencies(double (*factor)(void *data, double bytes, bool inside_host, double latency), void *data);
void s4u_seal_zone(void);
/* Reports each host in the file's order. Returns NULL, or a message that the caller frees. */
char *s4u_load_xml(const char *path, void (*on_host)(void *data, sg_host_t host), void *data);
/* Sends the messages from a host to itself over this link. */
void s4u_set_loopback(sg_host_t host, sg_link_t link);

/* Reports each link of the route between two hosts. Returns its latency, or NAN if there is no route. */
double s4u_route(sg_host_t from, sg_host_t to, void (*on_link)(void *data, sg_link_t link), void *data);
/* Inside a rank, on any host. */
void s4u_execute(sg_host_t host, double flops);
void s4u_switch_link(sg_link_t link, bool on);
/* Starts one rank of an SMPI instance. */
sg_actor_t s4u_start_rank(sg_host_t host, const char *instance, int rank, void (*body)(void *data, int rank),
                          void *data);

#ifdef __cplusplus
}
#endif
