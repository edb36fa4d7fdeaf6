#include "report/summary_sections.h"

#include <math.h>
#include <string.h>

enum { LONGEST_VALUE = 14 };

/* A curve is too long for its column, and stands in the file. */
static char *brief_value(const char *value)
{
  guint points = 0;
  for (const char *c = value; *c; c++)
    points += *c == ':';
  return points > 0 ? g_strdup_printf("%u points", points) : g_strdup(*value ? value : "-");
}

static void list_solves(GString *out, const CalibrationResult *calibration)
{
  g_string_append_printf(out, "\n  %6s %7s  %10s  %10s  %-23s %s\n", "nodes", "ranks", "measured", "simulated",
                         "90% band", "held out");
  for (const SolvePoint *point = calibration->solves.at; point < calibration->solves.at + calibration->solves.count;
       point++) {
    g_autofree char *band = g_strconcat(TIME(point->low), " to ", TIME(point->high), NULL);
    g_string_append_printf(out, "  %6" PRId64 " %7" PRId64 "  %10s  %10s  ", point->nodes,
                           point->nodes * point->ranks_per_node, isnan(point->measured) ? "-" : TIME(point->measured),
                           TIME(point->simulated));
    if (isnan(point->held_out))
      g_string_append_printf(out, "%s\n", band);
    else
      g_string_append_printf(out, "%-23s %s, %+.0f%%\n", band, TIME(point->held_out),
                             100 * (point->held_out / point->measured - 1));
  }
}

void summarise_calibration(GString *out, const CalibrationResult *calibration)
{
  g_string_append_printf(out, "%s:\n", calibration->path);
  for (const CalibratedKey *key = calibration->keys.at; key < calibration->keys.at + calibration->keys.count; key++) {
    g_autofree char *value = brief_value(key->value);
    g_string_append_printf(out, "  %-18s %-*s %s: %s", key->key, LONGEST_VALUE, value,
                           key->assumed ? "ASSUMED" : (key->origin ? key->origin : "measured"), key->basis);
    if (key->low && key->high)
      g_string_append_printf(out, "; between %s and %s", key->low, key->high);
    g_string_append_c(out, '\n');
  }
  if (calibration->solves.count > 0)
    list_solves(out, calibration);
  g_string_append_printf(out, "\n  %-14s %6s  %12s  %11s\n", "fit", "points", "median error", "worst error");
  for (const CurveFit *fit = calibration->fits.at; fit < calibration->fits.at + calibration->fits.count; fit++)
    g_string_append_printf(out, "  %-14s %6" PRId64 "  %12s  %11s  %s\n", fit->curve, fit->points,
                           SHARE(fit->median_error), SHARE(fit->worst_error), fit->source);
}
