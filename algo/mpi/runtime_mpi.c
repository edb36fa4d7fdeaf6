#include "mpi/runtime_mpi.h"

#include "mpi/ulfm_calls.h"

#include <stdio.h>
#include <string.h>

static void out_of_memory(void *self)
{
  fputs("libesr: out of memory\n", stderr);
  ulfm_abort(((MpiRuntime *)self)->transport.comm);
}

static void exchange_start(void *self, const EsrMessage *sends, int send_count, const EsrMessage *receives,
                           int receive_count)
{
  transport_exchange_start(&((MpiRuntime *)self)->transport, sends, send_count, receives, receive_count);
}

static EsrStatus exchange_finish(void *self)
{
  return transport_exchange_finish(&((MpiRuntime *)self)->transport) ? ESR_OK : ESR_RANKS_LOST;
}

static EsrStatus post(void *self, const EsrMessage *sends, int send_count, const EsrMessage **received, int *count)
{
  return transport_post(&((MpiRuntime *)self)->transport, sends, send_count, received, count) ? ESR_OK : ESR_RANKS_LOST;
}

EsrStatus runtime_mpi_inject(MpiRuntime *mpi)
{
  EsrStatus status = ESR_OK;
  for (Injection *injection = mpi->injections; injection; injection = injection->next) {
    if (mpi->mark.phase == ESR_PHASE_FIRST_REDUCTION && injection->iteration >= 0 &&
        injection->iteration < mpi->mark.iteration + mpi->stride) {
      injection->iteration = -1;
      mpi->failures++;
      status = injection->rank == mpi->transport.rank || status == ESR_KILLED ? ESR_KILLED : ESR_RANKS_LOST;
    }
  }
  return status;
}

static EsrStatus reduce(void *self, EsrReduction reduction, double *values, int count)
{
  MpiRuntime *mpi = self;
  ESR_TRY(runtime_mpi_inject(mpi));
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, reduction == ESR_SUM ? MPI_SUM : MPI_MAX, mpi->current);
  return ESR_OK;
}

static EsrStatus sum_start(void *self, const double *values, int count)
{
  MpiRuntime *mpi = self;
  memcpy(mpi->sums, values, (size_t)count * sizeof *values);
  MPI_Iallreduce(MPI_IN_PLACE, mpi->sums, count, MPI_DOUBLE, MPI_SUM, mpi->transport.comm, &mpi->sum);
  return ESR_OK;
}

static EsrStatus sum_finish(void *self, double *sums, int count)
{
  MpiRuntime *mpi = self;
  MPI_Wait(&mpi->sum, MPI_STATUS_IGNORE);
  memcpy(sums, mpi->sums, (size_t)count * sizeof *sums);
  return runtime_mpi_inject(mpi);
}

static EsrStatus agree(void *self)
{
  MPI_Barrier(((MpiRuntime *)self)->transport.comm);
  return ESR_OK;
}

static EsrStatus rejoin(void *self)
{
  MpiRuntime *mpi = self;
  MPI_Comm_free(&mpi->current);
  mpi->current = mpi->transport.comm;
  return agree(mpi);
}

static EsrStatus split_lost(void *self)
{
  MpiRuntime *mpi = self;
  const bool lost = mpi->roster.is_lost[mpi->transport.rank];
  MPI_Comm_split(mpi->transport.comm, lost, mpi->transport.rank, &mpi->current);
  return lost ? ESR_OK : rejoin(mpi);
}

static EsrStatus repair(void *self, bool blank)
{
  MpiRuntime *mpi = self;
  MPI_Wait(&mpi->sum, MPI_STATUS_IGNORE);
  MPI_Allgather(&blank, 1, MPI_C_BOOL, mpi->roster.is_lost, 1, MPI_C_BOOL, mpi->transport.comm);
  if (!roster_index(&mpi->roster))
    out_of_memory(mpi);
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
  MpiRuntime *mpi = self;
  mpi->mark = mark;
  if (mpi->client && mpi->client->mark)
    mpi->client->mark(mpi->client->context, mark);
}

