/* All living processes share one communicator. Each is in one of these states:
 *
 *     WORK      It runs a rank: its set-up, the solve or a recovery. An idle spare only votes yes.
 *     AGREE     MPIX_Comm_agree, on whether all is well.
 *     REGROUP   It shrinks the communicator, gives vacant ranks to spares, gathers the ProcessState of all
 *               processes, and agrees that this succeeded. Under rebalancing, it numbers the living ranks anew instead.
 *     DONE      The solve returns, with the same result everywhere.
 *
 * A solve begins in REGROUP. The transitions are:
 *
 *     WORK    -> AGREE     at the solver's own agreements, voting yes;
 *                          after a failed message, voting no, once it has revoked the communicator for all others;
 *                          at the end of the solve, voting no.
 *     AGREE   -> WORK      if all voted yes and no rank has died.
 *     AGREE   -> REGROUP   otherwise.
 *     REGROUP -> REGROUP   if a process dies meanwhile.
 *     REGROUP -> WORK or DONE, by decide(), which sees the same states on all processes:
 *
 *       NEXT_START     No set-up has been agreed yet: all ranks set up from the beginning.
 *       NEXT_RECOVER   Every rank has a process again: the replacements, if any, join the recovery.
 *       NEXT_GIVE_UP   A rank stays vacant: the others end with their state lost, and regroup once more.
 *       NEXT_REFUSE    The input does not pass its check: likewise.
 *       NEXT_AGAIN     A rank died with its rows of x after others had finished: all drop their state, and regroup.
 *       NEXT_END       All ranks have finished, given up or died: DONE. */
#include "mpi/runtime_ulfm.h"

#include "mpi/ulfm_calls.h"

#include <limits.h>

enum { IDLE = -1 };

static int own_rank(const UlfmRuntime *s)
{
  return s->rank_of[s->process];
}

static bool is_vacant(const UlfmRuntime *s, int rank)
{
  return s->index[s->holder[rank]] == MPI_UNDEFINED;
}

/* Takes the communicator of the living. Returns whether all ranks are among them. */
static bool connect_to(UlfmRuntime *s, MPI_Comm living)
{
  Transport *transport = &s->mpi.transport;
  MPI_Group group = MPI_GROUP_NULL;
  MPI_Comm_group(living, &group);
  for (int process = 0; process < s->processes; process++)
    MPI_Group_translate_ranks(s->original, 1, &process, group, &s->index[process]);
  MPI_Group_free(&group);
  transport_connect(transport, living, own_rank(s), s->ranks);
  bool whole = true;
  for (int rank = 0; rank < s->ranks; rank++) {
    transport->address[rank] = s->index[s->holder[rank]];
    whole &= !is_vacant(s, rank);
  }
  return whole;
}

static bool shrink(UlfmRuntime *s)
{
  MPI_Comm old = s->mpi.transport.comm;
  const bool whole = connect_to(s, ulfm_shrink(old));
  MPI_Comm_free(&old);
  return whole;
}

/* The lowest vacant rank goes to the first idle spare. Returns whether none stays vacant. */
static bool fill_vacancies(UlfmRuntime *s)
{
  Transport *transport = &s->mpi.transport;
  for (int rank = 0, spare = 0; rank < s->ranks; rank++) {
    if (!is_vacant(s, rank))
      continue;
    s->mpi.failures += s->rank_of[s->holder[rank]] == rank;
    s->rank_of[s->holder[rank]] = IDLE;
    s->mpi.injections = NULL; /* a spare would not know which have struck */
    while (spare < s->processes && (s->rank_of[spare] != IDLE || s->index[spare] == MPI_UNDEFINED))
      spare++;
    if (spare < s->processes && s->mpi.failures <= s->most_replacements) {
      s->rank_of[s->holder[rank] = spare] = rank;
      transport->address[rank] = s->index[spare];
    }
  }
  transport->rank = own_rank(s);
  for (int rank = 0; rank < s->ranks; rank++)
    if (is_vacant(s, rank))
      return false;
  return true;
}

