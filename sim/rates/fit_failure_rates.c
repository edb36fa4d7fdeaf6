#include "rates/fit_failure_rates.h"

#include "base/units.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { FEWEST_MOMENTS = 3, FEWEST_GAPS = 10 };
static const double a_minute = 60;

/* From a failure to the next one, or to the end of the log. */
typedef struct {
  double length;
  bool open;
} Gap;

typedef LIST(Gap) Gaps;

typedef struct {
  GHashTable *last; /* for each node, its latest Outage */
  Gaps of_nodes, of_machine;
  int64_t close_calls, adjacent, mended;
  double down;
  bool numbered; /* every node's name ends in a number */
} Tally;

/* By maximum likelihood, whose equation falls as the shape grows. NAN for too few gaps. */
static double weibull_shape(Gaps gaps)
{
  double longest = 0, closed = 0, mean_log = 0, low = 0.1, high = 100;
  for (guint k = 0; k < gaps.count; k++) {
    longest = fmax(longest, gaps.at[k].length);
    closed += !gaps.at[k].open;
    mean_log += gaps.at[k].open ? 0 : log(gaps.at[k].length);
  }
  if (closed < FEWEST_GAPS)
    return NAN;
  while (high / low > 1 + 1e-9) {
    const double shape = sqrt(low * high);
    double sum = 0, weighted = 0;
    for (guint k = 0; k < gaps.count; k++) {
      const double power = pow(gaps.at[k].length / longest, shape);
      sum += power;
      weighted += power * log(gaps.at[k].length);
    }
    *(1 / shape + mean_log / closed > weighted / sum ? &low : &high) = shape;
  }
  return low;
}

static size_t stem_length(const char *name)
{
  size_t length = strlen(name);
  while (length > 0 && g_ascii_isdigit(name[length - 1]))
    length--;
  return length;
}

static bool has_neighbours(const GPtrArray *nodes)
{
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint k = 0; k < nodes->len; k++) {
    const char *name = nodes->pdata[k];
    const size_t stem = stem_length(name);
    const uint64_t number = g_ascii_strtoull(name + stem, NULL, 10);
    for (uint64_t side = 0; side < 2; side++) /* neighbours share the gap between their numbers */
      if (!g_hash_table_add(seen, g_strdup_printf("%.*s %" PRIu64, (int)stem, name, number + side)))
        return true;
  }
  return false;
}

static void count_burst(RatesResult *rates, int64_t nodes)
{
  guint k = 0;
  while (k < rates->bursts.count && rates->bursts.at[k].nodes < nodes)
    k++;
  if (k == rates->bursts.count || rates->bursts.at[k].nodes != nodes) {
    (void)LIST_ADD(rates->bursts);
    memmove(rates->bursts.at + k + 1, rates->bursts.at + k, (rates->bursts.count - 1 - k) * sizeof(BurstCount));
    rates->bursts.at[k] = (BurstCount){.nodes = nodes};
  }
  rates->bursts.at[k].count++;
  rates->moments++;
  rates->failures += nodes;
}

/* A node that is listed twice in a burst fails once. */
static void take_burst(Tally *tally, RatesResult *rates, Outage *first, const Outage *end)
{
  g_autoptr(GPtrArray) nodes = g_ptr_array_new();
  for (Outage *outage = first; outage < end; outage++) {
    const Outage *before = outage->node ? g_hash_table_lookup(tally->last, outage->node) : NULL;
    if (before && before >= first)
      continue;
    if (before)
      *LIST_ADD(tally->of_nodes) = (Gap){outage->start - before->start, false};
    if (outage->node)
      g_hash_table_insert(tally->last, outage->node, outage);
    tally->numbered &= outage->node && outage->node[stem_length(outage->node)];
    tally->mended += isfinite(outage->end);
    tally->down += isfinite(outage->end) ? outage->end - outage->start : 0;
    g_ptr_array_add(nodes, outage->node);
  }
  tally->adjacent += tally->numbered && has_neighbours(nodes);
  count_burst(rates, nodes->len);
}

static void take_all(Tally *tally, RatesResult *rates, const FailureLog *log)
{
  const Outage *end = log->outages.at + log->outages.count;
  for (Outage *first = log->outages.at, *next = first; first < end; first = next) {
    while (next < end && next->start - first->start <= rates->window)
      next++;
    take_burst(tally, rates, first, next);
    if (next < end)
      *LIST_ADD(tally->of_machine) = (Gap){next->start - first->start, false};
    tally->close_calls += next < end && next->start - first->start <= a_minute;
  }
  for (const Outage *outage = log->outages.at; outage < end; outage++)
    if (outage->node && g_hash_table_lookup(tally->last, outage->node) == outage && outage->start < end[-1].start)
      *LIST_ADD(tally->of_nodes) = (Gap){end[-1].start - outage->start, true};
}

/* An end that the options do not give is taken to lie half a mean gap beyond the nearest failure. */
static double period_of(const FailureLog *log, const RatesResult *rates)
{
  if (isnan(log->from) && isnan(log->to))
    return rates->span * (double)rates->moments / (double)(rates->moments - 1);
  const double half_gap = rates->span / (double)(rates->moments - 1) / 2, first = log->outages.at[0].start;
  return (isnan(log->to) ? first + rates->span + half_gap : log->to) -
         (isnan(log->from) ? first - half_gap : log->from);
}

