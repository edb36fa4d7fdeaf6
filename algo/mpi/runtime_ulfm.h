/* The runtime interface on processes that really die. It needs ULFM. runtime_ulfm.c has the protocol. */
#pragma once

#include "mpi/runtime_mpi.h"

/* What follows a regrouping. */
typedef enum { NEXT_START, NEXT_RECOVER, NEXT_GIVE_UP, NEXT_REFUSE, NEXT_AGAIN, NEXT_END } Next;

typedef struct {
  MpiRuntime mpi;
  /* Processes are counted as in the caller's communicator. */
  MPI_Group original;
  int process, processes;
  int *index;      /* of each in the transport's communicator, or MPI_UNDEFINED */
  int *rank_of;    /* of each; or IDLE, which a dead one becomes */
  int32_t *holder; /* of each rank */
  int ranks;
  int most_replacements;
  bool started;  /* the set-up is agreed; before that, a death starts it again */
  bool refused;  /* the agreement that is due has been held, and has failed */
  bool repaired; /* this spare has just come from the repair that its job will ask for */
  Next next;
  int32_t *team; /* the lost ranks, while they are split off */
  int team_size;
  int repairs;                                            /* since the set-up */
  double started_at, agreed_at, detected_at, repaired_at; /* by MPI_Wtime() */
  MPI_Comm workers; /* after a solve: those that have a rank, in that order; MPI_COMM_NULL on the others */
} UlfmRuntime;

/* Collective among the living, and so is the end. It must be all zero at first. All processes have ranks. */
void runtime_ulfm_open(UlfmRuntime *s, MPI_Comm comm);
void runtime_ulfm_close(UlfmRuntime *s);
/* Before the first solve. The other processes get the ranks, in their order. */
void runtime_ulfm_name_spares(UlfmRuntime *s, const bool *is_spare);
/* As runtime_mpi_solve(). Spares are in it too, and get the same result. */
bool runtime_ulfm_solve(UlfmRuntime *s, const Client *client, EsrResult *result);
/* For a client's mark(): waits until all ranks are here. */
void runtime_ulfm_barrier(UlfmRuntime *s);
/* For a client whose states want them: the workers of the last regrouping, which a death revokes. */
MPI_Comm runtime_ulfm_take_workers(UlfmRuntime *s);
/* For a rank that has learnt of a death outside the runtime's calls. Gives what such a call would have returned. */
EsrStatus runtime_ulfm_interrupt(UlfmRuntime *s);
