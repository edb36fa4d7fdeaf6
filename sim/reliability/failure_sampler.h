/* Draws classes of failures in proportion to their rates, and the job's nodes that a failure takes. */
#pragma once

#include "redundancy/node_set.h"
#include "reliability/failure_classes.h"

typedef struct {
  Indices failures;        /* indices in `all` */
  const FailureClass *all; /* every class of the scenario */
  double *until;           /* for each, the sum of the rates up to its own */
  double rate;
} FailureSampler;

/* Of the failures that take working nodes, or of those that take only spares. */
FailureSampler failure_sampler_make(const FailureClasses *classes, bool working);
void failure_sampler_clear(FailureSampler *sampler);
/* An index in the list of classes. The sampler must not be empty. */
int32_t failure_sampler_draw(const FailureSampler *sampler, GRand *generator);

/* Adds the nodes that one failure of this class takes. */
void failure_add_nodes(NodeSet *set, const FailureClass *failure, GRand *generator);
