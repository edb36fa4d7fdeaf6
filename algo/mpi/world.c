#include "mpi/world.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Consecutive posts differ in their tags, since one rank may be in the next while another still listens. */
enum { TAG_EXCHANGE, TAG_POST };

static void out_of_memory(void *self)
{
  fputs("libesr: out of memory\n", stderr);
  MPI_Abort(((World *)self)->everyone, 1);
}

static void exchange_start(void *self, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                           int receive_count)
{
  World *world = self;
  world->request_count = 0;
  for (int k = 0; k < receive_count; k++)
    MPI_Irecv(receives[k].data, (int)receives[k].bytes, MPI_BYTE, receives[k].peer, TAG_EXCHANGE, world->everyone,
              &world->requests[world->request_count++]);
  for (int k = 0; k < send_count; k++) {
    message_pack(&sends[k], true, sends[k].data);
    MPI_Isend(sends[k].data, (int)sends[k].bytes, MPI_BYTE, sends[k].peer, TAG_EXCHANGE, world->everyone,
              &world->requests[world->request_count++]);
  }
}

static EsrStatus exchange_finish(void *self)
{
  World *world = self;
  MPI_Waitall(world->request_count, world->requests, MPI_STATUSES_IGNORE);
  return ESR_OK;
}

typedef struct Arrival {
  struct Arrival *next;
  EsrMessage message;
} Arrival;

/* Receives one waiting message, if there is any, into its place in the sorted list. */
static int receive_any(const World *world, int tag, Arrival **list)
{
  MPI_Status status;
  int waiting = 0, bytes = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, tag, world->everyone, &waiting, &status);
  if (!waiting)
    return 0;
  MPI_Get_count(&status, MPI_BYTE, &bytes);
  while (*list && (*list)->message.peer < status.MPI_SOURCE)
    list = &(*list)->next;
  Arrival *arrival = POOL_NEW(world->inbox, Arrival, 1);
  *arrival = (Arrival){
      *list, {.peer = status.MPI_SOURCE, .data = POOL_NEW(world->inbox, char, bytes), .bytes = (size_t)bytes}};
  *list = arrival;
  MPI_Recv(arrival->message.data, bytes, MPI_BYTE, status.MPI_SOURCE, tag, world->everyone, MPI_STATUS_IGNORE);
  return 1;
}

/* Hoefler, Siebert and Lumsdaine's NBX: listen until a barrier shows that all synchronous sends are done. */
static EsrStatus post(void *self, const EsrMessage *sends, int send_count, const EsrMessage **received, int *count)
{
  World *world = self;
  const int tag = TAG_POST + world->posts++ % 2;
  pool_destroy(world->inbox);
  world->inbox = pool_child(world->pool);
  MPI_Request *requests = POOL_NEW(world->inbox, MPI_Request, send_count + 1), *barrier = &requests[send_count];
  for (int k = 0; k < send_count; k++)
    MPI_Issend(sends[k].data, (int)sends[k].bytes, MPI_BYTE, sends[k].peer, tag, world->everyone, &requests[k]);
  Arrival *list = NULL;
  *count = 0;
  for (int sent = 0, done = 0; !done;) {
    *count += receive_any(world, tag, &list);
    if (sent) {
      MPI_Test(barrier, &done, MPI_STATUS_IGNORE);
    } else {
      MPI_Testall(send_count, requests, &sent, MPI_STATUSES_IGNORE);
      if (sent)
        MPI_Ibarrier(world->everyone, barrier);
    }
  }
  EsrMessage *messages = POOL_NEW(world->inbox, EsrMessage, *count);
  for (*received = messages; list; list = list->next)
    *messages++ = list->message;
  return ESR_OK;
}

