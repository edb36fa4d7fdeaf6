#include "linalg/halo_exchange.h"

#include <stdlib.h>
#include <string.h>

/* Packing reads an index and a value, and writes the value. */
static const double packing_bytes = sizeof(int32_t) + 2 * sizeof(double);

static int64_t total(Channels channels)
{
  int64_t elements = 0;
  for (int c = 0; c < channels.count; c++)
    elements += channels.channel[c].elements;
  return elements;
}

int64_t channels_rows(Channels channels)
{
  int64_t rows = 0;
  for (int c = 0; c < channels.count; c++)
    rows += channels.channel[c].count;
  return rows;
}

double *channels_buffer(const Rank *rank, Pool *pool, Channels channels)
{
  return rank_doubles(rank, pool, channels_rows(channels), total(channels));
}

Halo halo_make(const Rank *rank, Pool *pool, Channels sends, Channels receives)
{
  const size_t bytes = (size_t)(sends.count + receives.count) * sizeof(EsrMessage);
  const size_t for_copies = 2 * (size_t)rank->settings->copies * sizeof(EsrMessage); /* which a later halo adds */
  const bool packs = !rank->runtime->packs_at_receiver;
  pool_count(pool, (double)bytes + (packs ? 0 : (double)total(sends) * sizeof(double)));
  return (Halo){rank,
                sends,
                receives,
                total(receives),
                .packed = packs ? channels_buffer(rank, pool, sends) : NULL,
                .messages = pool_shared(rank->pool, bytes, for_copies)};
}

static inline bool in_scope(const Rank *rank, Scope scope, int from, int to)
{
  return scope == SCOPE_ALL ||
         (rank_peer_is_lost(rank, to) &&
          (scope == SCOPE_TO_LOST || rank_peer_is_lost(rank, from) == (scope == SCOPE_AMONG_LOST)));
}

/* A receive has no source. The fields are written in place: to copy a message just after building it would wait for
 * all earlier stores, and those miss the caches. */
static void describe(EsrMessage *message, const Channel *channel, const double *source, double *data)
{
  message->peer = channel->peer;
  message->indices = 0;
  message->data = data;
  message->bytes = (size_t)channel->elements * sizeof *data;
  message->redundant_bytes = (size_t)channel->extra * sizeof *data;
  message->source = source;
  message->rows = source ? channel->rows : NULL;
}

void halo_start(const Halo *halo, Scope scope, const double *x, double *received)
{
  const Rank *rank = halo->rank;
  EsrMessage *sends = halo->messages, *receives = halo->messages + halo->sends.count;
  int send_count = 0, receive_count = 0;
  double *packed = halo->packed;
  int64_t elements = 0, extra = 0;
  for (int c = 0; c < halo->sends.count; c++) {
    const Channel *channel = &halo->sends.channel[c];
    if (!in_scope(rank, scope, rank->id, channel->peer))
      continue;
    describe(&sends[send_count++], channel, x, packed);
    packed = packed ? packed + channel->count : NULL;
    elements += channel->elements;
    extra += halo->redundant ? channel->elements : channel->extra;
  }
  rank_charge(rank, 0, packing_bytes * (double)(elements - extra));
  rank_charge_redundant(rank, packing_bytes * (double)extra, 0);
  for (int c = 0; c < halo->receives.count; c++) {
    const Channel *channel = &halo->receives.channel[c];
    if (in_scope(rank, scope, channel->peer, rank->id))
      describe(&receives[receive_count++], channel, NULL, received);
    else
      memset(received, 0, (size_t)channel->count * sizeof *received);
    received += channel->count;
  }
  rank->runtime->exchange_start(rank->self, sends, send_count, receives, receive_count);
}

EsrStatus halo_finish(const Halo *halo)
{
  return halo->rank->runtime->exchange_finish(halo->rank->self);
}

static void lay_out(Channels channels, double *buffer, EsrMessage *messages)
{
  for (int c = 0; c < channels.count; buffer += channels.channel[c++].count)
    describe(&messages[c], &channels.channel[c], NULL, buffer);
}

