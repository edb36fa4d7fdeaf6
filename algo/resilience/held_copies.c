#include "resilience/held_copies.h"

#include "resilience/placement.h"

#include <assert.h>
#include <string.h>

typedef struct {
  int64_t tag; /* -1 while empty or incomplete */
  double *values;
} Slot;

struct Copies {
  Pool *pool;
  const Matrix *A;
  Halo halo;
  LocalProduct coupling; /* A's, with the ghosts where a slot has them */
  int slot_count;
  Slot *slots;
};

static LocalProduct locate_ghosts(Pool *pool, const Matrix *A, Channels receives)
{
  if (A->cost) {
    pool_count(pool, A->cost->coupling_bytes);
    return A->coupling_product;
  }
  Pool *scratch = pool_child(pool);
  int32_t *place = POOL_NEW(scratch, int32_t, A->halo.received), ghost = 0, offset = 0;
  for (const Channel *channel = receives.channel; channel < receives.channel + receives.count; channel++) {
    for (int32_t k = 0; k < channel->count - channel->extra; k++)
      place[ghost++] = offset + k;
    offset += channel->count;
  }
  int32_t *position = POOL_NEW(pool, int32_t, csr_entries(&A->coupling));
  for (int32_t k = 0; k < csr_entries(&A->coupling); k++)
    position[k] = place[A->coupling.column[k]];
  pool_destroy(scratch);
  return product_plan(pool, (Csr){A->coupling.rows, A->coupling.start, position, A->coupling.value}, A->coupled_row);
}

EsrStatus copies_create(const Rank *rank, Pool *parent, const Matrix *A, int slots, Copies **copies)
{
  Pool *pool = pool_child(parent), *scratch = pool_child(pool);
  Copies *made = *copies = POOL_NEW(pool, Copies, 1);
  *made = (Copies){.pool = pool, .A = A, .slot_count = slots, .slots = POOL_NEW(pool, Slot, slots)};
  const Halo needed = A ? A->halo : (Halo){0};
  const Channels extra_sends = placement_plan(rank, scratch, needed.sends);
  channels_sort(extra_sends);
  Channels extra_receives = {0};
  ESR_TRY(channels_announce(rank, scratch, extra_sends, false, &extra_receives));
  made->halo = halo_make(rank, pool, channels_merge(pool, needed.sends, extra_sends),
                         channels_merge(pool, needed.receives, extra_receives));
  pool_destroy(scratch);
  if (A)
    made->coupling = locate_ghosts(pool, A, made->halo.receives);
  for (int slot = 0; slot < slots; slot++)
    made->slots[slot] = (Slot){-1, channels_buffer(rank, pool, made->halo.receives)};
  rank->runtime->hold(rank->self, pool_bytes(pool), true);
  return ESR_OK;
}

void copies_destroy(Copies *copies)
{
  if (copies)
    pool_destroy(copies->pool);
}

void copies_detach(Copies *copies)
{
  const Channels held = copies->halo.receives;
  for (Channel *channel = held.channel; copies->A && channel < held.channel + held.count; channel++)
    channel->rows = memcpy(POOL_NEW_FOR(copies->pool, int32_t, channel->count, channel->elements), channel->rows,
                           (size_t)channel->count * sizeof *channel->rows);
  copies->A = NULL;
}

Channels copies_held(const Copies *copies)
{
  return copies->halo.receives;
}

static Slot *slot_of(const Copies *copies, int64_t tag)
{
  int slot = 0;
  while (slot < copies->slot_count && copies->slots[slot].tag != tag)
    slot++;
  assert(slot < copies->slot_count);
  return &copies->slots[slot];
}

static Slot *vacate_oldest(Copies *copies)
{
  Slot *oldest = copies->slots;
  for (Slot *slot = copies->slots; slot < copies->slots + copies->slot_count; slot++)
    if (slot->tag < oldest->tag)
      oldest = slot;
  oldest->tag = -1;
  return oldest;
}

EsrStatus copies_send(Copies *copies, int64_t tag, const double *x)
{
  Slot *slot = vacate_oldest(copies);
  Halo alone = copies->halo;
  alone.redundant = true;
  halo_start(&alone, SCOPE_ALL, x, slot->values);
  ESR_TRY(halo_finish(&alone));
  slot->tag = tag;
  return ESR_OK;
}

EsrStatus copies_multiply(Copies *copies, int64_t tag, const double *x, double *y)
{
  Slot *slot = vacate_oldest(copies);
  ESR_TRY(matrix_multiply_through(copies->A, &copies->halo, SCOPE_ALL, &copies->coupling, slot->values, x, y));
  slot->tag = tag;
  return ESR_OK;
}

void copies_hold_zero(Copies *copies, int64_t tag)
{
  Slot *slot = vacate_oldest(copies);
  memset(slot->values, 0, (size_t)channels_rows(copies->halo.receives) * sizeof *slot->values);
  slot->tag = tag;
}

double *copies_values(const Copies *copies, int64_t tag)
{
  return slot_of(copies, tag)->values;
}

int64_t copies_length(const Copies *copies)
{
  return channels_rows(copies->halo.receives);
}

void copies_charge(const Copies *copies, EsrWork each)
{
  const Rank *rank = copies->halo.rank;
  rank->runtime->work(rank->self, work_times((double)copies->halo.received, each), true);
}

void copies_retag(Copies *copies, int64_t tag, int count, int64_t new_tag)
{
  for (Slot *slot = copies->slots; slot < copies->slots + copies->slot_count; slot++)
    slot->tag += slot->tag >= tag && slot->tag < tag + count ? new_tag - tag : 0;
}

