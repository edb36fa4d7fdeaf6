/* Drawing blows, and the nodes of the job that they take. */
#pragma once

#include "analysis/exposure.h"

typedef struct {
  Indices blows;   /* in the exposure */
  const Blow *all; /* its list */
  double *until;   /* for each, the sum of the rates up to its own */
  double rate;
} Deck;

/* Of the blows that take working nodes, or of those that take only spares. */
Deck deck_make(const Exposure *exposure, bool working);
void deck_clear(Deck *deck);
/* An index in the exposure. The deck must not be empty. */
int32_t deck_draw(const Deck *deck, GRand *generator);

/* A set of the job's nodes. */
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
void node_set_strike(NodeSet *set, const Blow *blow, GRand *generator);
