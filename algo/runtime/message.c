#include "runtime/runtime.h"

#include <string.h>

/* Ascending rows are consecutive if their ends are, as under any band. */
static void gather(const double *source, const int32_t *rows, size_t count, double *into)
{
  if (count > 2 && (size_t)(rows[count - 1] - rows[0]) == count - 1) {
    memcpy(into, source + rows[0], count * sizeof *into);
    return;
  }
  for (size_t k = 0; k < count; k++)
    into[k] = source[rows[k]];
}

void message_pack(const EsrMessage *message, bool with_redundant, void *into)
{
  const size_t needed = message->bytes - message->redundant_bytes, count = needed / sizeof(double);
  if (!message->rows) {
    if (into != message->data)
      memcpy(into, message->data, with_redundant ? message->bytes : needed);
    return;
  }
  gather(message->source, message->rows, count, into);
  if (with_redundant)
    gather(message->source, message->rows + count, message->redundant_bytes / sizeof(double), (double *)into + count);
}
