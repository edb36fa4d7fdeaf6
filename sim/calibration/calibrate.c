#include "calibration/calibrate.h"

#include "base/files.h"
#include "base/text.h"
#include "base/version.h"
#include "config/keys.h"

#include <math.h>

void note_text(Result *result, const char *key, const char *value, Basis basis, const char *why)
{
  *LIST_ADD(result->calibration.keys) =
      (CalibratedKey){g_strdup(key), g_strdup(value), text_one_line(why), basis == ASSUMED};
}

double note_key(Result *result, const char *key, double value, Unit unit, Basis basis, const char *why)
{
  const Shown shown = units_show(value, unit);
  note_text(result, key, shown.text, basis, why);
  units_parse(shown.text, unit, &value, NULL);
  return value;
}

double default_of(const char *key)
{
  g_autoptr(Config) empty = config_new("");
  return setting_real(empty, "platform", key);
}

double note_default(Result *result, const char *key, const char *why)
{
  g_autofree char *basis = g_strdup_printf("%s, and the default is %s", why, key_find("platform", key)->fallback);
  note_text(result, key, "", ASSUMED, basis);
  return default_of(key);
}

static int ascending(gconstpointer a, gconstpointer b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median_of(GArray *values)
{
  g_array_sort(values, ascending);
  return (g_array_index(values, double, (values->len - 1) / 2) + g_array_index(values, double, values->len / 2)) / 2;
}

const CurveFit *note_fit(Result *result, const char *curve, const char *source, GArray *errors)
{
  for (guint k = 0; k < errors->len; k++)
    g_array_index(errors, double, k) = fabs(g_array_index(errors, double, k));
  const double median = median_of(errors);
  *LIST_ADD(result->calibration.fits) = (CurveFit){g_strdup(curve), text_one_line(source), errors->len, median,
                                                   g_array_index(errors, double, errors->len - 1)};
  return &result->calibration.fits.at[result->calibration.fits.count - 1];
}

/* A comment ends in a full stop, so that no backslash in a file's name can continue its line. */
static char *platform_text(const CalibrationResult *calibration)
{
  GString *text = g_string_new("");
  g_string_printf(text,
                  "# Calibrated by esrsim %s. A scenario names this as its platform's file, and gives the shape.\n",
                  esrsim_version);
  for (const CurveFit *fit = calibration->fits.at; fit < calibration->fits.at + calibration->fits.count; fit++)
    g_string_append_printf(text, "# %s: %s, within %.1f%% at the median and %.1f%% at worst.\n", fit->curve,
                           fit->source, 100 * fit->median_error, 100 * fit->worst_error);
  g_string_append(text, "[platform]\n");
  for (const CalibratedKey *key = calibration->keys.at; key < calibration->keys.at + calibration->keys.count; key++)
    g_string_append_printf(text, "# %s: %s.\n%s%s%s%s\n", key->assumed ? "Assumed" : "Measured", key->basis,
                           *key->value ? "" : "# ", key->key, *key->value ? " = " : " is not set.", key->value);
  return g_string_free(text, FALSE);
}

Result *calibrate(const Measurements *measurements, const char *path, GError **error)
{
  g_autoptr(Result) result = result_new(RESULT_CALIBRATION, NULL);
  result->calibration.path = g_strdup(path);
  warnings_append(&result->warnings, measurements->warnings);
  /* A copy between two ranks reads and writes each byte. */
  const NodeModel node = measurements->kernels.count > 0
                             ? fit_kernels(measurements, result)
                             : fit_triads(measurements, 2 * pair_bandwidth(measurements->within), result);
  fit_messages(measurements, node.memory_bandwidth, result);
  g_autofree char *text = platform_text(&result->calibration);
  return file_write(path, text, error) ? g_steal_pointer(&result) : NULL;
}
