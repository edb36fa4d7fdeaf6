/* The runtime interface on real MPI processes. Failures are injected, since few MPI libraries have ULFM yet: a victim
 * frees all that it holds, and starts again as its own replacement. */
#pragma once

#include "runtime/pool.h"
#include "runtime/runtime.h"

#include <mpi.h>

typedef struct Injection {
  struct Injection *next;
  int32_t iteration; /* -1 once it has struck */
  int rank;
} Injection;

typedef struct {
  MPI_Comm everyone, current; /* they differ while the lost ranks are convened */
  int rank;
  EsrRoster roster;
  Injection *injections;
  EsrMark mark;
  int posts, failures;
  MPI_Request *requests; /* of the open exchange, with room for all peers */
  int request_count;
  MPI_Request sum;
  double sums[ESR_MAX_REDUCED];
  Pool *pool, *inbox;
} World;

extern const EsrRuntime world_runtime;

/* Both are collective. The world must be all zero at first, and works on a duplicate of the communicator. */
void world_open(World *world, MPI_Comm comm);
void world_close(World *world);