/* There is no storage: esr_solver_set() offers checkpoints in memory only. */
EsrRuntime runtime_mpi_interface(void)
{
  return (EsrRuntime){.exchange_start = exchange_start,
                      .exchange_finish = exchange_finish,
                      .post = post,
                      .reduce = reduce,
                      .sum_start = sum_start,
                      .sum_finish = sum_finish,
                      .agree = agree,
                      .split_lost = split_lost,
                      .rejoin = rejoin,
                      .repair = repair,
                      .work = ignore_work,
                      .hold = ignore_holding,
                      .mark = note_mark,
                      .out_of_memory = out_of_memory};
}

MPI_Comm runtime_mpi_duplicate(MPI_Comm comm)
{
  MPI_Comm duplicate = MPI_COMM_NULL;
  if (MPI_Comm_dup(comm, &duplicate) != MPI_SUCCESS)
    MPI_Abort(comm, 1);
  MPI_Comm_set_errhandler(duplicate, MPI_ERRORS_ARE_FATAL);
  return duplicate;
}

void runtime_mpi_open(MpiRuntime *mpi, MPI_Comm comm, int processes)
{
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  mpi->current = mpi->transport.comm = comm;
  mpi->sum = MPI_REQUEST_NULL;
  mpi->pool = pool_create(out_of_memory, mpi);
  mpi->transport = transport_make(mpi->pool, processes);
  transport_connect(&mpi->transport, comm, rank, processes);
  for (int k = 0; k < processes; k++)
    mpi->transport.address[k] = k;
  mpi->states = POOL_NEW(mpi->pool, ProcessState, processes);
  mpi->roster = (EsrRoster){processes, POOL_NEW(mpi->pool, int32_t, processes), POOL_NEW(mpi->pool, int32_t, processes),
                            .is_lost = POOL_NEW(mpi->pool, bool, processes)};
}

void runtime_mpi_close(MpiRuntime *mpi)
{
  if (mpi->transport.lent != MPI_COMM_NULL)
    MPI_Comm_free(&mpi->transport.lent);
  MPI_Comm_free(&mpi->transport.comm);
  pool_destroy(mpi->pool);
}

int runtime_mpi_gather_states(MpiRuntime *mpi, ProcessState state)
{
  mpi->client->fill_state(mpi->client->context, &state);
  MPI_Comm_size(mpi->transport.comm, &mpi->state_count);
  return MPI_Allgather(&state, sizeof state, MPI_BYTE, mpi->states, sizeof state, MPI_BYTE, mpi->transport.comm);
}

void runtime_mpi_fill_roster(MpiRuntime *mpi)
{
  EsrRoster *roster = &mpi->roster;
  roster->ranks = mpi->transport.ranks;
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++) {
    if (state->rank < 0 || state->rank >= roster->ranks)
      continue;
    roster->node[state->rank] = state->node;
    roster->domain[state->rank] = state->domain;
    roster->is_lost[state->rank] = state->stage == PROCESS_BLANK || roster->origin; /* all get new rows */
  }
  if (!roster_index(roster))
    out_of_memory(mpi);
}

EsrResult runtime_mpi_common_result(const MpiRuntime *mpi)
{
  EsrResult common = {.outcome = OUTCOME_STATE_LOST, .fault = {FAULT_NO_REPLACEMENT, 0}, .iterations = -1};
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++)
    if (state->stage == PROCESS_FINISHED && state->result.iterations > common.iterations)
      common = state->result;
  common.iterations += common.iterations < 0;
  return common;
}

bool runtime_mpi_solve(MpiRuntime *mpi, const Client *client, EsrResult *result)
{
  const EsrRuntime runtime = runtime_mpi_interface();
  const Rank rank = {&runtime, mpi, &mpi->roster, .id = mpi->transport.rank};
  mpi->client = client;
  mpi->failures = 0;
  runtime_mpi_gather_states(mpi, (ProcessState){.rank = rank.id});
  runtime_mpi_fill_roster(mpi);
  const bool accepted = client->accepts(client->context);
  for (bool replacement = false; accepted && !client->run(client->context, rank, replacement, result);)
    replacement = true;
  if (accepted) {
    runtime_mpi_gather_states(mpi, (ProcessState){rank.id, PROCESS_FINISHED, .result = *result});
    *result = runtime_mpi_common_result(mpi);
  }
  mpi->client = NULL;
  return accepted;
}
