#include "report/summary_sections.h"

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

void summarise_calibration(GString *out, const CalibrationResult *calibration)
{
  g_string_append_printf(out, "%s:\n", calibration->path);
  for (const CalibratedKey *key = calibration->keys.at; key < calibration->keys.at + calibration->keys.count; key++) {
    g_autofree char *value = brief_value(key->value);
    g_string_append_printf(out, "  %-17s %-*s %s: %s\n", key->key, LONGEST_VALUE, value,
                           key->assumed ? "ASSUMED" : "measured", key->basis);
  }
  g_string_append_printf(out, "\n  %-14s %6s  %12s  %11s\n", "fit", "points", "median error", "worst error");
  for (const CurveFit *fit = calibration->fits.at; fit < calibration->fits.at + calibration->fits.count; fit++)
    g_string_append_printf(out, "  %-14s %6" PRId64 "  %12s  %11s  %s\n", fit->curve, fit->points,
                           SHARE(fit->median_error), SHARE(fit->worst_error), fit->source);
}
