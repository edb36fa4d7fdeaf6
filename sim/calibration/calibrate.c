#include "calibration/calibrate.h"

#include "base/files.h"
#include "base/version.h"
#include "calibration/fits.h"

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
