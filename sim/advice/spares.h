/* Whether the spares last: by counting them through a job, or, where they nearly always do, by a formula. */
#pragma once

#include "advice/recovery_monte_carlo.h"

/* A job's spares, and the rates at which it needs and loses them. */
typedef struct {
  const Scenario *scenario;
  const FailureSampler *working, *idle;
  double scale; /* of their rates */
  int32_t spares;
} Supply;

/* Under `shrink`, all working nodes but the last one serve as spares, and none comes back. */
Supply supply_of(const Scenario *scenario, const FailureSampler *working, const FailureSampler *idle, double scale);
/* The chance that they run out by then. It errs upwards. */
double supply_shortage(const Supply *supply, double time);
/* How many keep that chance below 1%. */
double supply_needed(const Supply *supply, double time);

typedef struct {
  double time;
  int32_t nodes;
} Return;

typedef struct {
  const Supply *supply;
  int32_t left;
  double now;
  LIST(Return) returns[FAILING_KINDS]; /* in order, since each kind has one time of repair */
  guint returned[FAILING_KINDS];
} Stock;

/* Begins another job. All zero but for `supply` is a stock that has had none. */
void stock_fill(Stock *stock);
void stock_clear(Stock *stock);
/* Returns false if a recovery that begins then finds too few. */
bool stock_take(Stock *stock, const RecoverySample *recovery, double time, GRand *generator);
