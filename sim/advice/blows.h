/* Drawing failures, and the nodes of the job that they take. */
#pragma once

#include "redundancy/node_set.h"
#include "reliability/failure_classes.h"

typedef struct {
  Indices failures;        /* in the list of classes */
  const FailureClass *all; /* its list */
  double *until;           /* for each, the sum of the rates up to its own */
  double rate;
} Deck;

/* Of the failures that take working nodes, or of those that take only spares. */
Deck deck_make(const FailureClasses *classes, bool working);
void deck_clear(Deck *deck);
/* An index in the list of classes. The deck must not be empty. */
int32_t deck_draw(const Deck *deck, GRand *generator);

/* Adds the nodes that one failure of this class takes. */
void node_set_strike(NodeSet *set, const FailureClass *failure, GRand *generator);
