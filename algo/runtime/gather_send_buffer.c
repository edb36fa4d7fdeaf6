#include "runtime/runtime.h"

#include <string.h>

enum { STRETCH = 64 };

/* Ascending rows are consecutive if their ends are, as under any band. */
static void gather(const double *source, const int32_t *rows, size_t count, double *into)
{
  for (size_t length = count; count > 0; rows += length, into += length, count -= length) {
    length = (size_t)(rows[count - 1] - rows[0]) == count - 1 || count < STRETCH ? count : STRETCH;
    if (length > 2 && (size_t)(rows[length - 1] - rows[0]) == length - 1)
      memcpy(into, source + rows[0], length * sizeof *into);
    else
      for (size_t k = 0; k < length; k++)
        into[k] = source[rows[k]];
  }
}

void message_pack(const EsrMessage *message, bool with_redundant, void *into)
{
  const size_t needed = message->bytes - message->redundant_bytes, count = needed / sizeof(double);
  if (!message->rows) {
    if (into != message->data)
      memcpy(into, message->data, with_redundant || message->indices > 0 ? message_stored_bytes(message) : needed);
    return;
  }
  gather(message->source, message->rows, count, into);
  if (with_redundant)
    gather(message->source, message->rows + count, message->redundant_bytes / sizeof(double), (double *)into + count);
}
