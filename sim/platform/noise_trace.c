#include "platform/noise_trace.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* A sample of n has none of a share of 3 / n with a probability of 5%. */
static const double rule_of_three = 3;

static guint count_of(const NoiseTrace *trace)
{
  return trace->list.count - 1;
}

static Interruption end_of(const NoiseTrace *trace)
{
  return trace->list.at[count_of(trace)];
}

NoiseTrace *noise_trace_new(void)
{
  NoiseTrace *trace = g_new0(NoiseTrace, 1);
  (void)LIST_ADD(trace->list);
  return trace;
}

void noise_trace_add(NoiseTrace *trace, double quiet, double length)
{
  trace->list.at[count_of(trace)].start += quiet;
  const Interruption added = end_of(trace);
  *LIST_ADD(trace->list) = (Interruption){added.start + length, added.before + length};
}

static int longer_first(const void *a, const void *b)
{
  return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

void noise_trace_finish(NoiseTrace *trace, double quiet)
{
  trace->list.at[count_of(trace)].start += quiet;
  trace->longest = g_new(double, count_of(trace));
  for (guint k = 0; k < count_of(trace); k++)
    trace->longest[k] = trace->list.at[k + 1].before - trace->list.at[k].before;
  qsort(trace->longest, count_of(trace), sizeof *trace->longest, longer_first);
}

void noise_trace_free(NoiseTrace *trace)
{
  g_free(trace->list.at);
  g_free(trace->longest);
  g_free(trace);
}

double noise_trace_rate(const NoiseTrace *trace)
{
  return count_of(trace) / end_of(trace).start;
}

double noise_trace_share(const NoiseTrace *trace)
{
  return end_of(trace).before / end_of(trace).start;
}

/* The first interruption after a moment, which is counted in all time or in quiet time alone. */
static const Interruption *first_after(const NoiseTrace *trace, double moment, bool in_quiet_time)
{
  guint low = 0, high = count_of(trace);
  while (low < high) {
    const guint middle = low + (high - low) / 2;
    if (trace->list.at[middle].start - (in_quiet_time ? trace->list.at[middle].before : 0) <= moment)
      low = middle + 1;
    else
      high = middle;
  }
  return &trace->list.at[low];
}

static double moment_after(const NoiseTrace *trace, double quiet_time)
{
  const double whole = end_of(trace).start - end_of(trace).before, rest = fmod(quiet_time, whole);
  return round((quiet_time - rest) / whole) * end_of(trace).start + rest + first_after(trace, rest, true)->before;
}

double noise_trace_quiet_moment(const NoiseTrace *trace, double share)
{
  return moment_after(trace, share * (end_of(trace).start - end_of(trace).before));
}

double noise_trace_delay(const NoiseTrace *trace, double moment, double work, double *quiet)
{
  moment = fmod(moment, end_of(trace).start);
  const Interruption *next = first_after(trace, moment, false);
  const double resumed = next == trace->list.at ? 0 : next[-1].start + (next->before - next[-1].before);
  *quiet = moment < resumed ? 0 : next->start - moment;
  if (work < *quiet)
    return 0;
  const double begun = fmax(moment, resumed);
  if (begun + work < next->start)
    return begun - moment;
  return moment_after(trace, begun - next->before + work) - moment - work;
}

double noise_trace_unseen(const NoiseTrace *trace, double interruptions)
{
  const guint unseen = (guint)(count_of(trace) * fmin(rule_of_three / interruptions, 1));
  const double seen = unseen < count_of(trace) ? trace->longest[unseen] : 0;
  double squares = 0;
  for (guint k = 0; k < unseen; k++)
    squares += (trace->longest[k] - seen) * (trace->longest[k] - seen);
  return squares / end_of(trace).start;
}
