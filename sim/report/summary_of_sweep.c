#include "report/summary_sections.h"

#include <math.h>

enum { LISTED = 12 };

void summarise_sweep(GString *out, const char *scenario, const SweepResult *sweep)
{
  g_string_append_printf(out, "%s: %" PRId64 " of %" PRId64 " points finished, %" PRId64 " of them with an error\n",
                         scenario, sweep->finished, sweep->points, sweep->failed);
  for (guint k = 0, listed = 0; k < sweep->results.count && listed < LISTED; k++) {
    if (sweep->results.at[k].error.message) {
      summary_line(out, "error", "%s", sweep->results.at[k].error.message);
      listed++;
    }
  }
  for (guint k = 0; k < sweep->summary.count; k++) {
    const SeedSummary seeds = sweep->summary.at[k].seeds;
    g_string_append(out, "  ");
    for (guint key = 0; key + 1 < sweep->keys.count; key++) {
      g_autofree char *value = row_cell(&sweep->summary.at[k], sweep->keys.at[key], false);
      g_string_append_printf(out, "%s: ", value);
    }
    g_string_append_printf(out, "survived %s (%s to %s) of %" PRId64 " runs, in %s (%s to %s)",
                           SHARE(seeds.survival_rate), SHARE(seeds.survival_low), SHARE(seeds.survival_high),
                           seeds.runs, TIME(seeds.mean_time), TIME(seeds.mean_time_low), TIME(seeds.mean_time_high));
    if (isfinite(seeds.expected_failures))
      g_string_append_printf(out, "; %.3g failures expected in each", seeds.expected_failures);
    g_string_append_c(out, '\n');
  }
}
