/* Exchanges, posts and reductions as plain messages between ranks. Each returns false once a death has made any message
 * fail, which only a communicator that returns its errors can show. Other errors abort. */
#pragma once

#include "runtime/memory_pool.h"
#include "runtime/reduction_order.h"

#include <mpi.h>

/* A reduction under way. */
typedef struct {
  Team team;
  EsrReduction reduction;
  int count, tag, member, turns;
  Turn turn;
  double values[ESR_MAX_REDUCED], other[ESR_MAX_REDUCED];
  MPI_Request requests[2];
  bool open;
} Reduction;

typedef struct {
  MPI_Comm comm;
  MPI_Comm lent; /* to the caller's preconditioner, and revoked along with the first; or MPI_COMM_NULL */
  int rank, ranks;
  int *address; /* each rank's in the communicator */
  /* Called at the first failure, and must make all pending messages end. May be NULL where errors are fatal. */
  int (*revoke)(MPI_Comm comm);
  bool broken;
  MPI_Request *requests; /* with room for a send to each rank and a receive from each */
  int request_count, posts;
  Reduction blocking, sum;
  Pool *pool, *inbox;
} Transport;

/* For up to so many ranks. */
Transport transport_make(Pool *pool, int processes);
/* Ends all that is under way, so that its buffers can go. */
void transport_break(Transport *transport);
/* Begins anew on another communicator. The caller sets the addresses. */
void transport_connect(Transport *transport, MPI_Comm comm, int rank, int ranks);

/* As in runtime.h. */
void transport_exchange_start(Transport *transport, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                              int receive_count);
bool transport_exchange_finish(Transport *transport);
bool transport_post(Transport *transport, const EsrMessage *sends, int send_count, const EsrMessage **received,
                    int *count);
/* In the simulator's order, and so with its bits. */
bool transport_reduce(Transport *transport, Team team, EsrReduction reduction, double *values, int count);
bool transport_sum_start(Transport *transport, const double *values, int count);
bool transport_sum_finish(Transport *transport, double *sums, int count);
