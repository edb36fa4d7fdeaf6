/* The platform in simulated time: ranks that compute, send and wait on it. An Engine moves the clock. */
#pragma once

#include "engine/rank_noise.h"
#include "failures/cluster_state.h"
#include "runtime/reduction_order.h"

typedef struct Engine Engine;
typedef void (*RankBody)(void *data, int rank);

/* What a simulation has taken so far, in units that do not depend on the engine. */
typedef struct {
  double messages;
  double shares; /* the flows whose rates change, summed over the moments at which any does */
} Effort;

typedef struct {
  double (*values)[ESR_MAX_REDUCED]; /* for each rank */
  double totals[2][ESR_MAX_REDUCED]; /* of the last two reductions */
  int arrived, latest;
} Tally;

/* What a rank posts at once. Each list is sorted by peer, and messages may be without data. */
typedef struct {
  const EsrMessage *sends, *receives;
  int send_count, receive_count;
  WorkTime meanwhile; /* what it computes before it waits for them */
  int origin;         /* the rank from which the peers are counted */
} Posting;

/* Where a rank's open sum is to get the total that was tallied. */
typedef struct {
  double *values;
  const double *total;
  int count;
} OpenSum;

typedef struct {
  const Scenario *scenario;
  const Engine *engine;
  void *self;     /* the engine's first argument */
  Router *router; /* has the damage that the engine has been told of */
  /* SimGrid tells only the two hosts of a message. So a balanced route stands in for the router's, for all that one
   * node sends to another, for as long as any rank is in an exchange that takes it. */
  Routes *pinned;
  GHashTable *pins;        /* for each of those, how many messages are to take it */
  int32_t *node_of;        /* for each rank */
  GArray *living;          /* the ranks that are left under rebalancing; NULL for all */
  Effort effort;           /* only the direct engine counts it */
  Tally tally, open_tally; /* see network_reduce(); the latter is for open sums */
  OpenSum *open_sums;
  RankNoise *noise;   /* only during the solves of a run, on a platform that has any */
  bool counts_effort; /* the engine is not chosen yet */
} Network;

/* A link as an analysis sees it. */
typedef struct {
  int32_t number;
  double bandwidth;
  bool unshared; /* each flow has all of it, as on SimGrid's FATPIPE */
} Link;

/* What the ranks of a node take equal shares of. */
typedef enum { RESOURCE_PROCESSOR, RESOURCE_ADAPTER, RESOURCES } Resource;

struct Engine {
  const char *name;
  /* Timing counts as repeating once it is off by no more than this share of the cycle. See steady_state_detection.h. */
  double cycle_tolerance;
  void *(*start)(Network *network, GError **error);
  void (*stop)(void *self); /* NULL for one that stays to the end of the process */
  void (*run)(void *self, RankBody body, void *data);
  double (*clock)(void *self);
  /* Called while the network still has the state before. */
  void (*follow)(void *self, const Cluster *cluster);
  void *(*barrier_new)(unsigned ranks);
  void (*barrier_wait)(void *self, void *barrier);
  void (*barrier_free)(void *barrier);
  void (*exchange)(void *self, int rank, const Posting *posting);
  void (*reduce)(void *self, const Team *team, int rank, EsrReduction reduction, double *values, int count);
  /* The turns of a sum over all ranks, taken for the rank while it goes on. */
  void (*sum_start)(void *self, int rank, double *values, int count);
  void (*sum_finish)(void *self, int rank);
  /* Spends a time, and then one for which it needs all of a resource. */
  void (*work)(void *self, int rank, WorkTime time, Resource resource);
  /* For a platform that only the engine understands. As network_route(), and the rest by number. */
  double (*foreign_route)(void *self, int32_t from, int32_t to, GArray *links);
  const char *(*foreign_link)(void *self, int32_t link);
  const char *(*foreign_node)(void *self, int32_t node, double *speed);
};

Network *network_create(const Scenario *scenario, const Engine *engine, GError **error);
/* Goes on with another engine, before anything has failed. */
bool network_start(Network *network, const Engine *engine, GError **error);
void network_free(Network *network);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Network, network_free)

/* Runs body(data, rank) for all ranks on the nodes where they start, until all have returned. */
void network_run(Network *network, RankBody body, void *data);
/* Gives links, hosts and ranks the cluster's state. A rank calls this while no message is under way. */
void network_apply_cluster(Network *network, const Cluster *cluster);
/* It runs on from one network_run() to the next. */
double network_clock(const Network *network);

/* Ranks wait at a barrier without any time passing. */
typedef struct Barrier Barrier;
Barrier *barrier_new(const Network *network, unsigned ranks);
void barrier_wait(const Network *network, Barrier *barrier);
/* Accepts NULL. */
void barrier_free(const Network *network, Barrier *barrier);

/* Under balanced routing, the routes for the Flows of one exchange, which hold until the cluster changes and which the
 * caller owns. Otherwise NULL. */
Routes *network_balance(Network *network, const GArray *flows);
/* Inside a rank: sends and receives all at once. `routes` may be NULL. */
void network_exchange(Network *network, Routes *routes, int rank, const Posting *posting);
/* Inside a rank: an allreduce among `members`, or all ranks if that is NULL. */
void network_reduce(Network *network, const GArray *members, int rank, EsrReduction reduction, double *values,
                    int count);
/* Inside a rank: a sum over all ranks that goes on by itself. `values` may be NULL, and must last. It does no harm to
 * finish where none is open. */
void network_sum_start(Network *network, int rank, double *values, int count);
void network_sum_finish(Network *network, int rank);
WorkTime network_work_time(const Network *network, const Cluster *cluster, int rank, EsrWork work, double received,
                           double held);
/* Inside a rank, which noise may interrupt. */
void network_work(const Network *network, int rank, WorkTime time);

/* Those who reduce together: `members`, or all if that is NULL. */
Team network_team(const Network *network, const GArray *members);
/* Whether it has all ranks that are left. */
bool network_team_is_all(const Network *network, const Team *team);
/* For engines: what a rank spends on its processor and its adapter, from then on, before a turn of a reduction. */
WorkTime network_turn_time(const Network *network, int rank, Turn turn, double from);
/* The same before its sends can start, without noise. */
WorkTime network_posting_time(const Network *network, int rank, const Posting *posting);
