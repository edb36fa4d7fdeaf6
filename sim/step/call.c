#include "step/call.h"

#include "runtime/sort.h"

#include <math.h>

void strike_free(gpointer strike)
{
  g_array_unref(((Strike *)strike)->moves);
  g_free(strike);
}

bool strike_kills(const Strike *strike, int rank)
{
  const Move key = {.rank = rank};
  return strike->moves->len > 0 && bsearch(&key, strike->moves->data, strike->moves->len, sizeof key, compare_indices);
}

bool strike_blocks(const Strike *strike, int from, int to)
{
  return strike && (strike_kills(strike, to) || (strike_kills(strike, from) && !(strike->inside && to < from)));
}

bool strike_lets_run(const Strike *strike, CallKind kind)
{
  return !strike || kind == CALL_EXCHANGE || (kind == CALL_REDUCE && strike->inside);
}

EsrStatus strike_aftermath(const Strike *strike, int rank)
{
  return strike_kills(strike, rank) ? ESR_KILLED : ESR_RANKS_LOST;
}

EsrStatus strike_status(const Strike *strike, int rank, int ranks, const Call *call)
{
  if (!strike)
    return ESR_OK;
  bool done = strike_lets_run(strike, call->kind) && !strike_kills(strike, rank);
  if (call->kind == CALL_REDUCE)
    done &= rank < ranks / 2;
  for (int k = 0; k < call->send_count; k++)
    done &= !strike_blocks(strike, rank, call->sends[k].peer);
  for (int k = 0; k < call->receive_count; k++)
    done &= !strike_blocks(strike, call->receives[k].peer, rank);
  return done ? ESR_OK : strike_aftermath(strike, rank);
}

int doubling_surplus(int members)
{
  int power = 1;
  while (2 * power <= members)
    power *= 2;
  return members - power;
}

void reduction_combine(EsrReduction reduction, double *into, const double *from, int count)
{
  for (int k = 0; k < count; k++)
    into[k] = reduction == ESR_SUM ? into[k] + from[k] : fmax(into[k], from[k]);
}
