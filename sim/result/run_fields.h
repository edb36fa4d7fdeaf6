/* The result of run. docs/results.md explains each field. */
#pragma once

#include "result/settings_and_versions.h"
#include "runtime/result.h"

typedef enum {
  STATUS_CONVERGED,
  STATUS_STATE_LOST,
  STATUS_MAX_ITERATIONS,
  STATUS_BREAKDOWN,
  STATUS_INACCURATE,
  STATUS_GAVE_UP,
  STATUS_COMPLETED
} Status;
extern const char *const status_names[];

/* The engine of a result whose times were measured on real processes. */
#define ENGINE_REAL "mpi"

typedef enum { EVENT_FAIL, EVENT_SLOW, EVENT_REPAIR } EventKind;
extern const char *const event_kind_names[];

typedef struct {
  double total, detection, respawn, reload, reconstruction;
} RecoveryTime;

typedef struct {
  int64_t iteration, resumed_at, attempts, inner_iterations;
  Indices nodes, replacements;
  char *hosts, *replacement_hosts; /* the same by a fabric's names, or NULL */
  double began;
  RecoveryTime time;
} RecoveryResult;

typedef struct {
  char *name, *what;
  EventKind kind;
  bool reached;
  int64_t iteration;
  double time;
  Indices nodes;
  char *hosts;
  bool idle; /* a failure of nodes that had no ranks */
  bool recovered;
  int64_t recovery;
} EventResult;

typedef struct {
  int64_t node, rank, count, first, last;
} LostRows;

typedef struct {
  bool known; /* releases up to 1.1 did not count it */
  int64_t node_bytes, protection_bytes;
} NodeMemory;

typedef struct {
  bool present;
  double rate, share;
  int64_t samples;
  double iteration_time, low, high;
} NoiseResult;

typedef struct {
  Status status;
  int64_t iterations, iterations_begun, reference_iterations;
  double residual, true_residual;
  struct {
    double run, reference;
  } delta;
  struct {
    double total, reference, undisturbed;
    RecoveryTime recovery;
  } time;
  struct {
    double undisturbed, reconstruction, with_failures;
  } overhead;
  bool periodic;
  int64_t interval;
  double imbalance;
  LIST(RecoveryResult) recoveries;
  LIST(EventResult) failures;
  LIST(LostRows) lost_rows;
  char *remedy, *message; /* NULL if there is none */
  struct {
    int64_t simulated, skipped;
  } steps;
  bool verified; /* release 1.0 wrote none of the following */
  Status reference_status;
  int64_t restarts, reference_restarts, idle_failures;
  double solution_error;
  int64_t final_steps; /* of s-step PCG, or 0 */
  bool random;         /* [random] has a rate, and the release gives the following */
  double expected_failures;
  NamedTexts measured; /* the keys that a run with real deaths calibrates */
  NodeMemory memory;
  NoiseResult noise;
  LIST(LevelSize) hierarchy; /* of multigrid */
} RunResult;

void run_fields(const Codec *codec, RunResult *run);
ExitStatus status_exit(Status status);
/* Whether the solve did what was asked: it converged, or ran for its fixed length. */
bool status_is_success(Status status);
/* Whether the solve ended with an x. */
bool status_has_solution(Status status);
