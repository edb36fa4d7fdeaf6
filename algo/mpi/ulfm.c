#include "mpi/ulfm.h"

#include <stdlib.h>
#include <time.h>

#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

#if defined(OMPI_HAVE_MPI_EXT_FTMPI) && OMPI_HAVE_MPI_EXT_FTMPI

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

int ulfm_revoke(MPI_Comm comm)
{
  return MPIX_Comm_revoke(comm);
}

MPI_Comm ulfm_shrink(MPI_Comm comm)
{
  MPI_Comm living = MPI_COMM_NULL;
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(comm, &handler);
  MPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
  if (MPIX_Comm_shrink(comm, &living) != MPI_SUCCESS)
    MPI_Abort(comm, 1);
  MPI_Comm_set_errhandler(comm, handler);
  MPI_Errhandler_free(&handler);
  MPI_Comm_set_errhandler(living, MPI_ERRORS_RETURN);
  return living;
}

Vote ulfm_agree(MPI_Comm comm, bool yes, bool patient)
{
  static const struct timespec nap = {0, 500000};
  MPI_Request request = MPI_REQUEST_NULL;
  int flag = yes, done = 0, code = MPIX_Comm_iagree(comm, &flag, &request);
  while (code == MPI_SUCCESS && !done) {
    code = MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (patient && !done)
      nanosleep(&nap, NULL);
  }
  return (Vote){flag != 0, code == MPI_SUCCESS};
}

#else

const char *ulfm_missing(void)
{
  return "surviving a dead process needs an MPI with ULFM, and this one has none: build libesr with Open MPI 5 or "
         "later, "
         "as in Debian 13, and start with mpirun --with-ft ulfm";
}

int ulfm_revoke(MPI_Comm comm)
{
  return MPI_Abort(comm, 1);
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
