#include "calibration/record_fitted_keys.h"

#include "base/text.h"
#include "config/parse_key_values.h"
#include "runtime/sort.h"

#include <math.h>

CalibratedKey *noted_key(const Result *result, const char *key)
{
  for (guint k = 0; k < result->calibration.keys.count; k++)
    if (g_str_equal(result->calibration.keys.at[k].key, key))
      return &result->calibration.keys.at[k];
  return NULL;
}

void note_text(Result *result, const char *key, const char *value, Basis basis, const char *why)
{
  static const char *const origins[] = {"measured", "assumed", "given", "fitted"};
  CalibratedKey *noted = noted_key(result, key);
  noted = noted ? noted : LIST_ADD(result->calibration.keys);
  char *const old[] = {noted->key, noted->value, noted->basis, noted->origin, noted->low, noted->high};
  *noted = (CalibratedKey){g_strdup(key), g_strdup(value), text_one_line(why), basis == ASSUMED,
                           .origin = g_strdup(origins[basis])};
  for (size_t k = 0; k < G_N_ELEMENTS(old); k++)
    g_free(old[k]);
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
  g_autofree char *basis = g_strdup_printf("%s, and the default is %s", why, key_default(key_find("platform", key)));
  note_text(result, key, "", ASSUMED, basis);
  return default_of(key);
}

double median_of(GArray *values)
{
  g_array_sort(values, compare_reals);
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
