/* A growing array that knows the type of its elements. All zero is an empty one, and g_free(list.at) frees it. */
#pragma once

#include <glib.h>
#include <stdint.h>

#define LIST(Type) \
  struct {         \
    Type *at;      \
    guint count;   \
  }

typedef LIST(int32_t) Indices;

/* Appends a zeroed element, and points at it until the next one is added. */
#define LIST_ADD(list) ((list).at = list_grow((list).at, (list).count, sizeof *(list).at), &(list).at[(list).count++])

void *list_grow(void *elements, guint count, size_t size);
/* Appends so many numbers, which are not set. */
void indices_extend(Indices *numbers, guint more);
/* Copies of a GArray of int32_t, and of another list. */
Indices indices_copy(const GArray *numbers);
Indices indices_again(Indices numbers);
/* A stable sort, whose comparison gets `data` too. */
void list_sort(void *elements, guint count, size_t size, GCompareDataFunc compare, void *data);
