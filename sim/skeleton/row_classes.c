#include "skeleton/row_classes.h"

#include "runtime/sort.h"

void row_classes_add(RowClasses *classes, RowClass more)
{
  more.peers.count = (guint)sort_unique(more.peers.at, more.peers.count);
  *LIST_ADD(classes->list) = (RowClass){more.rows, more.range, indices_again(more.peers)};
}

RowClass *row_classes_merge(RowClasses *classes, RowClass more)
{
  if (!classes->index)
    classes->index = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
  more.peers.count = (guint)sort_unique(more.peers.at, more.peers.count);
  g_autoptr(GBytes) key = g_bytes_new(more.peers.at, more.peers.count * sizeof *more.peers.at);
  gpointer place = NULL;
  if (!g_hash_table_lookup_extended(classes->index, key, NULL, &place)) {
    place = GUINT_TO_POINTER(classes->list.count); // NOLINT(performance-no-int-to-ptr)
    g_hash_table_insert(classes->index, g_steal_pointer(&key), place);
    row_classes_add(classes, (RowClass){0, more.range, more.peers});
  }
  RowClass *group = &classes->list.at[GPOINTER_TO_UINT(place)];
  group->rows += more.rows;
  group->range = (RowRange){MIN(group->range.first, more.range.first), MAX(group->range.last, more.range.last)};
  return group;
}

void row_classes_clear(RowClasses *classes)
{
  for (guint k = 0; k < classes->list.count; k++)
    g_free(classes->list.at[k].peers.at);
  g_free(classes->list.at);
  g_clear_pointer(&classes->index, g_hash_table_unref);
}
