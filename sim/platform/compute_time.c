#include "platform/compute_time.h"

#include <math.h>

static double cached_share(const NodeModel *node, double held, int ranks)
{
  const double fits = node->cache_bytes > 0 ? fmin(node->cache_bytes / (held * ranks), 1) : 0;
  return node->cache_steepness > 0 ? pow(fits, node->cache_steepness) : fits;
}

WorkTime node_work_time(const NodeModel *node, EsrWork work, double held, int ranks)
{
  const bool by_kernel = node->index_time > 0 || node->row_time > 0;
  const double bytes = work.memory_bytes - (by_kernel ? work.spared_bytes : 0);
  const double cached = bytes * cached_share(node, held, ranks);
  WorkTime time = {work.indexed * node->index_time + work.rows * node->row_time,
                   work.flops / node->speed + (bytes - cached) / node->memory_bandwidth};
  if (cached > 0)
    time.alone += cached / node->cache_bandwidth;
  /* What one core takes longer than its share of the node. */
  if (node->core_bandwidth > 0)
    time.alone += (bytes - cached) * fmax(1 / node->core_bandwidth - ranks / node->memory_bandwidth, 0);
  return time;
}

WorkTime node_receive_time(const NodeModel *node, double bytes, double held, int ranks)
{
  NodeModel without_caches = *node;
  without_caches.cache_bytes = 0;
  const EsrWork work = {.memory_bytes = node->receive_traffic * bytes * (1 - cached_share(node, held, ranks))};
  return node_work_time(&without_caches, work, held, ranks);
}

double node_time_of_all(const NodeModel *node, EsrWork work, double held, int ranks)
{
  const WorkTime time = node_work_time(node, work, held, ranks);
  return time.alone + ranks * time.shared;
}

double storage_time(const Storage *storage, double bytes, double own)
{
  return storage->latency +
         fmax(bytes / storage->bandwidth, storage->node_bandwidth > 0 ? own / storage->node_bandwidth : 0);
}
