#include "step/communication_call.h"

#include "base/hash.h"

#include <string.h>

static uint64_t hash_messages(uint64_t seed, const EsrMessage *messages, int count, int rank)
{
  uint64_t sum = 0;
  for (const EsrMessage *message = messages; message < messages + count; message++)
    sum +=
        hash_absorb(seed * (2 * (uint64_t)(message->peer - rank) + 1) + message->redundant_bytes * 0xd1342543de82ef95U,
                    message->bytes);
  return sum;
}

uint64_t call_shape(const Call *call, int rank)
{
  uint64_t work[3 * sizeof(EsrWork) / sizeof(uint64_t) + 2];
  memcpy(work, (double[]){call->held, call->redundant_held}, 2 * sizeof *work);
  memcpy(work + 2, (EsrWork[]){call->work, call->redundant_work, call->meanwhile}, 3 * sizeof(EsrWork));
  const uint64_t seed = hash_absorb(0, (uint64_t)call->count << 16 | (uint64_t)call->mark.phase << 8 | call->kind);
  uint64_t sum = 0; /* of independent terms, which the processor overlaps */
  for (size_t k = 0; k < G_N_ELEMENTS(work); k++)
    sum += hash_absorb(seed * (2 * k + 3), work[k]);
  return sum + hash_messages(hash_absorb(seed, 1), call->sends, call->send_count, rank) +
         hash_messages(hash_absorb(seed, 2), call->receives, call->receive_count, rank);
}

uint64_t call_fingerprint(uint64_t shape, int rank)
{
  return hash_absorb(shape, (uint64_t)rank * 0xd1342543de82ef95U);
}

void progress_show_residual(EsrMark mark, const EsrSettings *settings)
{
  if (mark.phase == ESR_PHASE_EXCHANGE && settings->iterations > 0)
    progress_update((double)mark.iteration / settings->iterations, NULL);
  else if (mark.phase == ESR_PHASE_EXCHANGE && mark.residual > 0)
    progress_update(
        fmax(log(mark.residual) / log(settings->tolerance), (double)mark.iteration / settings->max_iterations), NULL);
}
