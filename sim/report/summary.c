#include "report/summary.h"

#include "report/summary_sections.h"

static void heading(GString *out, const char *scenario, Choices choices, JobSize size)
{
  g_string_append_printf(out, "%s: %s, %" PRId64 " rows, %" PRId64 " nonzeros, on %" PRId64 " nodes", scenario,
                         choices.matrix, size.rows, size.nonzeros, size.nodes);
  if (size.ranks != size.nodes)
    g_string_append_printf(out, " with %" PRId64 " ranks", size.ranks);
  if (size.process_grid)
    g_string_append_printf(out, ", in %s boxes", size.process_grid);
  g_string_append(out, g_ascii_strcasecmp(choices.mode, "skeleton") == 0 ? ", as a skeleton\n" : "\n");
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
    heading(out, result->scenario, choices, result->size);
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
