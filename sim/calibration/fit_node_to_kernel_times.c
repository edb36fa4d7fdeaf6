/* A node from libesr's own iterations. Its many streams get far less from memory than a triad's three, so here the
 * bandwidths too are the solver's. The fit makes the sum of the squares of the relative errors least. */
#include "calibration/fits.h"
#include "calibration/least_squares.h"

#include <math.h>

enum { CACHED, FROM_MEMORY, INDEXED, ROWS };
enum { CACHE_STEPS = 100 };
/* No time is 0, so that each has an inverse, and the kernels' own bytes count. */
static const double least_time = 1e-12;

/* For a rank's share of the cache. */
static Fitted fit_times(const Measurements *measurements, double cache_bytes)
{
  Squares squares = {0};
  for (const KernelTime *k = measurements->kernels.at; k < measurements->kernels.at + measurements->kernels.count;
       k++) {
    const double rate = (k->work.memory_bytes - k->work.spared_bytes) / k->seconds,
                 cached = fmin(cache_bytes / k->held, 1);
    squares_add(&squares,
                (double[]){cached * rate, (1 - cached) * rate, k->work.indexed / k->seconds, k->work.rows / k->seconds},
                1 - measurements->ranks * k->work.flops / measurements->speed / k->seconds);
  }
  return squares_solve(&squares);
}

static void judge(const Measurements *measurements, const NodeModel *node, Result *result)
{
  g_autoptr(GArray) errors = g_array_new(FALSE, FALSE, sizeof(double));
  for (const KernelTime *k = measurements->kernels.at; k < measurements->kernels.at + measurements->kernels.count; k++)
    g_array_append_val(errors,
                       (double){node_time_of_all(node, k->work, k->held, measurements->ranks) / k->seconds - 1});
  const double median = note_fit(result, "iterations", "libesr on generated matrices", errors)->median_error;
  if (median > poor_fit)
    warnings_add(&result->warnings, "poor-fit",
                 "the model is %.0f%% from libesr's iterations at the median; was the machine busy with other work?",
                 100 * median);
}

NodeModel fit_kernels(const Measurements *measurements, Result *result)
{
  double smallest = INFINITY, largest = 0, cache_bytes = 0;
  for (guint k = 0; k < measurements->kernels.count; k++) {
    smallest = fmin(smallest, measurements->kernels.at[k].held);
    largest = fmax(largest, measurements->kernels.at[k].held);
  }
  Fitted best = {.residual = INFINITY};
  for (int step = 0; step < CACHE_STEPS; step++) {
    const double size = smallest * pow(largest / 2 / smallest, (double)step / CACHE_STEPS);
    const Fitted fit = fit_times(measurements, size);
    cache_bytes = fit.residual < best.residual ? size : cache_bytes;
    best = fit.residual < best.residual ? fit : best;
  }
  const double ranks = measurements->ranks;
  NodeModel node = {
      .speed = note_key(result, "speed", measurements->speed, UNIT_SPEED, MEASURED, "products and sums in registers")};
  node.memory_bandwidth = note_key(result, "memory-bandwidth", ranks / (best.x[FROM_MEMORY] + least_time),
                                   UNIT_BANDWIDTH, MEASURED, "libesr's iterations on large matrices");
  if (measurements->core_share > 0)
    node.core_bandwidth =
        note_key(result, "core-bandwidth", node.memory_bandwidth * fmax(measurements->core_share, 1 / ranks),
                 UNIT_BANDWIDTH, MEASURED, "the part of that which a triad on one core gets");
  node.cache_bytes =
      note_key(result, "cache-size", ranks * cache_bytes, UNIT_BYTES, MEASURED, "where the iterations slow down");
  node.cache_bandwidth = note_key(result, "cache-bandwidth", 1 / (best.x[CACHED] + least_time), UNIT_BANDWIDTH,
                                  MEASURED, "those on small matrices");
  note_key(result, "receive-traffic",
           fmin(measurements->cold_time * (node.core_bandwidth > 0 ? node.core_bandwidth : node.memory_bandwidth), 1e3),
           UNIT_NONE, MEASURED, "an exchange into buffers outside the caches, beyond a ping-pong");
  node.index_time = note_key(result, "index-time", best.x[INDEXED] + least_time, UNIT_TIME, MEASURED,
                             "those on irregular matrices and with factors");
  node.row_time = note_key(result, "row-time", best.x[ROWS], UNIT_TIME, MEASURED, "those with short rows");
  judge(measurements, &node, result);
  return node;
}
