#include "base/piecewise_linear.h"

#include "base/text.h"
#include "base/units.h"

#include <math.h>

double curve_at(Curve curve, double bytes)
{
  if (curve.count < 2 || bytes <= curve.at[0].bytes)
    return curve.count > 0 ? curve.at[0].seconds : 0;
  const CurvePoint *high = &curve.at[1], *last = &curve.at[curve.count - 1];
  while (high < last && high->bytes < bytes)
    high++;
  const double slope = (high->seconds - high[-1].seconds) / (high->bytes - high[-1].bytes);
  return high->seconds + (bytes > high->bytes && slope < 0 ? 0 : slope * (bytes - high->bytes));
}

bool curve_parse(const char *text, Curve *curve, GError **error)
{
  g_auto(GStrv) points = text_split(text, ",");
  for (int k = 0; points[k]; k++) {
    g_auto(GStrv) parts = text_split(points[k], ":");
    const guint count = g_strv_length(parts);
    CurvePoint point = {0};
    if (count != 2 && (count != 1 || k > 0 || points[1]))
      return BAD_INPUT(error, "'%.40s' is not a size and a time; write it like 0: 1.2us, 4KiB: 3us", points[k]);
    if ((count == 2 && !units_parse(parts[0], UNIT_BYTES, &point.bytes, error)) ||
        !units_parse(parts[count - 1], UNIT_TIME, &point.seconds, error)) {
      g_prefix_error(error, "in '%.40s', ", points[k]);
      return false;
    }
    if (point.bytes < 0 || point.seconds < 0 || point.seconds > 1000)
      return BAD_INPUT(error, "'%.40s': a size cannot be negative, and a time lies between 0 and 1000 s", points[k]);
    if (k > 0 && point.bytes < curve->at[k - 1].bytes + 1)
      return BAD_INPUT(error, "the sizes must rise, and '%.40s' does not", points[k]);
    *LIST_ADD(*curve) = point;
  }
  return true;
}

char *curve_text(Curve curve)
{
  GString *text = g_string_new("");
  for (guint k = 0; k < curve.count; k++) {
    const double bytes = curve.at[k].bytes;
    const int power = bytes == 0 ? 0 : (fmod(bytes, 1024) == 0) + (fmod(bytes, 1 << 20) == 0);
    g_string_append_printf(text, "%s%.0f%s: %.4gus", k > 0 ? ", " : "", bytes / pow(1024, power),
                           (const char *[]){"B", "KiB", "MiB"}[power], 1e6 * curve.at[k].seconds);
  }
  return g_string_free(text, FALSE);
}
