#include "mpi/ulfm_calls.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

static bool is_death(MPI_Comm comm, int code);

static void complain(int code)
{
  char text[MPI_MAX_ERROR_STRING] = "";
  int length = 0;
  MPI_Error_string(code, text, &length);
  fprintf(stderr, "libesr: an MPI call has failed, and no process has died: %s\n", text);
}

bool ulfm_check(MPI_Comm comm, int code)
{
  if (code != MPI_SUCCESS && !is_death(comm, code)) {
    complain(code);
    ulfm_abort(comm);
  }
  return code == MPI_SUCCESS;
}

#if defined(OMPI_HAVE_MPI_EXT_FTMPI) && OMPI_HAVE_MPI_EXT_FTMPI

/* An agreement gives the bits that all have set. */
enum { VOTE_YES = 1, VOTE_GO_ON = 2 };
static const struct timespec nap = {0, 500000};
static const double announcement_seconds = 2, last_vote_seconds = 30;

/* MPI_Finalize() begins with a barrier that can wait for ever for a dead process. Open MPI reads this switch in
 * MPI_Init(), so no call of libesr's would be early enough. */
__attribute__((constructor)) static void finalize_without_a_barrier(void)
{
  if (getenv("OMPI_MCA_mpi_ft_enable"))
    setenv("OMPI_MCA_async_mpi_finalize", "1", 0);
}

const char *ulfm_missing(void)
{
  const int *enabled = NULL;
  int found = 0;
  MPI_Comm_get_attr(MPI_COMM_WORLD, MPIX_FT, (void *)&enabled, &found);
  return found && *enabled ? NULL
                           : "surviving a dead process needs ULFM, which is off: start with mpirun --with-ft ulfm";
}

static bool knows_of_a_death(MPI_Comm comm)
{
  MPI_Group dead = MPI_GROUP_NULL;
  int count = 0, revoked = 0, waiting = 0;
  MPI_Iprobe(0, 0, MPI_COMM_SELF, &waiting, MPI_STATUS_IGNORE); /* lets the library take in news */
  MPIX_Comm_is_revoked(comm, &revoked);
  if (MPIX_Comm_get_failed(comm, &dead) == MPI_SUCCESS) {
    MPI_Group_size(dead, &count);
    MPI_Group_free(&dead);
  }
  return count > 0 || revoked;
}

/* A transport may stumble over a dead process before the death is announced, and then reports some other error. So
 * such an error waits a little for the announcement. */
static bool is_death(MPI_Comm comm, int code)
{
  int kind = MPI_ERR_UNKNOWN;
  MPI_Error_class(code, &kind);
  if (kind == MPIX_ERR_PROC_FAILED || kind == MPIX_ERR_PROC_FAILED_PENDING || kind == MPIX_ERR_REVOKED)
    return true;
  for (const double end = MPI_Wtime() + announcement_seconds; MPI_Wtime() < end; nanosleep(&nap, NULL))
    if (knows_of_a_death(comm))
      return true;
  return false;
}

int ulfm_revoke(MPI_Comm comm)
{
  return MPIX_Comm_revoke(comm);
}

bool ulfm_is_revoked(MPI_Comm comm)
{
  int revoked = 0;
  MPIX_Comm_is_revoked(comm, &revoked);
  return revoked != 0;
}

static void handle_error(MPI_Comm *comm, int *code, ...) // NOLINT(readability-non-const-parameter): MPI's signature
{
  if (!is_death(*comm, *code)) {
    complain(*code);
    abort();
  }
  MPIX_Comm_revoke(*comm);
}

void ulfm_revoke_on_death(MPI_Comm comm)
{
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_create_errhandler(handle_error, &handler);
  MPI_Comm_set_errhandler(comm, handler);
  MPI_Errhandler_free(&handler);
}

MPI_Comm ulfm_shrink(MPI_Comm comm)
{
  MPI_Comm living = MPI_COMM_NULL;
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(comm, &handler);
  MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
  if (MPIX_Comm_shrink(comm, &living) != MPI_SUCCESS) {
    fputs("libesr: MPI cannot shrink the communicator\n", stderr);
    abort();
  }
  MPI_Comm_set_errhandler(comm, handler);
  MPI_Errhandler_free(&handler);
  MPI_Comm_set_errhandler(living, MPI_ERRORS_RETURN);
  return living;
}

Vote ulfm_agree(MPI_Comm comm, bool yes, bool patient)
{
  MPI_Request request = MPI_REQUEST_NULL;
  int flag = VOTE_GO_ON | (yes ? VOTE_YES : 0), done = 0, code = MPIX_Comm_iagree(comm, &flag, &request);
  while (code == MPI_SUCCESS && !done) {
    code = MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (patient && !done)
      nanosleep(&nap, NULL);
  }
  if (done && !(flag & VOTE_GO_ON))
    MPI_Abort(comm, 1);
  if (code != MPI_SUCCESS && !is_death(comm, code)) {
    complain(code);
    abort();
  }
  return (Vote){(flag & VOTE_YES) != 0, code == MPI_SUCCESS};
}

/* Under ULFM, MPI_Abort() ends only its caller, and tells nobody. So this process takes all others to their next
 * agreement, and votes there that all should abort. If that fails, it dies of a signal, which they do notice. */
void ulfm_abort(MPI_Comm comm)
{
  if (ulfm_missing())
    MPI_Abort(comm, 1);
  MPI_Request request = MPI_REQUEST_NULL;
  int flag = 0, done = 0;
  MPIX_Comm_revoke(comm);
  const bool voting = MPIX_Comm_iagree(comm, &flag, &request) == MPI_SUCCESS;
  for (const double end = MPI_Wtime() + last_vote_seconds; voting && !done && MPI_Wtime() < end; nanosleep(&nap, NULL))
    MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
  if (done)
    MPI_Abort(comm, 1);
  abort();
}

#else

const char *ulfm_missing(void)
{
  return "surviving a dead process needs an MPI with ULFM, and this one has none: build libesr with Open MPI 5 or "
         "later, "
         "as in Debian 13, and start with mpirun --with-ft ulfm";
}

static bool is_death(MPI_Comm comm, int code)
{
  (void)comm;
  (void)code;
  return false;
}

void ulfm_abort(MPI_Comm comm)
{
  MPI_Abort(comm, 1);
  abort();
}

int ulfm_revoke(MPI_Comm comm)
{
  return MPI_Abort(comm, 1);
}

bool ulfm_is_revoked(MPI_Comm comm)
{
  (void)comm;
  return false;
}

void ulfm_revoke_on_death(MPI_Comm comm)
{
  MPI_Abort(comm, 1);
}

MPI_Comm ulfm_shrink(MPI_Comm comm)
{
  MPI_Abort(comm, 1);
  return MPI_COMM_NULL;
}

Vote ulfm_agree(MPI_Comm comm, bool yes, bool patient)
{
  (void)patient;
  MPI_Abort(comm, 1);
  return (Vote){yes, false};
}

#endif
