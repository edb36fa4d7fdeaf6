/* The state of the machine during a run: what is broken or slow, and where each rank runs. */
#pragma once

#include "failures/interrupted_communication.h"
#include "scenario/scenario.h"

typedef struct {
  const Scenario *scenario;
  Damage damage;
  double *node_factor;
  bool *reachable;        /* up, and in the largest part of the network */
  bool *wiped;            /* a working node whose ranks are lost and not yet replaced */
  int32_t *host;          /* for each rank, a node of the platform */
  int32_t *previous_host; /* and the one before its last replacement */
  int32_t *roster_node;   /* for each rank, its node in the roster */
  bool *gone;             /* for each rank: it was lost under rebalancing, and stays on its node without being a load */
  int32_t *load;          /* for each node, its ranks */
} Cluster;

Cluster *cluster_create(const Scenario *scenario);
void cluster_free(Cluster *cluster);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Cluster, cluster_free)

/* Adds to `nodes` the working nodes that this event destroys or cuts off. */
void cluster_apply(Cluster *cluster, const Event *event, GArray *nodes);
/* Finds new hosts for the ranks of those nodes, and adds the hosts to `replacements`. The caller owns the result. */
Loss *cluster_replace(Cluster *cluster, GArray *replacements);
/* The ranks on the fullest working node, over the mean. Rebalancing keeps them even. */
double cluster_imbalance(const Cluster *cluster);
