/* A lone message takes overhead + 1 / rate + latency + delay(bytes) + (bytes + 16) / bandwidth. The streams of small
 * messages give the first two, large messages the last, and the delay is what a ping-pong takes beyond them. */
#include "calibration/fits.h"

#include "platform/link_numbering.h"
#include "platform/message_cost.h"

#include <math.h>

/* A cable and a switch, as on InfiniBand. One ping-pong cannot part this from the adapters' time. */
static const double usual_link_latency = 2e-7;
/* Between two cores of a node with two sockets. And an adapter's time for a message, when many ranks feed it. */
static const double usual_inside_time = 5e-7, usual_adapter_time = 5e-8;
/* A curve gets points until it is this close to the measured one. */
static const double closeness = 0.03;
/* A handshake adds at least these shares of the shortest ping-pong, and of the one before it. Steps below the least
 * size come from packets, or from data that no longer fits a header. */
static const double least_handshake = 0.5, least_jump = 0.25;
enum { LEAST_EAGER_BYTES = 512, MOST_EAGER_BYTES = 256 << 10 };
enum { SMALL_BYTES = 64, LARGE_BYTES = 64 << 10 };

/* The mean of the ping-pongs, at each size that any has. */
static Curve mean_ping_pong(PairTimes pair)
{
  Curve mean = {0};
  for (double bytes = -1;;) {
    double next = INFINITY, sum = 0, count = 0;
    for (const MessageTimes *table = pair.at; table < pair.at + pair.count; table++)
      for (guint k = 0; !table->streamed && k < table->times.count; k++)
        next = table->times.at[k].bytes > bytes ? fmin(next, table->times.at[k].bytes) : next;
    if (isinf(next))
      return mean;
    for (const MessageTimes *table = pair.at; table < pair.at + pair.count; table++) {
      sum += table->streamed ? 0 : curve_at(table->times, next);
      count += !table->streamed;
    }
    *LIST_ADD(mean) = (CurvePoint){bytes = next, sum / count};
  }
}

static double least_time(Curve curve)
{
  double least = INFINITY;
  for (guint k = 0; k < curve.count; k++)
    least = fmin(least, curve.at[k].seconds);
  return least;
}

/* Whether its shortest time is nearly all latency. */
static bool has_small(Curve curve)
{
  return curve.count > 0 && curve.at[0].bytes <= 1024;
}

/* The best rate of the large messages, or else of the largest. */
static double best_rate(Curve curve, double start)
{
  double best = 0;
  for (guint k = 0; k < curve.count; k++)
    if ((curve.at[k].bytes >= LARGE_BYTES || k + 1 == curve.count) && curve.at[k].seconds > start)
      best = fmax(best, curve.at[k].bytes / (curve.at[k].seconds - start));
  return best;
}

double pair_bandwidth(PairTimes pair)
{
  const Curve mean = mean_ping_pong(pair);
  double best = best_rate(mean, has_small(mean) ? least_time(mean) : 0);
  g_free(mean.at);
  for (guint k = 0; k < pair.count; k++)
    best = fmax(best, pair.at[k].streamed ? best_rate(pair.at[k].times, 0) : 0);
  return best;
}

/* Between small messages in a stream, or 0 if there is none. */
static double small_gap(PairTimes pair)
{
  g_autoptr(GArray) gaps = g_array_new(FALSE, FALSE, sizeof(double));
  for (const MessageTimes *table = pair.at; table < pair.at + pair.count; table++)
    for (guint k = 0; table->streamed && k < table->times.count && table->times.at[k].bytes <= SMALL_BYTES; k++)
      g_array_append_val(gaps, table->times.at[k].seconds);
  return gaps->len > 0 ? median_of(gaps) : 0;
}

static double largest_size(PairTimes pair)
{
  double largest = 0;
  for (guint k = 0; k < pair.count; k++)
    largest = fmax(largest, pair.at[k].times.at[pair.at[k].times.count - 1].bytes);
  return largest;
}

/* All of a lone message's time but for its delay. */
static double plain_time(Wire wire, double bytes)
{
  return wire.latency + (bytes + ENVELOPE_BYTES) / wire.bandwidth;
}

