#include "calibration/benchmark_data.h"

static void message_times_clear(MessageTimes *table)
{
  g_free(table->source);
  g_free(table->times.at);
  g_free(table->buffers);
}

static void prefer_host_buffers(PairTimes *pair, Warnings *warnings)
{
  bool has_host = false;
  for (guint k = 0; k < pair->count; k++)
    has_host |= !pair->at[k].buffers;
  guint kept = 0;
  for (guint k = 0; k < pair->count; k++) {
    MessageTimes *table = &pair->at[k];
    if (table->buffers)
      warnings_add(warnings, "other-buffers", "%s was measured with %s, %s", table->source, table->buffers,
                   has_host ? "and is left out: the tables of plain buffers in a host's memory are used"
                            : "so the platform describes those, and not plain buffers in a host's memory");
    if (table->buffers && has_host)
      message_times_clear(table);
    else
      pair->at[kept++] = *table;
  }
  pair->count = kept;
}

void measurements_prefer_host_buffers(Measurements *measurements)
{
  prefer_host_buffers(&measurements->between, &measurements->warnings);
  prefer_host_buffers(&measurements->within, &measurements->warnings);
}

static void clear_pair(PairTimes *pair)
{
  for (guint k = 0; k < pair->count; k++)
    message_times_clear(&pair->at[k]);
  g_free(pair->at);
}

void measurements_clear(Measurements *measurements)
{
  clear_pair(&measurements->between);
  clear_pair(&measurements->within);
  for (guint k = 0; k < measurements->triads.count; k++)
    g_free(measurements->triads.at[k].source);
  g_free(measurements->triads.at);
  g_free(measurements->kernels.at);
  warnings_clear(&measurements->warnings);
}