/* The ranks that are left keep their order. */
static void close_vacancies(UlfmRuntime *s)
{
  int ranks = 0;
  for (int rank = 0; rank < s->ranks; rank++) {
    const int process = s->holder[rank];
    const bool vacant = is_vacant(s, rank);
    s->mpi.failures += vacant && s->rank_of[process] == rank;
    s->rank_of[process] = vacant ? IDLE : ranks;
    if (!vacant)
      s->holder[ranks++] = process;
  }
  s->ranks = ranks;
  connect_to(s, s->mpi.transport.comm);
}

/* One that only idle spares have died for goes on without them. */
static bool hold_agreement(UlfmRuntime *s, bool yes)
{
  if (s->refused)
    return false;
  Transport *transport = &s->mpi.transport;
  const Vote vote = ulfm_agree(transport->comm, yes && !transport->broken, own_rank(s) == IDLE);
  s->refused = !vote.yes || (!vote.whole && !shrink(s));
  if (s->refused) {
    s->detected_at = MPI_Wtime();
    transport_break(transport);
  } else {
    s->agreed_at = MPI_Wtime();
    s->started_at = s->started ? s->started_at : s->agreed_at;
    s->started = true;
  }
  return !s->refused;
}

static bool any_rank_is(const MpiRuntime *mpi, bool finished)
{
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++)
    if (state->rank != IDLE && (state->stage == PROCESS_FINISHED) == finished)
      return true;
  return false;
}

static bool workers_are_wanted(const MpiRuntime *mpi)
{
  for (const ProcessState *state = mpi->states; state < mpi->states + mpi->state_count; state++)
    if (state->wants_workers)
      return true;
  return any_rank_is(mpi, true);
}

static void free_workers(UlfmRuntime *s)
{
  if (s->workers != MPI_COMM_NULL)
    MPI_Comm_free(&s->workers);
}

/* An x that has lost rows after the end is computed again. */
static Next decide(UlfmRuntime *s, bool whole)
{
  MpiRuntime *mpi = &s->mpi;
  if (any_rank_is(mpi, true)) {
    if (runtime_mpi_common_result(mpi).outcome == OUTCOME_STATE_LOST || (whole && !any_rank_is(mpi, false)))
      return NEXT_END;
    s->started = false;
    return NEXT_AGAIN;
  }
  if (!whole && !mpi->client->renumber)
    return any_rank_is(mpi, false) ? NEXT_GIVE_UP : NEXT_END;
  mpi->roster.origin = mpi->client->renumber ? s->holder : NULL;
  runtime_mpi_fill_roster(mpi);
  if (!mpi->client->accepts(mpi->client->context))
    return NEXT_REFUSE;
  return s->started ? NEXT_RECOVER : NEXT_START;
}

/* The caller's communicator is made here too, since it may be the last exchange of states. One that only some have got
 * cannot be freed, for that is collective. */
static bool gather_states(UlfmRuntime *s, ProcessState state)
{
  MpiRuntime *mpi = &s->mpi;
  state.rank = own_rank(s);
  MPI_Comm workers = MPI_COMM_NULL;
  bool fine = ulfm_check(mpi->transport.comm, runtime_mpi_gather_states(mpi, state));
  if (fine && workers_are_wanted(mpi))
    fine = ulfm_check(mpi->transport.comm, MPI_Comm_split(mpi->transport.comm, state.rank == IDLE ? MPI_UNDEFINED : 0,
                                                          state.rank, &workers));
  if (!fine)
    transport_break(&mpi->transport);
  const Vote vote = ulfm_agree(mpi->transport.comm, fine, false);
  s->workers = vote.yes && vote.whole ? workers : MPI_COMM_NULL;
  return vote.yes && vote.whole;
}