/* Starts from the two ends, and adds the point that is worst off for as long as one is. */
static Curve fit_delay(Curve measured, Wire wire)
{
  g_autofree bool *kept = g_new0(bool, measured.count);
  g_autofree double *delay = g_new(double, measured.count);
  for (guint k = 0; k < measured.count; k++)
    delay[k] = fmax(measured.at[k].seconds - plain_time(wire, measured.at[k].bytes), 0);
  kept[0] = kept[measured.count - 1] = true;
  for (;;) {
    Curve curve = {0};
    for (guint k = 0; k < measured.count; k++)
      if (kept[k])
        *LIST_ADD(curve) = (CurvePoint){measured.at[k].bytes, delay[k]};
    guint worst = 0;
    double most = closeness;
    for (guint k = 0; k < measured.count; k++) {
      const double error = fabs(curve_at(curve, measured.at[k].bytes) - delay[k]) / measured.at[k].seconds;
      worst = error > most ? k : worst;
      most = fmax(most, error);
    }
    if (worst == 0)
      return curve;
    kept[worst] = true;
    g_free(curve.at);
  }
}

/* A stream goes at the pace of the slower of the posting and the link. */
static void judge_tables(PairTimes pair, const char *name, Wire wire, Curve delay, double gap, Result *result)
{
  for (const MessageTimes *table = pair.at; table < pair.at + pair.count; table++) {
    g_autoptr(GArray) errors = g_array_new(FALSE, FALSE, sizeof(double));
    for (const CurvePoint *point = table->times.at; point < table->times.at + table->times.count; point++) {
      const double model = table->streamed ? fmax(gap, (point->bytes + ENVELOPE_BYTES) / wire.bandwidth)
                                           : plain_time(wire, point->bytes) + curve_at(delay, point->bytes);
      g_array_append_val(errors, (double){model / point->seconds - 1});
    }
    const CurveFit *fit = note_fit(result, name, table->source, errors);
    if (!table->streamed && fit->median_error > poor_fit)
      warnings_add(&result->warnings, "poor-fit",
                   "the model is %.0f%% off %s at the median: the ping-pongs %s differ, and it has their mean",
                   100 * fit->median_error, fit->source, name);
  }
}

/* `wire` has the posting time `gap` in its latency. */
static void fit_pair(PairTimes pair, bool between, Wire wire, double gap, Result *result)
{
  const char *key = between ? "message-delay" : "inside-delay";
  const Curve mean = mean_ping_pong(pair), delay = mean.count > 0 ? fit_delay(mean, wire) : (Curve){0};
  g_autofree char *text = curve_text(delay);
  if (mean.count > 0)
    note_text(result, key, text, MEASURED, "what the mean ping-pong takes beyond the other terms");
  else if (between || noted_key(result, "message-delay")->assumed)
    note_text(result, key, "", ASSUMED,
              between ? "no ping-pong --between nodes was given"
                      : "no ping-pong --within a node was given, so a message there takes 0.1 us");
  else
    note_key(result, key, fmax(usual_inside_time - wire.latency, 0), UNIT_TIME, ASSUMED,
             "no ping-pong --within a node was given, so a small message there takes the usual 0.5 us");
  if (mean.count > 0 && !has_small(mean))
    warnings_add(&result->warnings, "no-small-messages",
                 "the ping-pongs for %s begin at %s, so the times of a solver's small messages are unknown", key,
                 units_show(mean.at[0].bytes, UNIT_BYTES).text);
  judge_tables(pair, between ? "between nodes" : "within a node", wire, delay, gap, result);
  g_free(mean.at);
  g_free(delay.at);
}

static double fit_bandwidth(PairTimes between, Result *result)
{
  const double best = pair_bandwidth(between);
  if (best == 0)
    return note_default(result, "bandwidth", "no times --between nodes show one");
  const bool large = largest_size(between) >= LARGE_BYTES;
  return note_key(result, "bandwidth", best, UNIT_BANDWIDTH, large ? MEASURED : ASSUMED,
                  large ? "the best rate of large messages" : "the rate of the largest message, which is under 64 KiB");
}

/* The last size before a ping-pong's time jumps by a handshake and stays up, or 0. A jump is what the step takes beyond
 * the steeper of the slopes on its two sides. */
static double size_before_jump(Curve times)
{
  const double handshake = least_handshake * least_time(times);
  double size = 0, largest = least_jump;
  for (guint k = 1; k + 2 < times.count; k++) {
    const CurvePoint *at = &times.at[k];
    const double before = (at[0].seconds - at[-1].seconds) / (at[0].bytes - at[-1].bytes),
                 after = (at[2].seconds - at[1].seconds) / (at[2].bytes - at[1].bytes);
    const double jump = at[1].seconds - at[0].seconds - fmax(fmax(before, after), 0) * (at[1].bytes - at[0].bytes);
    if (at->bytes >= LEAST_EAGER_BYTES && at->bytes <= MOST_EAGER_BYTES && jump >= handshake &&
        at[2].seconds >= (1 - closeness) * at[1].seconds && jump / at->seconds > largest) {
      largest = jump / at->seconds;
      size = at->bytes;
    }
  }
  return size;
}

