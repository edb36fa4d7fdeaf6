/* The rate and the lengths of interruptions, from their histogram. */
#include "calibration/fits.h"

#include <math.h>

/* A rank that loses more has shared its core with another process. */
static const double most_taken = 0.2;

void fit_noise(const NoiseCounts *noise, Result *result)
{
  double count = 0, taken = 0;
  for (int bin = 0; bin < NOISE_BINS; bin++) {
    count += noise->counts[bin];
    taken += noise->lengths[bin] / noise->seconds;
  }
  if (count == 0 || taken > most_taken) {
    g_autofree char *why =
        g_strdup_printf("the ranks lost %.0f%% of their time, so they had no cores to themselves", 100 * taken);
    note_text(result, "noise-rate", "", count == 0 ? MEASURED : ASSUMED, count == 0 ? "no rank was interrupted" : why);
    return;
  }
  g_autoptr(GString) lengths = g_string_new("");
  for (int bin = 0; bin < NOISE_BINS; bin++)
    if (noise->counts[bin] > 0)
      g_string_append_printf(lengths, "%s%.3gus: %.3g%%", lengths->len > 0 ? ", " : "",
                             1e6 * noise->lengths[bin] / noise->counts[bin],
                             fmax(100 * noise->counts[bin] / count, 1e-3));
  g_autofree char *why =
      g_strdup_printf("gaps in a loop that reads the clock, which took %.2g%% of its time", 100 * taken);
  note_key(result, "noise-rate", count / noise->seconds, UNIT_NONE, MEASURED, why);
  note_text(result, "noise-length", lengths->str, MEASURED, "the mean lengths of those, by powers of two");
}
