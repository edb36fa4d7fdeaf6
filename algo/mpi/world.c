#include "mpi/world.h"

#include "mpi/ulfm.h"

#include <stdio.h>
#include <string.h>

static void out_of_memory(void *self)
{
  fputs("libesr: out of memory\n", stderr);
  ulfm_abort(((World *)self)->transport.comm);
}

static void exchange_start(void *self, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                           int receive_count)
{
  transport_exchange_start(&((World *)self)->transport, sends, send_count, receives, receive_count);
}

static EsrStatus exchange_finish(void *self)
{
  return transport_exchange_finish(&((World *)self)->transport) ? ESR_OK : ESR_RANKS_LOST;
}

static EsrStatus post(void *self, const EsrMessage *sends, int send_count, const EsrMessage **received, int *count)
{
  return transport_post(&((World *)self)->transport, sends, send_count, received, count) ? ESR_OK : ESR_RANKS_LOST;
}

EsrStatus world_inject(World *world)
{
  EsrStatus status = ESR_OK;
  for (Injection *injection = world->injections; injection; injection = injection->next) {
    if (world->mark.phase == ESR_PHASE_FIRST_REDUCTION && injection->iteration == world->mark.iteration) {
      injection->iteration = -1;
      world->failures++;
      status = injection->rank == world->transport.rank || status == ESR_KILLED ? ESR_KILLED : ESR_RANKS_LOST;
    }
  }
  return status;
}

static EsrStatus reduce(void *self, EsrReduction reduction, double *values, int count)
{
  World *world = self;
  ESR_TRY(world_inject(world));
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, reduction == ESR_SUM ? MPI_SUM : MPI_MAX, world->current);
  return ESR_OK;
}

static EsrStatus sum_start(void *self, const double *values, int count)
{
  World *world = self;
  memcpy(world->sums, values, (size_t)count * sizeof *values);
  MPI_Iallreduce(MPI_IN_PLACE, world->sums, count, MPI_DOUBLE, MPI_SUM, world->transport.comm, &world->sum);
  return ESR_OK;
}

static EsrStatus sum_finish(void *self, double *sums, int count)
{
  World *world = self;
  MPI_Wait(&world->sum, MPI_STATUS_IGNORE);
  memcpy(sums, world->sums, (size_t)count * sizeof *sums);
  return world_inject(world);
}

static EsrStatus agree(void *self)
{
  MPI_Barrier(((World *)self)->transport.comm);
  return ESR_OK;
}

static EsrStatus adjourn(void *self)
{
  World *world = self;
  MPI_Comm_free(&world->current);
  world->current = world->transport.comm;
  return agree(world);
}

static EsrStatus convene(void *self)
{
  World *world = self;
  const bool lost = world->roster.is_lost[world->transport.rank];
  MPI_Comm_split(world->transport.comm, lost, world->transport.rank, &world->current);
  return lost ? ESR_OK : adjourn(world);
}

static EsrStatus repair(void *self, bool blank)
{
  World *world = self;
  MPI_Wait(&world->sum, MPI_STATUS_IGNORE);
  MPI_Allgather(&blank, 1, MPI_C_BOOL, world->roster.is_lost, 1, MPI_C_BOOL, world->transport.comm);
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
  World *world = self;
  world->mark = mark;
  if (world->client && world->client->mark)
    world->client->mark(world->client->context, mark);
}

/* There is no storage: esr_solver_set() offers checkpoints in memory only. */
EsrRuntime world_runtime(void)
{
  return (EsrRuntime){.exchange_start = exchange_start,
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
}

MPI_Comm world_duplicate(MPI_Comm comm)
{
  MPI_Comm duplicate = MPI_COMM_NULL;
  if (MPI_Comm_dup(comm, &duplicate) != MPI_SUCCESS)
    MPI_Abort(comm, 1);
  MPI_Comm_set_errhandler(duplicate, MPI_ERRORS_ARE_FATAL);
  return duplicate;
}

void world_open(World *world, MPI_Comm comm, int processes)
{
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  world->current = world->transport.comm = comm;
  world->sum = MPI_REQUEST_NULL;
  world->pool = pool_create(out_of_memory, world);
  world->transport = transport_make(world->pool, processes);
  transport_connect(&world->transport, comm, rank, processes);
  for (int k = 0; k < processes; k++)
    world->transport.address[k] = k;
  world->states = POOL_NEW(world->pool, ProcessState, processes);
  world->roster =
      (EsrRoster){processes, POOL_NEW(world->pool, int32_t, processes), POOL_NEW(world->pool, int32_t, processes),
                  .is_lost = POOL_NEW(world->pool, bool, processes)};
}

void world_close(World *world)
{
  MPI_Comm_free(&world->transport.comm);
  pool_destroy(world->pool);
}

int world_gather_states(World *world, ProcessState state)
{
  world->client->fill_state(world->client->context, &state);
  MPI_Comm_size(world->transport.comm, &world->state_count);
  return MPI_Allgather(&state, sizeof state, MPI_BYTE, world->states, sizeof state, MPI_BYTE, world->transport.comm);
}

void world_fill_roster(World *world)
{
  EsrRoster *roster = &world->roster;
  roster->ranks = world->transport.ranks;
  for (const ProcessState *state = world->states; state < world->states + world->state_count; state++) {
    if (state->rank < 0 || state->rank >= roster->ranks)
      continue;
    roster->node[state->rank] = state->node;
    roster->domain[state->rank] = state->domain;
    roster->is_lost[state->rank] = state->stage == PROCESS_BLANK;
  }
  if (!roster_index(roster))
    out_of_memory(world);
}

EsrResult world_common_result(const World *world)
{
  EsrResult common = {.outcome = OUTCOME_STATE_LOST, .fault = {FAULT_NO_REPLACEMENT, 0}, .iterations = -1};
  for (const ProcessState *state = world->states; state < world->states + world->state_count; state++)
    if (state->stage == PROCESS_FINISHED && state->result.iterations > common.iterations)
      common = state->result;
  common.iterations += common.iterations < 0;
  return common;
}

bool world_solve(World *world, const Client *client, EsrResult *result)
{
  const EsrRuntime runtime = world_runtime();
  const Rank rank = {&runtime, world, &world->roster, .id = world->transport.rank};
  world->client = client;
  world->failures = 0;
  world_gather_states(world, (ProcessState){.rank = rank.id});
  world_fill_roster(world);
  const bool admitted = client->admit(client->context);
  for (bool replacement = false; admitted && !client->run(client->context, rank, replacement, result);)
    replacement = true;
  if (admitted) {
    world_gather_states(world, (ProcessState){rank.id, PROCESS_FINISHED, .result = *result});
    *result = world_common_result(world);
  }
  world->client = NULL;
  return admitted;
}