static void fit_eager_limit(const Measurements *measurements, Result *result)
{
  Curve times = mean_ping_pong(measurements->between);
  if (times.count == 0)
    times = mean_ping_pong(measurements->within);
  const double size = size_before_jump(times);
  g_autofree char *text =
      g_strdup_printf("%.0f%s", fmod(size, 1024) == 0 ? size / 1024 : size, fmod(size, 1024) == 0 ? "KiB" : "B");
  if (size > 0)
    note_text(result, "eager-limit", text, MEASURED, "the last size before the ping-pong jumps by a handshake");
  else
    note_text(result, "eager-limit", times.count > 0 ? "8KiB" : "", ASSUMED,
              times.count > 0 ? "the ping-pong shows no jump, and this is a usual limit"
                              : "no ping-pong was given, so every message waits for its receiver");
  g_free(times.at);
}

/* What a rank, and then its node's adapter, spend on a message. */
typedef struct {
  double overhead, adapter;
} Posting;

static Posting fit_posting(const Measurements *measurements, double room, Result *result)
{
  const double between = fmin(small_gap(measurements->between), room);
  Posting posting = {note_key(result, "message-overhead", fmin(small_gap(measurements->within), room), UNIT_TIME,
                              MEASURED, "a stream of small messages within a node, which passes no adapter"),
                     0};
  if (between > posting.overhead)
    posting.adapter = 1 / note_key(result, "message-rate", 1 / (between - posting.overhead), UNIT_NONE, MEASURED,
                                   "one pair's stream of small messages; several pairs may reach more");
  else
    note_text(result, "message-rate", "", between > 0 ? MEASURED : ASSUMED,
              between > 0 ? "the adapter keeps up with a rank"
                          : "no osu_bw --between nodes was given, so the adapter has no limit");
  return posting;
}

/* One pair's stream goes at the pace of its sender, and says only that the adapter is no slower. */
static Posting assume_posting(const Measurements *measurements, double room, Result *result)
{
  const double between = fmin(small_gap(measurements->between), room);
  Posting posting = {0, fmin(between, usual_adapter_time)};
  if (between > posting.adapter)
    posting.overhead = note_key(
        result, "message-overhead", fmin(between - posting.adapter, usual_inside_time - links_memory_latency),
        UNIT_TIME, ASSUMED, "no osu_bw --within a node was given, so this is the rest of the stream between nodes");
  else
    note_text(result, "message-overhead", "", ASSUMED, "no osu_bw --within a node was given");
  if (between > 0)
    note_key(result, "message-rate", 1 / posting.adapter, UNIT_NONE, ASSUMED,
             "what a usual adapter does for many ranks, and at least what it did for one pair");
  else
    note_text(result, "message-rate", "", ASSUMED, "no osu_bw --between nodes was given, so the adapter has no limit");
  return posting;
}

void fit_messages(const Measurements *measurements, double memory_bandwidth, Result *result)
{
  const Curve between = mean_ping_pong(measurements->between);
  const double shortest = least_time(between), bandwidth = fit_bandwidth(measurements->between, result);
  g_free(between.at);
  const double latency = isinf(shortest)
                             ? note_default(result, "latency", "no ping-pong --between nodes was given")
                             : note_key(result, "latency", fmin(usual_link_latency, shortest / 8), UNIT_TIME, ASSUMED,
                                        "a usual cable and switch; the rest of a ping-pong is in message-delay");
  /* Neither can be more than a lone message takes. */
  const double room = shortest - 2 * latency;
  const Posting posting = small_gap(measurements->within) > 0 ? fit_posting(measurements, room, result)
                                                              : assume_posting(measurements, room, result);
  const double overhead = posting.overhead, gap = posting.overhead + posting.adapter;
  fit_pair(measurements->between, true, (Wire){gap + 2 * latency, bandwidth}, gap, result);
  fit_pair(measurements->within, false, (Wire){overhead + links_memory_latency, memory_bandwidth}, overhead, result);
  note_text(result, "reduction", "doubling", ASSUMED,
            "no --allreduce was given, so the time of one may be off by a quarter, and at worst by half");
  fit_eager_limit(measurements, result);
}
