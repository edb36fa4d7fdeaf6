/* Whether the spares last: by counting them through a job, or, where they nearly always do, by a formula. */
#pragma once

#include "advice/recovery_monte_carlo.h"

/* A job's spares, and the rates at which it needs and loses them. */
typedef struct {
  const Scenario *scenario;
  const FailureSampler *working, *idle;
  double scale; /* of their rates */
  int32_t spares;
} SpareModel;

/* Under `shrink` and `rebalance`, all working nodes but the last one serve as spares, and none comes back. */
SpareModel spare_model_of(const Scenario *scenario, const FailureSampler *working, const FailureSampler *idle,
                          double scale);
/* The chance that they run out by then. It errs upwards. */
double spares_shortage(const SpareModel *spare_model, double time);
/* How many keep that chance below 1%. */
double spares_needed(const SpareModel *spare_model, double time);

typedef struct {
  double time;
  int32_t nodes;
} Repair;

typedef struct {
  const SpareModel *spare_model;
  int32_t left;
  double now;
  LIST(Repair) repairs[FAILING_KINDS]; /* in order, since each kind has one time of repair */
  guint repaired[FAILING_KINDS];
} SparePool;

/* Begins another job. All zero but for `spare_model` is a pool that has had none. */
void spare_pool_fill(SparePool *pool, double now);
void spare_pool_clear(SparePool *pool);
/* Returns false if a recovery that begins then finds too few. */
bool spare_pool_take(SparePool *pool, const RecoverySample *recovery, double time, GRand *generator);
