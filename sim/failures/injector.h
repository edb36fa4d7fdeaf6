/* Decides at which step each failure strikes, and keeps the log of a run. It sees every step once, in order, at the
 * moment when the first rank enters it. */
#pragma once

#include "failures/cluster.h"
#include "failures/random_failures.h"

typedef struct {
  const Event *event;
  bool reached;
  int32_t iteration;
  double time;
  int recovery;  /* the one that it started or struck, or -1 */
  GArray *nodes; /* the working nodes that were lost to it */
} Happening;

typedef enum { STAGE_DETECTION, STAGE_RESPAWN, STAGE_RELOAD, STAGE_RECONSTRUCTION, RECOVERY_STAGES } RecoveryStage;

typedef struct {
  int32_t iteration, resumed_at, inner_iterations, attempts;
  double began, time[RECOVERY_STAGES];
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
  Lottery *lottery; /* NULL in an undisturbed run */
  GPtrArray *drawn;
  GPtrArray *happenings, *waiting;
  GPtrArray *strikes;
  GArray *recoveries;
  GArray *samples; /* one for each iteration that was begun */
  GArray *lost;    /* the ranks that the present recovery is for */
  int32_t undisturbed_iterations, iteration;
  EsrPhase phase;
  bool recovering, committed, gave_up;
  RecoveryStage stage;
  double stage_began;
} Director;

typedef struct {
  const Strike *strike; /* the director's; NULL if no rank is lost */
  bool changed;         /* the cluster is different now */
  double stall;         /* how long traffic waits for new routes */
} Verdict;

/* A negative `undisturbed_iterations` leaves all failures out. */
Director *director_create(const Scenario *scenario, int32_t undisturbed_iterations);
void director_free(Director *director);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Director, director_free)

/* Whether anything would happen if this step were entered at that time. */
bool director_is_due(const Director *director, CallKind kind, EsrMark mark, double time);
Verdict director_judge(Director *director, CallKind kind, EsrMark mark, double time);
/* All ranks have arrived in a repair or an agreement. Returns how long that keeps them. */
double director_meet(Director *director, CallKind kind, EsrPhase phase, double time);
/* The run has ended. */
void director_close(Director *director, double time);

/* Moves the progress bar by how far the residual has come. */
void progress_show_residual(EsrMark mark, double tolerance);
