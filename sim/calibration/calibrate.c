#include "calibration/calibrate.h"

#include "base/files.h"
#include "base/version.h"
#include "calibration/fits.h"
#include "config/ini_file.h"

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
  for (const CalibratedKey *key = calibration->keys.at; key < calibration->keys.at + calibration->keys.count; key++) {
    g_string_append_printf(text, "# %c%s: %s", g_ascii_toupper(*key->origin), key->origin + 1, key->basis);
    if (key->low)
      g_string_append_printf(text, "; between %s and %s", key->low, key->high);
    g_string_append(text, ".\n");
    if (*key->value)
      config_append_key(text, key->key, key->value);
    else
      g_string_append_printf(text, "# %s is not set.\n", key->key);
  }
  return g_string_free(text, FALSE);
}

Result *calibration_new(const char *path)
{
  Result *result = result_new(RESULT_CALIBRATION, NULL);
  result->calibration.path = g_strdup(path);
  return result;
}

void calibrate_from_benchmarks(const Measurements *measurements, Result *result)
{
  warnings_append(&result->warnings, measurements->warnings);
  /* A copy between two ranks reads and writes each byte. */
  const NodeModel node = measurements->kernels.count > 0
                             ? fit_kernels(measurements, result)
                             : fit_triads(measurements, 2 * pair_bandwidth(measurements->within), result);
  fit_messages(measurements, node.memory_bandwidth, result);
  if (measurements->noise.seconds > 0)
    fit_noise(&measurements->noise, result);
}

bool calibration_write(const Result *result, GError **error)
{
  g_autofree char *text = platform_text(&result->calibration);
  return file_write(result->calibration.path, text, error);
}
