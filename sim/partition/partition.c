#include "partition/partition.h"

#include "partition/metis_call.h"

static int32_t length_of(const Sparse *A, int32_t row)
{
  return (int32_t)(A->start[row + 1] - A->start[row]);
}

/* A row goes to the rank in whose even share of the nonzeros its middle lies. */
static void cut_by_nonzeros(const Sparse *A, int32_t ranks, const Partition *partition)
{
  int64_t passed = 0;
  for (int32_t rank = 1, place = 0; rank <= ranks; rank++) {
    for (; place < A->rows; place++) {
      const int32_t length = length_of(A, partition->order ? partition->order[place] : place);
      if (rank < ranks && (2 * passed + length) * ranks >= 2 * sparse_nonzeros(A) * rank)
        break;
      passed += length;
    }
    partition->first[rank] = place;
  }
}

Partition partition_by_owners(const int32_t *owner, int32_t rows, int32_t ranks)
{
  const Partition partition = {g_new0(int32_t, (size_t)ranks + 1), g_new(int32_t, (size_t)rows)};
  for (int32_t i = 0; i < rows; i++)
    partition.first[owner[i]]++;
  for (int32_t rank = 0; rank < ranks; rank++)
    partition.first[rank + 1] += partition.first[rank];
  for (int32_t i = rows - 1; i >= 0; i--)
    partition.order[--partition.first[owner[i]]] = i;
  return partition;
}

static bool cut_by_metis(const Sparse *A, const Adjacency *graph, int32_t ranks, Partition *partition, GError **error)
{
  g_autofree int32_t *weights = g_new(int32_t, (size_t)A->rows);
  g_autofree int32_t *part = g_new0(int32_t, (size_t)A->rows);
  for (int32_t i = 0; i < A->rows; i++)
    weights[i] = MAX(length_of(A, i), 1);
  if (!metis_partition(graph, weights, ranks, part, error))
    return false;
  g_free(partition->first);
  *partition = partition_by_owners(part, A->rows, ranks);
  return true;
}

bool partition_find(const Sparse *A, Partitioner partitioner, int32_t ranks, Partition *partition, GError **error)
{
  const int32_t n = A->rows;
  *partition = (Partition){g_new0(int32_t, (size_t)ranks + 1), NULL};
  if (partitioner == PARTITION_ROWS || (partitioner == PARTITION_METIS && (ranks == 1 || n <= ranks))) {
    for (int32_t rank = 0; rank <= ranks; rank++)
      partition->first[rank] = (int32_t)partition_even_first(n, ranks, rank);
    return true;
  }
  g_auto(Adjacency) graph = partitioner == PARTITION_NONZEROS ? (Adjacency){0} : adjacency_of(A);
  if (partitioner == PARTITION_METIS && graph.start[n] > 0)
    return cut_by_metis(A, &graph, ranks, partition, error);
  if (partitioner == PARTITION_RCM)
    partition->order = order_by_levels(&graph);
  cut_by_nonzeros(A, ranks, partition);
  return true;
}
