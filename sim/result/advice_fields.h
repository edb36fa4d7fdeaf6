/* The result of advise. docs/results.md explains each field. */
#pragma once

#include "result/settings_and_versions.h"

/* Stands for any time beyond it. */
#define LONGEST_TIME 1e300

/* Where even the best takes this many times its plain solve, there is nothing left to choose. */
enum { HOPELESS = 100 };

/* With its 95% interval. */
typedef struct {
  double value, low, high;
} Estimated;

typedef struct {
  double undisturbed_time, slowdown;
  Estimated expected_time, survivor_time, survival;
  double fatal_chance, state_loss_chance, time_p99;
  int64_t spares_needed;
} RuntimeEstimate;

typedef struct {
  double factor, expected_time;
} TrendPoint;

typedef struct {
  NamedTexts settings;
  char *label, *strategy;
  double plain_time;
  RuntimeEstimate estimate;
  bool tied;
  int64_t interval, memory_bytes;
  double store_time, recovery_time;
  LIST(TrendPoint) trend;
} CandidateResult;

/* How far all rates can be scaled until another candidate is clearly better. */
typedef struct {
  double factor;
  int64_t rival; /* its rank, counted from 1; 0 if there is none up to this factor */
} Crossing;

typedef struct {
  double duration, restart_delay, expected_failures, node_mtbf;
  int64_t spares;
  LIST(CandidateResult) candidates;
  Crossing below, above;
} AdviceResult;

void advice_fields(const Codec *codec, AdviceResult *advice);
