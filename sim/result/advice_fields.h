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

/* Where the time beyond that of the plain job goes. */
typedef struct {
  double solver, application; /* their protection, when nothing fails */
  double recovery, repeated, slower, queue;
} TimeLost;

typedef struct {
  double undisturbed_time, slowdown, late_slowdown;
  Estimated expected_time, survivor_time, survival;
  double fatal_chance, state_loss_chance, time_p99;
  int64_t spares_needed;
  TimeLost lost;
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
  bool is_complete; /* the rest, and what is lost; results of release 1.1 lack them */
  bool fits, protects_solver;
  double node_bytes, node_hours;
  int64_t idle_spares;
  double checkpoint_time, checkpoint_interval, storage_interval; /* the application's */
  double first_solve_share;
} CandidateResult;

/* How far all rates can be scaled until another candidate is clearly better. */
typedef struct {
  double factor;
  int64_t rival; /* its rank, counted from 1; 0 if there is none up to this factor */
} Crossing;

typedef struct {
  char *label;
  double expected_time;
} RivalTime;

typedef struct {
  double factor, solve_time;
  char *winner;
  double expected_time;
  LIST(RivalTime) rivals; /* the baseline first */
} MapCell;

typedef struct {
  double duration, restart_delay, expected_failures, node_mtbf;
  int64_t spares;
  LIST(CandidateResult) candidates;
  Crossing below, above;
  bool has_baseline; /* and the rest */
  CandidateResult baseline;
  double solves, solve_time, state;
  double saved_time, saved_node_hours;
  LIST(MapCell) map;
} AdviceResult;

void advice_fields(const Codec *codec, AdviceResult *advice);
