/* Drawing blows, and the nodes of the job that they take. */
#pragma once

#include "analysis/exposure.h"
#include "redundancy/node_set.h"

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

/* Adds the nodes that one failure of this class takes. */
void node_set_strike(NodeSet *set, const Blow *blow, GRand *generator);