void halo_return_start(Halo *halo, double *ghosts)
{
  if (!halo->packed)
    halo->packed = rank_doubles(halo->rank, halo->rank->pool, channels_rows(halo->sends), 0);
  EsrMessage *sends = halo->messages, *receives = halo->messages + halo->receives.count;
  lay_out(halo->receives, ghosts, sends);
  lay_out(halo->sends, halo->packed, receives);
  halo->rank->runtime->exchange_start(halo->rank->self, sends, halo->receives.count, receives, halo->sends.count);
}

EsrStatus halo_return_finish(const Halo *halo, double *y)
{
  ESR_TRY(halo_finish(halo));
  const double *received = halo->packed;
  for (const Channel *channel = halo->sends.channel; channel < halo->sends.channel + halo->sends.count; channel++)
    for (int32_t k = 0; k < channel->count; k++)
      y[channel->rows[k]] += *received++;
  const double elements = (double)total(halo->sends);
  rank_charge(halo->rank, elements, (packing_bytes + sizeof *y) * elements);
  return ESR_OK;
}

EsrStatus channels_announce(const Rank *rank, Pool *pool, Channels told, bool lost_only, Channels *heard)
{
  Pool *scratch = pool_child(pool);
  EsrMessage *sends = POOL_NEW(scratch, EsrMessage, told.count);
  int send_count = 0;
  for (int c = 0; c < told.count; c++) {
    const Channel *channel = &told.channel[c];
    if (channel->count > 0 && (!lost_only || rank->roster->is_lost[channel->peer]))
      sends[send_count++] = (EsrMessage){.peer = channel->peer,
                                         .indices = rank->input->skeleton ? channel->count : 0,
                                         .data = channel->rows,
                                         .bytes = (size_t)channel->elements * sizeof(int32_t)};
  }
  const EsrMessage *received = NULL;
  ESR_TRY(rank->runtime->post(rank->self, sends, send_count, &received, &heard->count));
  pool_destroy(scratch);
  heard->channel = POOL_NEW(pool, Channel, heard->count);
  for (int c = 0; c < heard->count; c++) {
    const size_t bytes = message_stored_bytes(&received[c]);
    const int32_t count = (int32_t)(bytes / sizeof(int32_t));
    const int64_t elements = (int64_t)(received[c].bytes / sizeof(int32_t));
    heard->channel[c] = (Channel){received[c].peer, count, POOL_NEW_FOR(pool, int32_t, count, elements), elements, 0};
    memcpy(heard->channel[c].rows, received[c].data, bytes);
  }
  return ESR_OK;
}

static int compare_peers(const void *a, const void *b)
{
  return ((const Channel *)a)->peer - ((const Channel *)b)->peer;
}

void channels_sort(Channels channels)
{
  if (channels.count > 1)
    qsort(channels.channel, (size_t)channels.count, sizeof(Channel), compare_peers);
}

const Channel *channels_find(Channels channels, int peer)
{
  const Channel key = {.peer = peer};
  return channels.count > 0 ? bsearch(&key, channels.channel, (size_t)channels.count, sizeof key, compare_peers) : NULL;
}

Channels channels_merge(Pool *pool, Channels needed, Channels extra)
{
  Channels merged = {needed.count, POOL_NEW(pool, Channel, needed.count + extra.count)};
  for (int c = 0; c < needed.count; c++)
    merged.channel[c] = needed.channel[c];
  for (int c = 0; c < extra.count; c++) {
    const Channel *added = &extra.channel[c], *old = channels_find(needed, added->peer);
    if (added->count == 0)
      continue;
    const int32_t kept = old ? old->count : 0;
    const int64_t elements = (old ? old->elements : 0) + added->elements;
    int32_t *rows = POOL_NEW_FOR(pool, int32_t, kept + added->count, elements);
    if (old)
      memcpy(rows, old->rows, (size_t)kept * sizeof *rows);
    memcpy(rows + kept, added->rows, (size_t)added->count * sizeof *rows);
    merged.channel[old ? old - needed.channel : merged.count++] =
        (Channel){added->peer, kept + added->count, rows, elements, added->elements};
  }
  channels_sort(merged);
  return merged;
}
