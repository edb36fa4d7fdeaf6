/* All ranks of one solve inside this process. It serves the runtime interface, and leaves to a driver how the
 * ranks take turns and how a step's data moves. */
#pragma once

#include "failures/interrupted_communication.h"
#include "problem/solution_accuracy.h"
#include "runtime/result.h"
#include "solve/interleaved_memory.h"
#include "solve/survivors.h"

typedef struct {
  int64_t missing; /* its rows that had no copy left */
  RowRange range;  /* in which they lie */
  PeakMemory memory;
} RankEnd;

/* How a solve ended, in the user's order of rows. */
typedef struct {
  struct {
    EsrResult result;
    Accuracy accuracy;
    int64_t rows, nonzeros;
    double imbalance; /* after rebalancing; otherwise 0 */
  } facts;
  GBytes *ranks; /* a RankEnd for each */
  GBytes *x;
  GBytes *warnings; /* the problem's */
} Solution;

void solution_free(Solution *solution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Solution, solution_free)

typedef struct LocalJob LocalJob;

/* One rank's end of the runtime interface. Here and in all steps, a rank keeps its first number. */
typedef struct {
  LocalJob *job;
  int rank;
  Call call;
  bool blank, exchanging;
  double sums[ESR_MAX_OPEN]; /* of the open one */
  EsrMessage *inbox;         /* of its post, in the job's mail */
  int inbox_count;
  GBytes *storage[ESR_STORAGE_SLOTS];
  InterleavedMemory *memory; /* may be NULL */
  EsrMessage *addressed;     /* after rebalancing, its messages with the first numbers of their peers */
} Endpoint;

struct LocalJob {
  const Problem *problem;
  EsrRuntime runtime;
  EsrSettings settings;
  EsrRoster roster;
  Endpoint *endpoints;
  EsrResult *results;
  double *x;
  void *mail;              /* the messages of the last post, and their data */
  bool *gone;              /* for each rank: it has left, under rebalancing */
  GPtrArray *survivors;    /* after each of the last losses */
  const EsrRoster *in_use; /* the oldest that the ranks still read */
  /* Carries out endpoint->call, and clears its work if the call became a step. */
  EsrStatus (*perform)(Endpoint *endpoint);
  /* Sees an exchange at its start; it is performed at its finish. May be NULL. */
  void (*start_exchange)(Endpoint *endpoint);
  void *driver;
  /* Sees each rank's state. May be NULL. */
  void (*observe)(void *observer, int rank, EsrState state);
  void *observer;
  /* Runs in the place of the solve, and gets the observer too. May be NULL. */
  void (*instead)(void *observer, Rank rank);
};

/* The roster of a job that has just started. Domains are leaves for a placement that uses them, and otherwise all 0. */
EsrRoster roster_create(const Scenario *scenario, const EsrSettings *settings);
/* Takes the Moves of one or more losses. */
void roster_move(EsrRoster *roster, const GArray *moves);
void roster_clear(EsrRoster *roster);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EsrRoster, roster_clear)

/* The problem must be loaded. */
LocalJob *local_job_create(const Problem *problem, const EsrSettings *settings);
void local_job_free(LocalJob *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LocalJob, local_job_free)

/* Those that work now: the job's own, or after rebalancing the survivors'. */
const Problem *local_job_problem(const LocalJob *job);
const EsrRoster *local_job_roster(const LocalJob *job);

/* Runs a rank to its end. Each time it is killed, a replacement starts with nothing, or leaves in the repair. */
void local_job_run_rank(LocalJob *job, int rank);
/* Once all ranks are in a post: gives each one its receives. */
void local_job_address_posts(LocalJob *job);
/* Where a process has one rank: gives it a copy of what its post has received. */
void local_job_keep_post(Endpoint *endpoint, const EsrMessage *received, int count);
/* May be called once all ranks have come to the call after a post. */
void local_job_drop_mail(LocalJob *job);
/* Once all ranks are in the repair: updates the roster. */
void local_job_repair(LocalJob *job, const Loss *loss);
/* Once all ranks have ended. */
Solution *local_job_solution(LocalJob *job);
