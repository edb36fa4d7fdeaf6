/* The chance that a loss takes a whole fatal set, where that is too rare to be seen by drawing losses. */
#pragma once

#include "redundancy/fatal_sets.h"
#include "reliability/failure_sampler.h"

enum { LONGEST_CHAIN = 80 };

/* All are shares of the failures that take working nodes. */
typedef struct {
  bool *fatal;    /* for each class whose nodes are known: whether one failure of it takes a fatal set */
  double certain; /* the share of such failures */
  /* Chains of n failures, each inside the recovery from the one before, if one failure were to be expected in a
   * recovery. A chain of one is a burst that falls anywhere. */
  double chains[LONGEST_CHAIN + 1];
} LossProbability;

/* The caller frees `fatal`. */
LossProbability loss_probability_find(const FatalSets *sets, const FailureClasses *classes,
                                      const FailureSampler *sampler, int32_t job, uint32_t seed);
/* Beyond the certain ones, if `overlap` failures are to be expected in a recovery. It holds while it is small. */
double loss_probability_of_chains(const LossProbability *loss_probability, double overlap);