void copies_drop(Copies *copies, int64_t first, int64_t end)
{
  for (Slot *slot = copies->slots; slot < copies->slots + copies->slot_count; slot++)
    slot->tag = slot->tag >= first && slot->tag < end ? -1 : slot->tag;
}

int64_t copies_earliest(const Copies *copies)
{
  int64_t earliest = copies_latest(copies);
  for (int slot = 0; slot < copies->slot_count; slot++)
    if (copies->slots[slot].tag >= 0 && copies->slots[slot].tag < earliest)
      earliest = copies->slots[slot].tag;
  return earliest;
}

int64_t copies_latest(const Copies *copies)
{
  int64_t latest = -1;
  for (int slot = 0; slot < copies->slot_count; slot++)
    if (copies->slots[slot].tag > latest)
      latest = copies->slots[slot].tag;
  return latest;
}

/* Asks for each row from the first holder that offers it. A request lists positions within the offer. */
static Channels choose_holders(const Rank *rank, Pool *pool, Channels offers, MissingRows *missing)
{
  bool *found = POOL_NEW_FOR(pool, bool, rank->rows, rank->size);
  const Channels requests = {offers.count, POOL_NEW(pool, Channel, offers.count)};
  for (int c = 0; c < offers.count; c++) {
    const Channel *offer = &offers.channel[c];
    Channel *request = &requests.channel[c];
    *request = (Channel){.peer = offer->peer, .rows = POOL_NEW_FOR(pool, int32_t, offer->count, offer->elements)};
    for (int32_t k = 0; k < offer->count; k++) {
      if (found[offer->rows[k]])
        continue;
      request->rows[request->count++] = k;
      request->elements += rank_weight(rank, offer->rows[k]);
      found[offer->rows[k]] = true;
    }
  }
  for (int32_t i = 0; i < rank->rows; i++) {
    if (found[i])
      continue;
    missing->last = rank->first_row + i;
    if (missing->count == 0)
      missing->first = missing->last;
    missing->count += rank_weight(rank, i);
  }
  return requests;
}

/* One message for each request that is not empty, with room for its elements of `count` vectors. */
static EsrMessage *messages_for(Pool *pool, Channels requests, int count, int *message_count)
{
  EsrMessage *messages = POOL_NEW(pool, EsrMessage, requests.count);
  *message_count = 0;
  for (int c = 0; c < requests.count; c++) {
    const int64_t stored = (int64_t)requests.channel[c].count * count, elements = requests.channel[c].elements * count;
    if (elements > 0)
      messages[(*message_count)++] = (EsrMessage){.peer = requests.channel[c].peer,
                                                  .data = POOL_NEW_FOR(pool, double, stored, elements),
                                                  .bytes = (size_t)elements * sizeof(double)};
  }
  return messages;
}

static EsrStatus serve(const Rank *rank, Pool *pool, const Copies *copies, Channels requests, int64_t tag, int count)
{
  int reply_count = 0;
  const EsrMessage *replies = messages_for(pool, requests, count, &reply_count);
  const Channel *held = copies->halo.receives.channel;
  int64_t offset = 0;
  for (int c = 0; c < reply_count; c++) {
    const Channel *request = &requests.channel[c];
    for (; held->peer != request->peer; held++)
      offset += held->count;
    double *reply = replies[c].data;
    for (int v = 0; v < count; v++) {
      const double *values = slot_of(copies, tag + v)->values + offset;
      for (int32_t k = 0; k < request->count; k++)
        *reply++ = values[request->rows[k]];
    }
    rank_charge(rank, 0, 2.0 * (double)replies[c].bytes);
  }
  return rank_exchange(rank, replies, reply_count, NULL, 0);
}

static EsrStatus collect(const Rank *rank, Pool *pool, Channels offers, Channels requests, int count,
                         double *const *vectors)
{
  int reply_count = 0;
  const EsrMessage *replies = messages_for(pool, requests, count, &reply_count);
  ESR_TRY(rank_exchange(rank, NULL, 0, replies, reply_count));
  for (int c = 0; c < reply_count; c++) {
    const Channel *offer = channels_find(offers, replies[c].peer), *request = channels_find(requests, offer->peer);
    const double *reply = replies[c].data;
    for (int v = 0; v < count; v++)
      for (int32_t k = 0; k < request->count; k++)
        vectors[v][offer->rows[request->rows[k]]] = *reply++;
    rank_charge(rank, 0, 2.0 * (double)replies[c].bytes);
  }
  return ESR_OK;
}

EsrStatus copies_fetch(const Rank *rank, Pool *pool, const Copies *copies, int64_t tag, int count,
                       double *const *vectors, MissingRows *missing)
{
  const Channels none = {0};
  Channels offers = none, requests = none;
  *missing = (MissingRows){0};
  if (!rank_is_lost(rank)) {
    ESR_TRY(channels_announce(rank, pool, copies->halo.receives, true, &offers));
    ESR_TRY(channels_announce(rank, pool, none, false, &requests));
    return serve(rank, pool, copies, requests, tag, count);
  }
  ESR_TRY(channels_announce(rank, pool, none, true, &offers));
  const Channels asked = choose_holders(rank, pool, offers, missing);
  ESR_TRY(channels_announce(rank, pool, asked, false, &requests));
  return collect(rank, pool, offers, asked, count, vectors);
}
