#include "solve/message_delivery.h"

#include "runtime/sort.h"

#include <string.h>

RankRange delivery_reach(const Call *call, int32_t rank)
{
  if (call->receive_count == 0)
    return (RankRange){rank, rank};
  return (RankRange){MIN(rank, call->receives[0].peer), MAX(rank, call->receives[call->receive_count - 1].peer)};
}

static const EsrMessage *message_with(const EsrMessage *messages, int count, int32_t peer)
{
  const EsrMessage *found = bsearch(&peer, messages, (size_t)count, sizeof *messages, compare_indices);
  g_assert(found);
  return found;
}

/* Each of the two names the other's rank. */
static void deliver(const Delivery *delivery, const EsrMessage *sent, const EsrMessage *into)
{
  g_assert(sent->bytes == into->bytes && !fibers_own_address(delivery->fibers, sent->data) &&
           !fibers_own_address(delivery->fibers, into->data));
  if (loss_blocks(delivery->loss, into->peer, sent->peer))
    memset(into->data, 0xFF, message_stored_bytes(into)); /* what a failed receive leaves is undefined */
  else
    message_pack(sent, delivery->with_copies, into->data);
}

static void fetch(const Delivery *delivery, int32_t rank, const EsrMessage *into)
{
  const Call *sender = &delivery->endpoints[into->peer].call;
  deliver(delivery, message_with(sender->sends, sender->send_count, rank), into);
}

void deliver_into_batch(const Delivery *delivery, int32_t rank, RankRange batch)
{
  const Call *call = &delivery->endpoints[rank].call;
  for (int k = 0; k < call->receive_count; k++)
    if (call->receives[k].peer < batch.lowest || call->receives[k].peer > batch.highest)
      fetch(delivery, rank, &call->receives[k]);
}

void deliver_within_batch(const Delivery *delivery, int32_t rank, RankRange batch)
{
  const Call *call = &delivery->endpoints[rank].call;
  for (int k = 0; k < call->send_count; k++) {
    const EsrMessage *sent = &call->sends[k];
    const Call *receiver = &delivery->endpoints[sent->peer].call;
    if (sent->peer > rank && sent->peer <= batch.highest)
      deliver(delivery, sent, message_with(receiver->receives, receiver->receive_count, rank));
  }
  for (int k = 0; k < call->receive_count; k++)
    if (call->receives[k].peer >= rank && call->receives[k].peer <= batch.highest)
      fetch(delivery, rank, &call->receives[k]);
}