/* After a failed agreement, until all living processes know what comes next. */
static void regroup(UlfmRuntime *s, ProcessState state)
{
  const int ranks = s->ranks;
  bool whole = false;
  free_workers(s);
  do {
    shrink(s);
    if (s->mpi.client->renumber)
      close_vacancies(s);
    whole = fill_vacancies(s) && s->ranks == ranks;
  } while (!gather_states(s, state));
  s->refused = false;
  s->repairs += s->started;
  s->repaired_at = MPI_Wtime();
  s->next = decide(s, whole);
}

/* During the set-up, no rank holds anything that a recovery could use. */
static EsrStatus status_of(const UlfmRuntime *s, bool fine)
{
  return fine ? ESR_OK : (s->started ? ESR_RANKS_LOST : ESR_KILLED);
}

EsrStatus runtime_ulfm_interrupt(UlfmRuntime *s)
{
  transport_break(&s->mpi.transport);
  return status_of(s, false);
}

MPI_Comm runtime_ulfm_take_workers(UlfmRuntime *s)
{
  MPI_Comm workers = s->workers;
  s->workers = MPI_COMM_NULL;
  ulfm_revoke_on_death(workers);
  return workers;
}

static EsrStatus exchange_finish(void *self)
{
  return status_of(self, transport_exchange_finish(&((UlfmRuntime *)self)->mpi.transport));
}

static EsrStatus post(void *self, const EsrMessage *sends, int send_count, const EsrMessage **received, int *count)
{
  return status_of(self, transport_post(&((UlfmRuntime *)self)->mpi.transport, sends, send_count, received, count));
}

/* An injected failure strikes all ranks after the same call, so nothing is revoked for it. */
static EsrStatus reduce(void *self, EsrReduction reduction, double *values, int count)
{
  UlfmRuntime *s = self;
  const Team team = s->team_size > 0 ? team_of(s->team, s->team_size, 1) : team_of(NULL, s->ranks, 1);
  ESR_TRY(status_of(s, transport_reduce(&s->mpi.transport, team, reduction, values, count)));
  return runtime_mpi_inject(&s->mpi);
}

static EsrStatus sum_start(void *self, const double *values, int count)
{
  return status_of(self, transport_sum_start(&((UlfmRuntime *)self)->mpi.transport, values, count));
}

static EsrStatus sum_finish(void *self, double *sums, int count)
{
  UlfmRuntime *s = self;
  ESR_TRY(status_of(s, transport_sum_finish(&s->mpi.transport, sums, count)));
  return runtime_mpi_inject(&s->mpi);
}

static EsrStatus agree(void *self)
{
  return status_of(self, hold_agreement(self, true));
}

void runtime_ulfm_barrier(UlfmRuntime *s)
{
  hold_agreement(s, true);
}

static EsrStatus rejoin(void *self)
{
  UlfmRuntime *s = self;
  s->team_size = 0;
  return reduce(s, ESR_SUM, NULL, 0);
}

static EsrStatus split_lost(void *self)
{
  UlfmRuntime *s = self;
  const bool *is_lost = s->mpi.roster.is_lost;
  for (int32_t rank = 0; rank < s->ranks; rank++)
    if (is_lost[rank])
      s->team[s->team_size++] = rank;
  return is_lost[own_rank(s)] ? ESR_OK : rejoin(s);
}

static EsrStatus repair(void *self, bool blank)
{
  UlfmRuntime *s = self;
  s->team_size = 0;
  if (!s->repaired) {
    hold_agreement(s, false);
    regroup(s, (ProcessState){.stage = blank ? PROCESS_BLANK : PROCESS_HOLDING});
  }
  s->repaired = false;
  return s->next == NEXT_RECOVER ? ESR_OK : ESR_NO_REPLACEMENT;
}

