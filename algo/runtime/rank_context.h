/* One rank's view of the machine and of the problem. */
#pragma once

#include "runtime/input.h"
#include "runtime/memory_pool.h"
#include "runtime/result.h"
#include "runtime/runtime.h"
#include "runtime/settings.h"

/* Ranks that count as lost in the place of the roster's. They do not split off. */
typedef struct LostSet {
  bool (*has)(const struct LostSet *set, int id);
} LostSet;

struct Rank {
  const EsrRuntime *runtime;
  void *self; /* the runtime's first argument */
  const EsrRoster *roster;
  const EsrInput *input;
  const EsrSettings *settings;
  int id;
  /* Filled in by rank_locate(). */
  int32_t first_row, rows;
  int64_t size; /* the rows whose work it does: in a skeleton, all that its own stand for */
  /* And by job_run(). */
  Pool *pool;
  double peak_bytes; /* of that pool, at the calls of rank_note_peak() */
  Fault fault;
  const LostSet *lost; /* usually NULL */
};

static inline bool rank_peer_is_lost(const Rank *rank, int peer)
{
  return rank->lost ? rank->lost->has(rank->lost, peer) : rank->roster->is_lost[peer];
}

static inline bool rank_is_lost(const Rank *rank)
{
  return rank_peer_is_lost(rank, rank->id);
}

/* How many rows one of its own stands for. */
static inline int64_t rank_weight(const Rank *rank, int32_t row)
{
  return rank->input->weights ? rank->input->weights[rank->first_row + row] : 1;
}

static inline void rank_charge_work(const Rank *rank, EsrWork work)
{
  rank->runtime->work(rank->self, work, false);
}

static inline void rank_charge(const Rank *rank, double flops, double memory_bytes)
{
  rank_charge_work(rank, (EsrWork){.flops = flops, .memory_bytes = memory_bytes});
}

static inline void rank_charge_redundant(const Rank *rank, double memory_bytes, double storage_bytes)
{
  rank->runtime->work(rank->self, (EsrWork){.memory_bytes = memory_bytes, .storage_bytes = storage_bytes}, true);
}

static inline void rank_mark(const Rank *rank, EsrPhase phase, int32_t iteration)
{
  rank->runtime->mark(rank->self, (EsrMark){phase, iteration, 0});
}

static inline EsrStatus rank_reduce(const Rank *rank, EsrReduction reduction, double *values, int count)
{
  return rank->runtime->reduce(rank->self, reduction, values, count);
}

static inline EsrStatus rank_exchange(const Rank *rank, const EsrMessage *sends, int send_count,
                                      const EsrMessage *receives, int receive_count)
{
  rank->runtime->exchange_start(rank->self, sends, send_count, receives, receive_count);
  return rank->runtime->exchange_finish(rank->self);
}

void rank_locate(Rank *rank);
int rank_owner(const Rank *rank, int32_t row);
/* Room for `count` elements of vectors, which stand for `counted`. In a skeleton they must stay zero. */
double *rank_doubles(const Rank *rank, Pool *pool, int64_t count, int64_t counted);
/* Charges a lost rank for reading static data, at the same time as the other lost ranks. */
void rank_charge_reload(const Rank *rank, double bytes);

/* Call before much memory is freed. */
void rank_note_peak(Rank *rank);

/* Keeps the first fault. */
void rank_fail(Rank *rank, FaultKind kind, int32_t row);
/* Collective: gives all ranks the gravest fault that any has. */
EsrStatus rank_share_fault(Rank *rank);
