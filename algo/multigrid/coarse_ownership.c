#include "multigrid/coarse_ownership.h"

#include "multigrid/keyed_rows.h"

/* With fewer, a rank's messages take longer than its work. */
static const double fewest_rows = 128;

int32_t coarse_stride(double rows, int ranks, int32_t finer_stride)
{
  int32_t stride = finer_stride;
  for (int owners = 0; (owners = (ranks + stride - 1) / stride) > 1 && rows < fewest_rows * owners;)
    stride *= 2;
  return stride;
}

bool coarse_is_last(double rows, int ranks, int32_t stride)
{
  return stride >= ranks && rows < 2 * fewest_rows;
}

static EsrMessage message_of(int peer, int32_t *number)
{
  return (EsrMessage){.peer = peer, .data = number, .bytes = sizeof *number};
}

/* It hears how many rows each of the others has made, and tells each where they begin. */
static EsrStatus take_over(const Level *level, Pool *pool, CoarseRows *rows)
{
  const Rank *rank = &level->rank;
  int32_t *numbers = POOL_NEW(pool, int32_t, rows->stride / level->stride);
  EsrMessage *messages = POOL_NEW(pool, EsrMessage, rows->stride / level->stride);
  int count = 0;
  for (int peer = rank->id + level->stride; peer < rank->id + rows->stride && peer < rank->roster->ranks;
       peer += level->stride, count++)
    messages[count] = message_of(peer, &numbers[count]);
  ESR_TRY(rank_exchange(rank, NULL, 0, messages, count));
  for (int k = 0; k < count; k++) {
    const int32_t made = numbers[k];
    numbers[k] = rows->own;
    rows->own += made;
  }
  return rank_exchange(rank, messages, count, NULL, 0);
}

static EsrStatus hand_over(const Level *level, Pool *pool, CoarseRows *rows)
{
  const Rank *rank = &level->rank;
  const int owner = rank->id - rank->id % rows->stride, count = rank->id % level->stride == 0;
  int32_t *number = POOL_NEW(pool, int32_t, 1);
  *number = rows->own;
  EsrMessage *message = POOL_NEW(pool, EsrMessage, 1);
  *message = message_of(owner, number);
  ESR_TRY(rank_exchange(rank, message, count, NULL, 0));
  ESR_TRY(rank_exchange(rank, NULL, 0, message, count));
  rows->own = 0;
  rows->first_key = key_of(owner, *number);
  return ESR_OK;
}

EsrStatus coarse_rows_assign(const Level *level, int32_t made, Pool *pool, CoarseRows *rows)
{
  const Rank *rank = &level->rank;
  *rows = (CoarseRows){.total = made, .own = made, .first_key = key_of(rank->id, 0)};
  ESR_TRY(rank_reduce(rank, ESR_SUM, &rows->total, 1));
  rows->stride = coarse_stride(rows->total, rank->roster->ranks, level->stride);
  if (rows->stride == level->stride || rows->total == 0)
    return ESR_OK;
  return rank->id % rows->stride == 0 ? take_over(level, pool, rows) : hand_over(level, pool, rows);
}