static double *renumber(void *self, Rank *rank)
{
  const UlfmRuntime *s = self;
  rank->id = own_rank(s);
  return s->mpi.client->renumber(s->mpi.client->context, rank);
}

static EsrRuntime runtime_ulfm_interface(void)
{
  EsrRuntime runtime = runtime_mpi_interface();
  runtime.exchange_finish = exchange_finish;
  runtime.post = post;
  runtime.reduce = reduce;
  runtime.sum_start = sum_start;
  runtime.sum_finish = sum_finish;
  runtime.agree = agree;
  runtime.split_lost = split_lost;
  runtime.rejoin = rejoin;
  runtime.repair = repair;
  runtime.renumber = renumber;
  return runtime;
}

/* What this process does from one regrouping that it comes out of until the next that it has to call. */
static ProcessState take_part(UlfmRuntime *s)
{
  const Client *client = s->mpi.client;
  const EsrRuntime runtime = runtime_ulfm_interface();
  const Rank rank = {&runtime, s, &s->mpi.roster, .id = own_rank(s)};
  ProcessState state = {.stage = s->next == NEXT_AGAIN ? PROCESS_BLANK : PROCESS_FINISHED,
                        .result = {.outcome = OUTCOME_STATE_LOST, .fault = {FAULT_NO_REPLACEMENT, 0}}};
  if (rank.id == IDLE) {
    while (hold_agreement(s, true))
      continue;
    return (ProcessState){.stage = PROCESS_BLANK};
  }
  s->repaired = s->next == NEXT_RECOVER;
  for (bool replacement = s->repaired; s->next <= NEXT_RECOVER; replacement = true) {
    if (client->run(client->context, rank, replacement, &state.result))
      break;
    if (!s->started) {
      state.stage = PROCESS_BLANK;
      break;
    }
  }
  hold_agreement(s, false);
  return state;
}

bool runtime_ulfm_solve(UlfmRuntime *s, const Client *client, EsrResult *result)
{
  MpiRuntime *mpi = &s->mpi;
  mpi->client = client;
  mpi->failures = s->repairs = 0;
  s->started = false;
  bool accepted = true;
  for (regroup(s, (ProcessState){.stage = PROCESS_BLANK}); s->next != NEXT_END;) {
    const ProcessState state = take_part(s);
    accepted &= s->next != NEXT_REFUSE;
    regroup(s, state);
  }
  *result = runtime_mpi_common_result(mpi);
  mpi->client = NULL;
  return accepted;
}

void runtime_ulfm_open(UlfmRuntime *s, MPI_Comm comm)
{
  MPI_Comm_group(comm, &s->original);
  MPI_Comm_rank(comm, &s->process);
  MPI_Comm_size(comm, &s->processes);
  runtime_mpi_open(&s->mpi, ulfm_shrink(comm), s->processes);
  Pool *pool = s->mpi.pool;
  s->mpi.transport.revoke = ulfm_revoke;
  s->index = POOL_NEW(pool, int, s->processes);
  s->rank_of = POOL_NEW(pool, int, s->processes);
  s->holder = POOL_NEW(pool, int32_t, s->processes);
  s->team = POOL_NEW(pool, int32_t, s->processes);
  s->most_replacements = INT_MAX;
  s->workers = MPI_COMM_NULL;
  runtime_ulfm_name_spares(s, POOL_NEW(pool, bool, s->processes));
}

void runtime_ulfm_name_spares(UlfmRuntime *s, const bool *is_spare)
{
  s->ranks = 0;
  for (int process = 0; process < s->processes; process++) {
    s->rank_of[process] = is_spare[process] ? IDLE : s->ranks;
    if (!is_spare[process])
      s->holder[s->ranks++] = process;
  }
  connect_to(s, s->mpi.transport.comm);
}

void runtime_ulfm_close(UlfmRuntime *s)
{
  free_workers(s);
  MPI_Group_free(&s->original);
  runtime_mpi_close(&s->mpi);
}
