#include "multigrid/distributed_product.h"

#include "linalg/csr_algebra.h"

/* One message for each channel that has anything to carry. Its rows have `size` bytes for each unit from start[i] up
 * to start[i + 1], or one unit each without those. */
static int list_messages(Channels channels, const int32_t *start, void *data, size_t size, EsrMessage *messages)
{
  int count = 0;
  for (int32_t c = 0, row = 0; c < channels.count; row += channels.channel[c++].count) {
    const int32_t end = row + channels.channel[c].count;
    const size_t first = (size_t)(start ? start[row] : row), units = (size_t)(start ? start[end] : end) - first;
    if (units > 0)
      messages[count++] =
          (EsrMessage){.peer = channels.channel[c].peer, .data = (char *)data + first * size, .bytes = units * size};
  }
  return count;
}

static KeyedRows pack(const Rank *rank, Pool *pool, const LocalRows *from, const int32_t *chosen, int32_t count)
{
  int64_t entries = 0;
  for (int32_t i = 0; i < count; i++)
    entries += from->a.start[chosen[i] + 1] - from->a.start[chosen[i]];
  if (entries > INT32_MAX)
    pool_exhausted(pool);
  const KeyedRows rows = {count, POOL_NEW(pool, int32_t, count + 1), POOL_NEW(pool, KeyedEntry, entries)};
  for (int32_t i = 0, stored = 0; i < count; i++) {
    for (int32_t k = from->a.start[chosen[i]]; k < from->a.start[chosen[i] + 1]; k++)
      rows.entry[stored++] = (KeyedEntry){local_rows_key(rank, from, from->a.column[k]), from->a.value[k]};
    rows.start[i + 1] = stored;
  }
  rank_charge(rank, 0, (double)entries * (ENTRY_BYTES + sizeof(KeyedEntry)));
  return rows;
}

/* The rows lie in the order of their channels. Their lengths go first, and then their entries. */
static EsrStatus exchange(const Rank *rank, Pool *pool, Channels sends, KeyedRows out, Channels receives, KeyedRows *in)
{
  EsrMessage *sent = POOL_NEW(pool, EsrMessage, sends.count), *awaited = POOL_NEW(pool, EsrMessage, receives.count);
  int32_t *lengths = POOL_NEW(pool, int32_t, out.rows);
  for (int32_t i = 0; i < out.rows; i++)
    lengths[i] = out.start[i + 1] - out.start[i];
  in->rows = (int32_t)channels_rows(receives);
  in->start = POOL_NEW(pool, int32_t, in->rows + 1);
  ESR_TRY(rank_exchange(rank, sent, list_messages(sends, NULL, lengths, sizeof *lengths, sent), awaited,
                        list_messages(receives, NULL, in->start + 1, sizeof *lengths, awaited)));
  for (int32_t i = 0; i < in->rows; i++)
    if (__builtin_add_overflow(in->start[i], in->start[i + 1], &in->start[i + 1]))
      pool_exhausted(pool);
  in->entry = POOL_NEW(pool, KeyedEntry, in->start[in->rows]);
  return rank_exchange(rank, sent, list_messages(sends, out.start, out.entry, sizeof(KeyedEntry), sent), awaited,
                       list_messages(receives, in->start, in->entry, sizeof(KeyedEntry), awaited));
}

static int32_t *list_rows(Pool *pool, Channels channels)
{
  int32_t *rows = POOL_NEW(pool, int32_t, channels_rows(channels)), *next = rows;
  for (const Channel *channel = channels.channel; channel < channels.channel + channels.count; channel++)
    for (int32_t k = 0; k < channel->count; k++)
      *next++ = channel->rows[k];
  return rows;
}

/* a times the rows b and below them those received. */
static LocalRows multiply(const Rank *rank, Pool *pool, Pool *scratch, const Csr *a, const LocalRows *b,
                          KeyedRows received)
{
  const LocalRows all = local_rows_append(rank, scratch, b, received);
  rank_charge(rank, 0, 2.0 * csr_entries(&all.a) * ENTRY_BYTES);
  int64_t *keys = POOL_NEW(pool, int64_t, all.ghosts);
  for (int32_t g = 0; g < all.ghosts; g++)
    keys[g] = all.key[g];
  return (LocalRows){csr_multiply(rank, pool, a, &all.a, all.own + all.ghosts), all.own, all.ghosts, keys};
}

EsrStatus distributed_product(const Halo *halo, const Csr *a, const LocalRows *b, Pool *pool, LocalRows *product)
{
  const Rank *rank = halo->rank;
  Pool *scratch = pool_child(pool);
  const KeyedRows out = pack(rank, scratch, b, list_rows(scratch, halo->sends), (int32_t)channels_rows(halo->sends));
  KeyedRows in = {0};
  ESR_TRY(exchange(rank, scratch, halo->sends, out, halo->receives, &in));
  *product = multiply(rank, pool, scratch, a, b, in);
  pool_destroy(scratch);
  return ESR_OK;
}

/* The matrix of ones that adds each received row to the own row that it belongs to. */
static Csr summation(Pool *pool, int32_t own, Channels senders)
{
  const int32_t rows = own + (int32_t)channels_rows(senders), *targets = list_rows(pool, senders);
  const Csr map = csr_new(pool, rows, rows);
  for (int32_t i = 0; i < rows; i++) {
    map.start[i + 1] = i + 1;
    map.column[i] = i < own ? i : targets[i - own];
    map.value[i] = 1;
  }
  return csr_transpose(pool, &map, own);
}

/* Each rank multiplies its own rows, which gives terms of other ranks' rows too. */
EsrStatus distributed_transposed_product(const Halo *halo, const LocalRows *a, const LocalRows *b, Pool *pool,
                                         LocalRows *product)
{
  const Rank *rank = halo->rank;
  Pool *scratch = pool_child(pool);
  const Csr transpose = csr_transpose(scratch, &a->a, a->own + a->ghosts);
  rank_charge(rank, 0, 3.0 * csr_entries(&transpose) * ENTRY_BYTES);
  LocalRows terms = *b;
  terms.a = csr_multiply(rank, scratch, &transpose, &b->a, b->own + b->ghosts);
  int32_t *foreign = POOL_NEW(scratch, int32_t, a->ghosts);
  for (int32_t g = 0; g < a->ghosts; g++)
    foreign[g] = a->own + g;
  KeyedRows in = {0};
  ESR_TRY(exchange(rank, scratch, halo->receives, pack(rank, scratch, &terms, foreign, a->ghosts), halo->sends, &in));
  terms.a.rows = a->own;
  const Csr sum = summation(scratch, a->own, halo->sends);
  *product = multiply(rank, pool, scratch, &sum, &terms, in);
  pool_destroy(scratch);
  return ESR_OK;
}
