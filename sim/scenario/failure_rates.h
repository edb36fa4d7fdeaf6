/* The [random] section: how often each kind of part fails, and how long it stays down. */
#pragma once

#include "scenario/failure_domains.h"

typedef enum { FAILING_NODE, FAILING_SWITCH, FAILING_CABLE, FAILING_DOMAIN, FAILING_KINDS } Failing;
/* As their keys begin. */
extern const char *const failing_names[];

typedef struct {
  int32_t nodes;
  double share; /* of the bursts */
} Burst;

typedef struct {
  double mtbf[FAILING_KINDS];   /* 0 for a kind that never fails */
  double repair[FAILING_KINDS]; /* INFINITY for never */
  LIST(Burst) bursts;           /* at least one; the shares add up to 1 */
  bool scattered;               /* a burst's nodes are anywhere, and not consecutive */
  double shape;                 /* 1 is the exponential distribution */
  bool steady;                  /* at time 0 the parts have been in service for long, and are not new */
  uint32_t seed;
  int max_failures;
} FailureRates;

/* The caller frees rates->bursts.at either way. */
bool failure_rates_read(FailureRates *rates, const Config *config, const Platform *platform, const Domains *domains,
                        GError **error);
/* The mean time between the failures that begin at one part, or 0. `node-mtbf` counts a node's deaths in the bursts of
 * others too, so that bursts leave the number of dead nodes as it is. */
double failure_rates_mean(const FailureRates *rates, Failing kind);
