#include "failures/interrupted_communication.h"

#include "runtime/sort.h"

void loss_free(gpointer loss)
{
  g_array_unref(((Loss *)loss)->moves);
  g_free(loss);
}

bool loss_kills(const Loss *loss, int rank)
{
  const Move key = {.rank = rank};
  return loss->moves->len > 0 && bsearch(&key, loss->moves->data, loss->moves->len, sizeof key, compare_indices);
}

bool loss_blocks(const Loss *loss, int from, int to)
{
  return loss && (loss_kills(loss, to) || (loss_kills(loss, from) && !(loss->inside && to < from)));
}

Call loss_spare_messages(const Loss *loss, int rank, const Call *call, EsrMessage *room)
{
  Call rest = {.sends = room, .origin = call->origin};
  for (int k = 0; k < call->send_count; k++)
    if (!loss_blocks(loss, rank, call->origin + call->sends[k].peer))
      room[rest.send_count++] = call->sends[k];
  rest.receives = room + rest.send_count;
  for (int k = 0; k < call->receive_count; k++)
    if (!loss_blocks(loss, call->origin + call->receives[k].peer, rank))
      room[rest.send_count + rest.receive_count++] = call->receives[k];
  return rest;
}

bool loss_lets_run(const Loss *loss, CallKind kind)
{
  return !loss || kind == CALL_EXCHANGE || (call_ends_reduction(kind) && loss->inside);
}

EsrStatus loss_aftermath(const Loss *loss, int rank)
{
  return loss_kills(loss, rank) ? ESR_KILLED : ESR_RANKS_LOST;
}

EsrStatus loss_status(const Loss *loss, int rank, int ranks, const Call *call)
{
  if (!loss)
    return ESR_OK;
  bool done = loss_lets_run(loss, call->kind) && !loss_kills(loss, rank);
  if (call_ends_reduction(call->kind))
    done &= rank < ranks / 2;
  for (int k = 0; k < call->send_count; k++)
    done &= !loss_blocks(loss, rank, call->origin + call->sends[k].peer);
  for (int k = 0; k < call->receive_count; k++)
    done &= !loss_blocks(loss, call->origin + call->receives[k].peer, rank);
  return done ? ESR_OK : loss_aftermath(loss, rank);
}
