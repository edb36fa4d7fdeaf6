#include "base/list.h"

#include "base/array.h"

#include <string.h>

/* The capacity is the count, rounded up to a power of two. */
void *list_grow(void *elements, guint count, size_t size)
{
  if ((count & (count - 1)) == 0)
    elements = g_realloc_n(elements, count > 0 ? 2 * (size_t)count : 1, size);
  memset((char *)elements + count * size, 0, size);
  return elements;
}

static size_t capacity_for(guint count)
{
  return count > 1 ? (size_t)1 << g_bit_storage(count - 1) : count;
}

void indices_extend(Indices *numbers, guint more)
{
  if (capacity_for(numbers->count) < numbers->count + more)
    numbers->at = g_renew(int32_t, numbers->at, capacity_for(numbers->count + more));
  numbers->count += more;
}

Indices indices_copy(const GArray *numbers)
{
  return indices_again((Indices){ELEMENTS(numbers, int32_t), numbers->len});
}

Indices indices_again(Indices numbers)
{
  Indices copy = {0};
  for (guint k = 0; k < numbers.count; k++)
    *LIST_ADD(copy) = numbers.at[k];
  return copy;
}

void list_sort(void *elements, guint count, size_t size, GCompareDataFunc compare, void *data)
{
  if (count < 2)
    return;
#if GLIB_CHECK_VERSION(2, 82, 0)
  g_sort_array(elements, count, size, compare, data);
#else
  g_qsort_with_data(elements, (int)count, size, compare, data);
#endif
}
