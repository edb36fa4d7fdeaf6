/* A node's memory, cores and caches from STREAM. The fit makes the sum of the squares of the relative errors least. */
#include "calibration/fits.h"
#include "calibration/least_squares.h"

#include <math.h>

/* Triads show a cache if there are enough, and their sizes and rates differ by these factors. */
static const double wide_sizes = 16, clear_rates = 1.3;
enum { LEAST_CACHE_POINTS = 3, CACHE_STEPS = 200 };
/* A smaller triad may have run in the caches. */
static const double large_bytes = 1e8;

#define FOR_TRIADS(triad, measurements)                  \
  for (const Triad *(triad) = (measurements)->triads.at; \
       (triad) < (measurements)->triads.at + (measurements)->triads.count; (triad)++)

/* What the triads of one number of ranks show, in total. */
typedef struct {
  double memory, cache, cache_bytes, largest;
} Rates;

static Rates rates_of(const Measurements *measurements, int ranks)
{
  Rates rates = {0};
  double smallest = INFINITY, fastest = 0, count = 0, repeats = 0;
  FOR_TRIADS (triad, measurements)
    rates.largest = triad->ranks == ranks ? fmax(rates.largest, triad->bytes) : rates.largest;
  FOR_TRIADS (triad, measurements) {
    if (triad->ranks != ranks)
      continue;
    smallest = fmin(smallest, triad->bytes);
    fastest = fmax(fastest, triad->bandwidth);
    count++;
    if (triad->bytes == rates.largest)
      rates.memory += (triad->bandwidth - rates.memory) / ++repeats;
  }
  if (count < LEAST_CACHE_POINTS || rates.largest < wide_sizes * smallest || fastest < clear_rates * rates.memory)
    return rates;
  double least = INFINITY;
  for (int step = 0; step < CACHE_STEPS; step++) {
    const double size = smallest * pow(rates.largest / smallest, (double)step / CACHE_STEPS);
    Squares squares = {0};
    FOR_TRIADS (triad, measurements) {
      const double cached = fmin(size / triad->bytes, 1);
      if (triad->ranks == ranks)
        squares_add(&squares, (double[MOST_UNKNOWNS]){cached * triad->bandwidth, (1 - cached) * triad->bandwidth}, 1);
    }
    const Fitted times = squares_solve(&squares);
    if (times.x[0] > 0 && times.x[1] > times.x[0] && times.residual < least) {
      least = times.residual;
      rates = (Rates){1 / times.x[1], 1 / times.x[0], size, rates.largest};
    }
  }
  return rates;
}

static void judge_triads(const Measurements *measurements, const NodeModel *node, Result *result)
{
  g_autoptr(GArray) errors = g_array_new(FALSE, FALSE, sizeof(double));
  FOR_TRIADS (triad, measurements) {
    const int ranks = triad->ranks;
    const double time = node_time_of_all(node, (EsrWork){.memory_bytes = 1}, triad->bytes / ranks, ranks);
    g_array_append_val(errors, (double){time * triad->bandwidth / ranks - 1});
  }
  g_autofree char *source = g_strconcat(measurements->triads.at[0].source, errors->len > 1 ? " and others" : "", NULL);
  const CurveFit *fit = note_fit(result, "triad", source, errors);
  if (fit->worst_error > poor_fit)
    warnings_add(&result->warnings, "poor-fit",
                 "the node's model is %.0f%% from one of the STREAM runs in %s; did all have their threads pinned, one "
                 "to a core?",
                 100 * fit->worst_error, source);
}

static void fit_memory(const Measurements *measurements, NodeModel *node, Result *result)
{
  int most = 1;
  FOR_TRIADS (triad, measurements)
    most = MAX(most, triad->ranks);
  const Rates all = rates_of(measurements, most), one = most > 1 ? rates_of(measurements, 1) : (Rates){0};
  const bool whole_node = most > 1 && !measurements->guessed_ranks;
  g_autofree char *basis =
      g_strdup_printf(whole_node ? "the triad on %d rank%s" : "the triad on %d rank%s, taken for all of one node", most,
                      most > 1 ? "s or threads" : "");
  node->memory_bandwidth =
      note_key(result, "memory-bandwidth", all.memory, UNIT_BANDWIDTH, whole_node ? MEASURED : ASSUMED, basis);
  if (all.largest < large_bytes)
    warnings_add(&result->warnings, "small-stream", "the largest triad has only %s, and may have run in the caches",
                 units_show(all.largest, UNIT_BYTES).text);
  if (one.memory > 0)
    node->core_bandwidth =
        note_key(result, "core-bandwidth", one.memory, UNIT_BANDWIDTH, MEASURED, "the triad on one core");
  else if (most > 1)
    note_text(result, "core-bandwidth", "", ASSUMED,
              "no triad on one core was given, so one rank can use all of its node");
  const Rates cached = all.cache > 0 ? all : one;
  if (cached.cache > 0) {
    node->cache_bytes =
        note_key(result, "cache-size", cached.cache_bytes, UNIT_BYTES, MEASURED, "where the triad slows down");
    node->cache_bandwidth = note_key(result, "cache-bandwidth", cached.cache / (all.cache > 0 ? most : 1),
                                     UNIT_BANDWIDTH, MEASURED, "the triads below that size, for one rank");
  } else {
    note_text(result, "cache-size", "", ASSUMED,
              "three or more triads, from cache-sized to memory-sized, would show the caches");
  }
  judge_triads(measurements, node, result);
}

NodeModel fit_triads(const Measurements *measurements, double least_bandwidth, Result *result)
{
  const double usual = default_of("memory-bandwidth");
  NodeModel node = {.speed = INFINITY};
  if (measurements->triads.count > 0)
    fit_memory(measurements, &node, result);
  else if (least_bandwidth > usual)
    node.memory_bandwidth = note_key(result, "memory-bandwidth", least_bandwidth, UNIT_BANDWIDTH, ASSUMED,
                                     "no --stream was given; this is the least that messages within a node need");
  else
    return (NodeModel){.memory_bandwidth = note_default(result, "memory-bandwidth", "no --stream was given")};
  node.speed = note_key(result, "speed", node.memory_bandwidth * default_of("speed") / usual, UNIT_SPEED, ASSUMED,
                        "as many flops for each byte of memory-bandwidth as by default");
  return node;
}
