#include "real_mpi/processes.h"

#include "base/progress_bar.h"

#include <stdio.h>
#include <string.h>

enum { NAP_US = 2000, FORWARDING_US = 100000 };

static MPI_Comm everyone;

void processes_start(void)
{
  MPI_Init(NULL, NULL);
  everyone = MPI_COMM_WORLD;
  setvbuf(stderr, NULL, _IOFBF, BUFSIZ);
  progress_disable();
}

MPI_Comm processes_all(void)
{
  return everyone;
}

void processes_go_on(MPI_Comm survivors)
{
  everyone = survivors;
}

int process_index(MPI_Comm comm)
{
  int index = 0;
  MPI_Comm_rank(comm, &index);
  return index;
}

int process_count(MPI_Comm comm)
{
  int count = 0;
  MPI_Comm_size(comm, &count);
  return count;
}

void processes_rest(MPI_Comm comm)
{
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(comm, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;)
    g_usleep(NAP_US);
}

/* Open MPI 5's mpirun mixes up two streams that are written at once, and can hang if, after a death, all processes fail
 * at once. So complaints follow the result at a distance, and only the first process fails, once the others are gone.
 */
ExitStatus processes_end(ExitStatus status)
{
  const bool first = process_index(everyone) == 0;
  if (first)
    g_usleep(FORWARDING_US);
  fflush(stderr);
  processes_rest(everyone);
  MPI_Finalize();
  if (first)
    g_usleep(FORWARDING_US);
  return first ? status : EXIT_OK;
}

bool processes_agree(bool succeeded, GError **error)
{
  int first = succeeded ? INT_MAX : process_index(everyone);
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, everyone);
  if (first == INT_MAX)
    return true;
  struct {
    ExitStatus status;
    char message[2000];
  } cause = {0};
  if (*error) {
    cause.status = error_status(*error);
    g_strlcpy(cause.message, (*error)->message, sizeof cause.message);
  }
  MPI_Bcast(&cause, sizeof cause, MPI_BYTE, first, everyone);
  g_clear_error(error);
  if (first == 0)
    error_set(error, cause.status, "%s", cause.message);
  else
    error_set(error, cause.status, "on process %d: %s", first, cause.message);
  return false;
}