static EsrStatus inject(World *world)
{
  EsrStatus status = ESR_OK;
  for (Injection *injection = world->injections; injection; injection = injection->next) {
    if (world->mark.phase == ESR_PHASE_FIRST_REDUCTION && injection->iteration == world->mark.iteration) {
      injection->iteration = -1;
      world->failures++;
      status = injection->rank == world->rank || status == ESR_KILLED ? ESR_KILLED : ESR_RANKS_LOST;
    }
  }
  return status;
}

static EsrStatus reduce(void *self, EsrReduction reduction, double *values, int count)
{
  World *world = self;
  ESR_TRY(inject(world));
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, reduction == ESR_SUM ? MPI_SUM : MPI_MAX, world->current);
  return ESR_OK;
}

static EsrStatus sum_start(void *self, const double *values, int count)
{
  World *world = self;
  memcpy(world->sums, values, (size_t)count * sizeof *values);
  MPI_Iallreduce(MPI_IN_PLACE, world->sums, count, MPI_DOUBLE, MPI_SUM, world->everyone, &world->sum);
  return ESR_OK;
}

static EsrStatus sum_finish(void *self, double *sums, int count)
{
  World *world = self;
  MPI_Wait(&world->sum, MPI_STATUS_IGNORE);
  memcpy(sums, world->sums, (size_t)count * sizeof *sums);
  return inject(world);
}

static EsrStatus agree(void *self)
{
  MPI_Barrier(((World *)self)->everyone);
  return ESR_OK;
}

static EsrStatus adjourn(void *self)
{
  World *world = self;
  MPI_Comm_free(&world->current);
  world->current = world->everyone;
  return agree(world);
}

static EsrStatus convene(void *self)
{
  World *world = self;
  const bool lost = world->roster.is_lost[world->rank];
  MPI_Comm_split(world->everyone, lost, world->rank, &world->current);
  return lost ? ESR_OK : adjourn(world);
}

static EsrStatus repair(void *self, bool blank)
{
  World *world = self;
  MPI_Wait(&world->sum, MPI_STATUS_IGNORE);
  MPI_Allgather(&blank, 1, MPI_C_BOOL, world->roster.is_lost, 1, MPI_C_BOOL, world->everyone);
  if (!roster_index(&world->roster))
    out_of_memory(world);
  return ESR_OK;
}

static void ignore_work(void *self, EsrWork work, bool redundant)
{
  (void)self;
  (void)work;
  (void)redundant;
}

static void ignore_holding(void *self, double bytes, bool redundant)
{
  (void)self;
  (void)bytes;
  (void)redundant;
}

static void note_mark(void *self, EsrMark mark)
{
  ((World *)self)->mark = mark;
}

/* There is no storage: esr_solver_set() offers checkpoints in memory only. */
const EsrRuntime world_runtime = {.exchange_start = exchange_start,
                                  .exchange_finish = exchange_finish,
                                  .post = post,
                                  .reduce = reduce,
                                  .sum_start = sum_start,
                                  .sum_finish = sum_finish,
                                  .agree = agree,
                                  .convene = convene,
                                  .adjourn = adjourn,
                                  .repair = repair,
                                  .work = ignore_work,
                                  .hold = ignore_holding,
                                  .mark = note_mark,
                                  .out_of_memory = out_of_memory};

void world_open(World *world, MPI_Comm comm)
{
  MPI_Comm_dup(comm, &world->everyone);
  MPI_Comm_rank(comm, &world->rank);
  MPI_Comm_size(comm, &world->roster.ranks);
  world->current = world->everyone;
  world->pool = pool_create(out_of_memory, world);
  world->sum = MPI_REQUEST_NULL;
  world->requests = POOL_NEW(world->pool, MPI_Request, 2 * world->roster.ranks);
  world->roster.node = POOL_NEW(world->pool, int32_t, world->roster.ranks);
  world->roster.domain = POOL_NEW(world->pool, int32_t, world->roster.ranks);
  world->roster.is_lost = POOL_NEW(world->pool, bool, world->roster.ranks);
}

void world_close(World *world)
{
  MPI_Comm_free(&world->everyone);
  pool_destroy(world->pool);
}
