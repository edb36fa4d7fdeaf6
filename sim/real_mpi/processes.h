/* The processes that mpirun has started. The first one speaks for all. */
#pragma once

#include "base/error.h"

#include <mpi.h>

/* Starts MPI. */
void processes_start(void);
/* Returns its status to the first one, and success to the others. Those with nothing to do sleep here, and leave their
 * cores to the others. */
ExitStatus processes_end(ExitStatus status);
/* All that were started, or those that go on after others were killed. */
MPI_Comm processes_all(void);
void processes_go_on(MPI_Comm survivors);
int process_index(MPI_Comm comm);
int process_count(MPI_Comm comm);

/* Collective. If any has failed, all get the error of the first that has. */
bool processes_agree(bool succeeded, GError **error);
/* A barrier at which processes sleep. */
void processes_rest(MPI_Comm comm);
