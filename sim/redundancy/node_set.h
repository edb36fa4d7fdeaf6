/* A set of the job's nodes, which is quick to fill, test and empty. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int32_t job, count;
  bool *has;
  int32_t *nodes;
} NodeSet;

NodeSet node_set_make(int32_t job);
void node_set_clear(NodeSet *set);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(NodeSet, node_set_clear)
void node_set_empty(NodeSet *set);
void node_set_add(NodeSet *set, int32_t node);
/* Adds `count` different nodes at random, of which some may be there already. None is among the `spared` ones, which
 * are not in the set, and may be NULL. */
void node_set_scatter(NodeSet *set, int32_t count, const NodeSet *spared, GRand *generator);
