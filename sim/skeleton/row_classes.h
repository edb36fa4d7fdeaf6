/* One rank's rows, by the other ranks that need them for a product. */
#pragma once

#include "base/list.h"

/* In the user's numbers. The rows in between need not all be meant. */
typedef struct {
  int64_t first, last;
} RowRange;

typedef struct {
  int64_t rows;
  RowRange range;
  Indices peers; /* ascending */
} RowClass;

/* All zero is an empty one. */
typedef struct {
  LIST(RowClass) list;
  GHashTable *index; /* of those that were merged, by their peers */
} RowClasses;

/* Both sort the peers, which may repeat, and copy them. The second joins rows that have the same. */
void row_classes_add(RowClasses *classes, RowClass more);
RowClass *row_classes_merge(RowClasses *classes, RowClass more);
void row_classes_clear(RowClasses *classes);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RowClasses, row_classes_clear)
