/* The runtime interface on real MPI processes that do not die. Failures are injected: a victim frees all that it holds,
 * and starts again as its own replacement. runtime_ulfm.h builds on this for processes that do. */
#pragma once

#include "mpi/point_to_point_transport.h"
#include "runtime/rank_context.h"

typedef struct Injection {
  struct Injection *next;
  int32_t iteration; /* -1 once it has struck */
  int rank;
} Injection;

/* What a process tells all others before a solve, after a loss, and at the end. */
typedef struct {
  int32_t rank; /* -1 for an idle spare */
  enum { PROCESS_BLANK, PROCESS_HOLDING, PROCESS_FINISHED } stage;
  int32_t node, domain;
  bool wants_workers; /* a communicator of the ranks, for the caller's preconditioner */
  EsrResult result;   /* once it has finished */
  int64_t notes[37];  /* its client's */
} ProcessState;

/* The code that asks for a solve: libesr's interface, or esrsim-mpi. */
typedef struct {
  /* Loads the input of state->rank, unless it has that already, and fills in the node, the domain and the notes. */
  void (*fill_state)(void *context, ProcessState *state);
  /* Says from the gathered states whether the solve can go on. All processes get the same answer. */
  bool (*accepts)(void *context);
  /* job_run(), for a rank that lacks its input and its settings. */
  bool (*run)(void *context, Rank rank, bool replacement, EsrResult *result);
  void (*mark)(void *context, EsrMark mark); /* may be NULL */
  void *context;
  /* NULL unless the survivors of a death go on by themselves. As the runtime's, for a rank that has its new id. */
  double *(*renumber)(void *context, Rank *rank);
} Client;

typedef struct {
  Transport transport;
  MPI_Comm current; /* for reductions: the transport's, unless the lost ranks are split off */
  MPI_Request sum;
  double sums[ESR_MAX_OPEN];
  EsrRoster roster;
  const Client *client; /* NULL between solves */
  ProcessState *states; /* as they were last gathered */
  int state_count;
  Injection *injections;
  int32_t stride; /* an injection strikes the step of an s-step method that has its iteration */
  EsrMark mark;
  int failures;
  Pool *pool;
} MpiRuntime;

EsrRuntime runtime_mpi_interface(void);

/* The runtime must be all zero at first, and takes the communicator. It has room for that many processes. */
void runtime_mpi_open(MpiRuntime *mpi, MPI_Comm comm, int processes);
/* Collective. */
void runtime_mpi_close(MpiRuntime *mpi);
/* A duplicate on which errors are fatal, whatever the caller has chosen for the original. */
MPI_Comm runtime_mpi_duplicate(MPI_Comm comm);
/* Collective. Returns false if the client has refused. */
bool runtime_mpi_solve(MpiRuntime *mpi, const Client *client, EsrResult *result);

/* These serve both runtimes. */
EsrStatus runtime_mpi_inject(MpiRuntime *mpi);
/* Gathers this state and all others. Returns MPI's code. */
int runtime_mpi_gather_states(MpiRuntime *mpi, ProcessState state);
/* From states that have every rank. */
void runtime_mpi_fill_roster(MpiRuntime *mpi);
/* The result that the finished ranks have, with the most iterations that any reached. */
EsrResult runtime_mpi_common_result(const MpiRuntime *mpi);
