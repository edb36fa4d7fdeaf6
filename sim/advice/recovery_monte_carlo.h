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
  /* Under an application, the coverage above is that of its checkpoints, and a solve that loses its copies begins
   * again. */
  bool has_application;
  const CopyCoverage *solver_coverage;
  double restore_lost, restore_all; /* the application's state */
} RecoveryModel;

typedef struct {
  double time;
  int32_t failures;
  int32_t replaced[FAILING_KINDS], idle[FAILING_KINDS]; /* nodes that need a spare; and spares that went too */
  bool fatal, solve_lost;
} RecoverySample;

/* What a loss strikes: a solve that has stored no state yet; one that has; or an application whose state has changed.
 */
typedef enum { STRIKES_START, STRIKES_SOLVE, STRIKES_APPLICATION } Strike;

/* `lost` is room to work in. */
RecoverySample recovery_draw(const RecoveryModel *recoveries, Strike strike, NodeSet *lost, GRand *generator);

typedef struct {
  double chance; /* that a recovery is fatal */
  double time;   /* that such a one takes, on average */
} Fatality;

Fatality recovery_fatality(const RecoveryModel *recoveries, NodeSet *lost, GRand *generator);
