/* The platform inside SimGrid. A process can have only one, and keeps it to its end. */
#pragma once

#include "failures/cluster.h"
#include "smpi/simgrid.h"

typedef struct Network Network;

Network *network_create(const Scenario *scenario, GError **error);

/* Runs body(data, rank) as an MPI program on the nodes where the ranks start, until all have returned. */
void network_run(Network *network, void (*body)(void *data, int rank), void *data);
/* Gives links, hosts and ranks the cluster's state. A rank calls this while no message is under way. */
void network_apply_cluster(Network *network, const Cluster *cluster);

/* SimGrid's time, which runs on from one network_run() to the next. */
double network_clock(void);
/* Ranks wait at a barrier without any time passing. */
typedef struct Barrier Barrier;
Barrier *barrier_new(unsigned ranks);
void barrier_wait(Barrier *barrier);
/* Accepts NULL. */
void barrier_free(Barrier *barrier);

/* Under balanced routing, the routes for the Flows of one exchange, which hold until the cluster changes and which the
 * caller owns. Otherwise NULL. */
Routes *network_balance(Network *network, const GArray *flows);
/* Inside a rank: sends and receives all at once. Messages without data carry filler. `routes` may be NULL. */
void network_exchange(Network *network, Routes *routes, int rank, const EsrMessage *sends, int send_count,
                      const EsrMessage *receives, int receive_count);
/* Inside a rank: an allreduce by recursive doubling among `members`, or all ranks if that is NULL. */
void network_reduce(const Network *network, const GArray *members, int rank, EsrReduction reduction, double *values,
                    int count);
/* Inside a rank: spends the time of this work. */
void network_work(const Network *network, const Cluster *cluster, int rank, EsrWork work);

char *network_link_name(const Network *network, sg_link_t link);
double link_bandwidth(sg_link_t link);
/* Fills `links` with the sg_link_t of the route between two nodes, and returns its latency. `routes` may be NULL. */
double network_route(Network *network, Routes *routes, int32_t from, int32_t to, GPtrArray *links);
/* Refuses a pair that a file of SimGrid's does not connect. */
bool network_check_route(Network *network, int32_t from, int32_t to, GError **error);
/* The lesser of the links by which a message leaves one node and enters another. */
double network_end_bandwidth(Network *network, int32_t from, int32_t to);
