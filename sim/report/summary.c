#include "report/summary.h"

#include <math.h>

enum { LISTED = 12 };

void summary_line(GString *out, const char *label, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_string_append_printf(out, "  %-11s", label);
  g_string_append_vprintf(out, format, arguments);
  g_string_append_c(out, '\n');
  va_end(arguments);
}

Shown summary_figure(double value, Unit unit)
{
  return isfinite(value) ? units_show(value, unit) : (Shown){"-"};
}

static void heading(GString *out, const char *scenario, const char *matrix, JobSize size)
{
  g_string_append_printf(out, "%s: %s, %" PRId64 " rows, %" PRId64 " nonzeros, on %" PRId64 " nodes", scenario, matrix,
                         size.rows, size.nonzeros, size.nodes);
  if (size.ranks != size.nodes)
    g_string_append_printf(out, " with %" PRId64 " ranks", size.ranks);
  g_string_append_c(out, '\n');
}

static void summarise_sweep(GString *out, const char *scenario, const SweepResult *sweep)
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

bool summary_is_data(const Result *result)
{
  return result->kind > RESULT_PLATFORM || (result->kind == RESULT_PLATFORM && result->platform.xml);
}

static char *summarise(const Result *result, bool with_ranking)
{
  GString *out = g_string_new("");
  const Choices choices = inputs_choices(&result->inputs);
  if (result->kind <= RESULT_VALIDATE || result->kind == RESULT_ADVICE)
    heading(out, result->scenario, choices.matrix, result->size);
  if (result->kind == RESULT_RUN)
    summarise_run(out, &result->run, choices, g_strcmp0(result->engine, ENGINE_REAL) == 0);
  else if (result->kind <= RESULT_VALIDATE)
    summarise_plan(out, &result->plan, choices);
  else if (result->kind == RESULT_SWEEP)
    summarise_sweep(out, result->scenario, &result->sweep);
  else if (result->kind == RESULT_ADVICE)
    summarise_advice(out, &result->advice);
  else if (result->kind == RESULT_CALIBRATION)
    summarise_calibration(out, &result->calibration);
  else if (result->kind == RESULT_PLATFORM)
    summarise_platform(out, result->scenario, &result->platform);
  else if (result->kind == RESULT_RATES)
    summarise_rates(out, &result->rates);
  else
    g_string_printf(out, "%s\n", result->path);
  if (with_ranking && result->kind == RESULT_ADVICE && result->advice.candidates.count > 0)
    summarise_ranking(out, &result->advice);
  for (guint k = 0; k < result->warnings.count && !summary_is_data(result); k++)
    if (result->kind != RESULT_RUN || g_strcmp0(result->run.message, result->warnings.at[k].message) != 0)
      summary_line(out, "warning", "%s", result->warnings.at[k].message);
  return g_string_free(out, FALSE);
}

char *summary_text(const Result *result)
{
  return summarise(result, true);
}

char *summary_text_for_page(const Result *result)
{
  return summarise(result, false);
}
