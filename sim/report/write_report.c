#include "report/write_report.h"

#include "base/files.h"
#include "report/page_sections.h"
#include "report/summary.h"

static const char style[] =
    "body{font:16px/1.45 system-ui,sans-serif;color:#222;max-width:920px;margin:2em auto;padding:0 1em}"
    "h1{font-size:1.6em;overflow-wrap:anywhere}h2{font-size:1.2em;margin:1.8em 0 .3em}"
    "pre{background:#f5f5f5;padding:1em;font-size:13px;white-space:pre-wrap;overflow-wrap:anywhere}"
    "figure{margin:0}figcaption{color:#555;font-size:14px}svg{max-width:100%;height:auto}"
    ".table{overflow:auto;max-height:40em}table{border-collapse:collapse;font-size:13px}"
    "th,td{padding:.2em .7em;border-bottom:1px solid #ddd;text-align:left;white-space:nowrap}"
    "th{position:sticky;top:0;background:#fff}"
    ".ranking{max-height:none}.ranking table{width:100%;border-collapse:separate;border-spacing:0}.ranking th,.ranking "
    "td{text-align:right;font-variant-numeric:tabular-nums}"
    ".ranking :is(th,td):nth-child(2){text-align:left;position:sticky;left:0;z-index:1;background:#fff}"
    ".ranking td:nth-child(2){white-space:normal;min-width:9.5em}.ranking .best td{font-weight:600}"
    "@media(max-width:600px){.ranking :is(th,td){padding:.2em .4em}}";

static void add_inputs(Page *page, const Result *result)
{
  const NamedTexts settings = result->inputs.settings, versions = result->inputs.versions;
  g_autoptr(GString) text = g_string_new("");
  for (guint k = 0; k < settings.count; k++)
    g_string_append_printf(text, "%s = %s\n", settings.at[k].name, settings.at[k].value);
  for (guint k = 0; k < versions.count; k++)
    g_string_append_printf(text, "versions.%s = %s\n", versions.at[k].name, versions.at[k].value);
  g_string_append(page->html, "<p></p><details>");
  page_add_text(page, "summary",
                result->kind == RESULT_SWEEP ? "Inputs of the first point, and versions" : "Inputs and versions");
  page_add_text(page, "pre", text->str);
  g_string_append(page->html, "</details>\n");
}

static bool add_result(Page *page, ResultKind kind, const char *path, GError **error)
{
  g_autoptr(Result) result = result_read(path, kind, error);
  if (!result)
    return false;
  g_autofree char *summary = summary_text_for_page(result);
  const char *title = kind == RESULT_CALIBRATION ? result->calibration.path : result->scenario;
  if (page->html->len == 0) {
    g_string_append_printf(
        page->html,
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>%s</style>\n",
        style);
    page_add_text(page, "title", title);
    g_string_append(page->html, "</head><body>\n");
  }
  page_add_text(page, "h1", title);
  page_add_text(page, "pre", summary);
  if (kind == RESULT_RUN) {
    g_autofree char *details_path = result_path(page->directory, RESULT_DETAILS);
    g_autoptr(Result) details = result_read(details_path, RESULT_DETAILS, error);
    if (!details)
      return false;
    report_run(page, result, &details->details);
  } else if (kind == RESULT_SWEEP) {
    if (!report_sweep(page, &result->sweep, error))
      return false;
  } else if (kind == RESULT_ADVICE) {
    report_advice(page, &result->advice);
  } else if (kind == RESULT_CALIBRATION) {
    report_calibration(page, &result->calibration);
  } else {
    report_bounds(page, &result->plan);
  }
  if (kind != RESULT_CALIBRATION)
    add_inputs(page, result);
  if (page->error)
    g_propagate_error(error, page->error);
  return !page->error;
}

bool report_write(const char *directory, const FigureChoice *choice, GError **error)
{
  g_autoptr(GString) html = g_string_new("");
  Page page = {directory, choice, html, NULL};
  g_autofree char *sweep = result_path(directory, RESULT_SWEEP);
  if ((choice->x || choice->y || choice->series || choice->panels) && !g_file_test(sweep, G_FILE_TEST_EXISTS))
    return BAD_INPUT(error, "--x, --y, --series and --panels arrange the figures of a sweep, and %s holds none",
                     directory);
  for (ResultKind kind = RESULT_RUN; kind <= RESULT_CALIBRATION; kind++) {
    g_autofree char *path = result_path(directory, kind);
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !add_result(&page, kind, path, error))
      return false;
  }
  g_autofree char *points = g_build_filename(directory, "points", NULL);
  if (html->len == 0 && g_file_test(points, G_FILE_TEST_IS_DIR))
    return BAD_INPUT(
        error, "%s holds a sweep that was interrupted before it wrote its tables; give the same sweep command again",
        directory);
  if (html->len == 0)
    return BAD_INPUT(
        error, "%s holds no results; give this folder to run, plan, validate, sweep, advise or calibrate as --out",
        directory);
  g_string_append(html, "</body></html>\n");
  return file_write_in(directory, "report.html", html->str, error);
}