/* The interval is that of a Poisson count of bursts, on a log scale. */
static void conclude(const Tally *tally, RatesResult *rates)
{
  double squares = 0, several = 0;
  for (BurstCount *burst = rates->bursts.at; burst < rates->bursts.at + rates->bursts.count; burst++) {
    burst->share = (double)burst->count / (double)rates->moments;
    squares += (double)burst->count * pow((double)burst->nodes, 2);
    several += burst->nodes > 1 ? (double)burst->count : 0;
  }
  const double margin = exp(1.96 * sqrt(squares) / (double)rates->failures);
  rates->node_mtbf = (double)rates->nodes * rates->period / (double)rates->failures;
  rates->node_mtbf_low = rates->node_mtbf / margin;
  rates->node_mtbf_high = rates->node_mtbf * margin;
  rates->shape = weibull_shape(tally->of_nodes);
  rates->machine_shape = weibull_shape(tally->of_machine);
  rates->node_repair = tally->mended > 0 ? tally->down / (double)tally->mended : NAN;
  rates->adjacent_share = tally->numbered && several > 0 ? (double)tally->adjacent / several : NAN;
}

/* Of n gaps between random times, the longest has more than the share s of their sum with a chance of at most
 * n (1 - s)^(n - 1). */
static void warn_of_period(const Tally *tally, const RatesResult *rates, const FailureLog *log, Warnings *warnings)
{
  const double gaps = tally->of_machine.count;
  double longest = 0;
  for (guint k = 0; k < tally->of_machine.count; k++)
    longest = fmax(longest, tally->of_machine.at[k].length);
  const double share = longest / rates->span;
  if (isnan(log->from) && share > 0.2 && gaps * pow(1 - share, gaps - 1) < 0.01)
    warnings_add(warnings, "uncertain-period",
                 "one gap between failures is %.0f%% of their span, so the log may not cover it: Slurm, for one, also "
                 "lists outages that began before the period that was asked for; --from and --to give the period",
                 100 * share);
  if (log->extent > 1.5 * rates->period)
    warnings_add(warnings, "uncertain-period",
                 "the rate is taken over the %s around the failures, but the planned outages span %s; --from and --to "
                 "give the period",
                 units_show_span(rates->period).text, units_show_span(log->extent).text);
}

static void warn(const Tally *tally, const RatesResult *rates, const FailureLog *log, bool counted, Warnings *warnings)
{
  if (counted)
    warnings_add(warnings, "nodes-counted",
                 "the machine is taken to have the %" PRId64 " nodes that failed; if it has more, give --nodes",
                 rates->nodes);
  if (isnan(rates->shape))
    warnings_add(warnings, "no-shape", "Weibull's shape is left out, since %s",
                 log->names_nodes ? "too few nodes failed twice"
                                  : "it describes one node's failures; name their column with --node");
  if (rates->window < a_minute && (double)tally->close_calls > 0.01 * (double)rates->moments)
    warnings_add(warnings, "close-failures",
                 "%" PRId64 " failures or bursts came within a minute of the one before; --window 1min joins such",
                 tally->close_calls);
}

static bool check(const char *path, const RatesResult *rates, int64_t named, GError **error)
{
  if (rates->moments < FEWEST_MOMENTS)
    return BAD_INPUT(error, "%s: a rate needs failures at %d different times, and there are %" PRId64 "%s", path,
                     FEWEST_MOMENTS, rates->moments, rates->planned > 0 ? "; --drains counts planned outages too" : "");
  const int64_t least = MAX(named, rates->bursts.at[rates->bursts.count - 1].nodes);
  return rates->nodes >= least || BAD_INPUT(error,
                                            "%s: --nodes is %" PRId64 ", but %" PRId64
                                            " different nodes failed; --where can choose one machine's rows",
                                            path, rates->nodes, least);
}

Result *rates_fit(const char *path, const LogLayout *layout, int32_t nodes, double window, GError **error)
{
  g_autoptr(Result) result = result_new(RESULT_RATES, NULL);
  g_auto(FailureLog) log = {0};
  bool fitted =
      failure_log_read(path, layout, &log, &result->warnings, error) &&
      (nodes > 0 || log.names_nodes ||
       BAD_INPUT(error, "give the machine's size with --nodes N, or the column of its nodes with --node COLUMN"));
  g_autoptr(GHashTable) last = g_hash_table_new(NULL, NULL);
  Tally tally = {.last = last, .numbered = true};
  RatesResult *rates = &result->rates;
  if (fitted) {
    *rates = (RatesResult){g_strdup(path),
                           log.rows,
                           log.filtered,
                           log.skipped,
                           log.joined,
                           log.planned,
                           log.outside,
                           .window = window,
                           .span = log.outages.at[log.outages.count - 1].start - log.outages.at[0].start};
    take_all(&tally, rates, &log);
    rates->nodes = nodes > 0 ? nodes : (int64_t)g_hash_table_size(last);
    fitted = check(path, rates, g_hash_table_size(last), error);
  }
  if (fitted) {
    rates->period = period_of(&log, rates);
    conclude(&tally, rates);
    warn_of_period(&tally, rates, &log, &result->warnings);
    warn(&tally, rates, &log, nodes == 0, &result->warnings);
  }
  g_free(tally.of_nodes.at);
  g_free(tally.of_machine.at);
  return fitted ? g_steal_pointer(&result) : NULL;
}
