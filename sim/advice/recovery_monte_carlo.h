/* From a failure until the solve goes on: a recovery, with all the failures that start it again. */
#pragma once

#include "advice/candidate_costs.h"
#include "redundancy/communicating_node_groups.h"
#include "reliability/loss_probability.h"

/* What one placement of copies withstands. */
typedef struct {
  EsrSettings settings;
  FatalSets sets;
  LossProbability loss_probability;
} CopyCoverage;

typedef struct {
  const Scenario *scenario;
  const Coupling *coupling;
  const FailureSampler *sampler;
  double rate;                  /* of its failures */
  const CopyCoverage *coverage; /* NULL where no loss takes the state */
  const Costs *costs;           /* NULL where every loss is fatal */
} RecoveryModel;

typedef struct {
  double time;
  int32_t failures;
  int32_t replaced[FAILING_KINDS], idle[FAILING_KINDS]; /* nodes that need a spare; and spares that went too */
  bool fatal;
} RecoverySample;

/* `early` is before there is any state to lose. `lost` is room to work in. */
RecoverySample recovery_draw(const RecoveryModel *recoveries, bool early, NodeSet *lost, GRand *generator);

typedef struct {
  double chance; /* that a recovery is fatal */
  double time;   /* that such a one takes, on average */
} Fatality;

Fatality recovery_fatality(const RecoveryModel *recoveries, NodeSet *lost, GRand *generator);
