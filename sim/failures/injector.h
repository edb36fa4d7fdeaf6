/* Decides at which step each failure strikes, and keeps the log of a run. It sees every step once, in order, at the
 * moment when the first rank enters it. */
#pragma once

#include "failures/cluster_state.h"
#include "failures/random_failures.h"

typedef struct {
  const Event *event;
  bool reached;
  bool in_recovery; /* it struck while one was under way */
  bool idle;        /* a failure of nodes that had no ranks */
  int32_t iteration;
  double time;
  int recovery;  /* the one that it started or struck, or -1 */
  GArray *nodes; /* the working nodes that were lost to it */
} EventLog;

typedef enum {
  RECOVERY_DETECTION,
  RECOVERY_RESPAWN,
  RECOVERY_RELOAD,
  RECOVERY_RECONSTRUCTION,
  RECOVERY_PARTS
} RecoveryPart;

typedef struct {
  int32_t iteration, resumed_at, inner_iterations, attempts;
  double began, time[RECOVERY_PARTS];
  GArray *nodes, *replacements;
  bool completed;
} RecoveryLog;

typedef struct {
  int32_t iteration;
  double residual, time;
} Sample;

typedef struct {
  const Scenario *scenario;
  Cluster *cluster;
  RandomFailures *random; /* NULL in an undisturbed run */
  GPtrArray *drawn;
  GPtrArray *events, *waiting;
  GPtrArray *losses;
  GArray *recoveries;
  GArray *samples; /* one for each iteration that was begun, or for each step of s */
  GArray *lost;    /* the ranks that the present recovery is for */
  int32_t undisturbed_iterations, iteration;
  int64_t idle_failures;
  int counted_failures; /* towards max-failures */
  EsrPhase phase;
  bool recovering, committed, gave_up;
  RecoveryPart part;
  double part_began;
} Injector;

typedef struct {
  const Loss *loss; /* the injector's; NULL if no rank is lost */
  bool changed;     /* the cluster is different now */
  double stall;     /* how long traffic waits for new routes */
} Disruption;

/* A negative `undisturbed_iterations` leaves all failures out. */
Injector *injector_create(const Scenario *scenario, int32_t undisturbed_iterations);
void injector_free(Injector *injector);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Injector, injector_free)

/* Whether anything would happen if this step were entered at that time. */
bool injector_is_due(Injector *injector, CallKind kind, EsrMark mark, double time);
Disruption injector_enter_step(Injector *injector, CallKind kind, EsrMark mark, double time);
/* All ranks have arrived in a repair or an agreement. Returns how long that keeps them. */
double injector_synchronize(Injector *injector, CallKind kind, EsrPhase phase, double time);
/* With those that were repeated, in a solve that has `reached` so many. */
int64_t injector_iterations_begun(const Injector *injector, int32_t reached);
/* The run has ended. */
void injector_close(Injector *injector, double time);
