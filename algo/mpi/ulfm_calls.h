/* The calls of User Level Failure Mitigation that libesr needs, from an MPI that may not have them. */
#pragma once

#include <mpi.h>
#include <stdbool.h>

/* NULL if they can be used, and otherwise a sentence that says what is needed. */
const char *ulfm_missing(void);

/* Takes the code of a call on this communicator. Returns false if a death has made it fail. Any other error aborts. */
bool ulfm_check(MPI_Comm comm, int code);
/* Ends all processes of the communicator, with or without ULFM. */
_Noreturn void ulfm_abort(MPI_Comm comm);
int ulfm_revoke(MPI_Comm comm);
bool ulfm_is_revoked(MPI_Comm comm);
/* From now on, a call that a death makes fail revokes it, and returns its error. Any other error ends the process. */
void ulfm_revoke_on_death(MPI_Comm comm);
/* The living processes, in their order. Errors on the result are returned. */
MPI_Comm ulfm_shrink(MPI_Comm comm);
/* The same on all living processes: whether all that took part said yes, and whether none has died. A `patient` caller
 * sleeps while it waits. */
typedef struct {
  bool yes, whole;
} Vote;
Vote ulfm_agree(MPI_Comm comm, bool yes, bool patient);
