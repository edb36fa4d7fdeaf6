#include "calibration/measurements.h"

static void clear_pair(PairTimes *pair)
{
  for (guint k = 0; k < pair->count; k++) {
    g_free(pair->at[k].source);
    g_free(pair->at[k].times.at);
  }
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
}
