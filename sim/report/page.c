#include "report/page.h"

#include "base/files.h"
#include "report/summary.h"

#include <string.h>

enum { LONGEST_LABEL = 52 };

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

const char *time_unit(double largest, double *scale)
{
  *scale = largest >= 1 ? 1 : (largest >= 1e-3 ? 1e3 : 1e6);
  return largest >= 1 ? "s" : (largest >= 1e-3 ? "ms" : "µs");
}

Figure figure_begin(const char *name, int height, const char *header)
{
  Figure figure = {name, g_string_new(""), g_string_new("")};
  figure_row(&figure, "%s", header);
  figure_say(&figure,
             "set encoding utf8\nif (exists('pdf')) {\n"
             "  set terminal pdfcairo size %gin,%gin font 'sans-serif,13' fontscale 0.54 linewidth 1.3 "
             "noenhanced\n"
             "  set output '%s.pdf'\n} else {\n"
             "  set terminal svg size %d,%d font 'sans-serif,13' noenhanced background 'white'\n"
             "  set output '%s.svg'\n}\ndata = '%s.csv'\nset datafile separator comma\nset datafile columnheaders\n"
             "set border 3 lc '#555555'\nset tics nomirror out\nset key above left Left reverse\n",
             FIGURE_WIDTH / 100.0, height / 100.0, name, FIGURE_WIDTH, height, name, name);
  return figure;
}

void figure_row(Figure *figure, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(figure->data, format, arguments);
  g_string_append_c(figure->data, '\n');
  va_end(arguments);
}

void figure_say(Figure *figure, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(figure->script, format, arguments);
  va_end(arguments);
}

/* gnuplot expands backticks, macros and more before it parses a line, so all but plain characters go in as octal. */
void figure_quote(Figure *figure, const char *text)
{
  const glong excess = g_utf8_strlen(text, -1) - LONGEST_LABEL;
  g_string_append(figure->script, excess > 0 ? "\"..." : "\"");
  for (const char *c = excess > 0 ? g_utf8_offset_to_pointer(text, excess + 3) : text; *c; c++) {
    if (g_ascii_isalnum(*c) || strchr(" .,:/=()-+_", *c) || (guchar)*c >= 0x80)
      g_string_append_c(figure->script, *c);
    else
      g_string_append_printf(figure->script, "\\%03o", g_ascii_iscntrl(*c) ? (unsigned)' ' : (unsigned)*c);
  }
  g_string_append_c(figure->script, '"');
}

int figure_text_width(const GPtrArray *texts)
{
  glong letters = 0;
  for (guint k = 0; k < texts->len; k++)
    letters = MAX(letters, g_utf8_strlen(texts->pdata[k], -1));
  return LETTER_WIDTH * (int)MIN(letters, LONGEST_LABEL);
}

void page_add_text(Page *page, const char *element, const char *text)
{
  g_autofree char *escaped = g_markup_escape_text(text, -1);
  g_string_append_printf(page->html, "<%s>%s</%s>\n", element, escaped, element);
}

static bool run_gnuplot(const char *directory, char *script, bool pdf, GError **error)
{
  g_autofree char *complaint = NULL;
  char *command[] = {(char[]){"gnuplot"},
                     (char[]){"--default-settings"},
                     (char[]){"-e"},
                     pdf ? (char[]){"pdf=1"} : (char[]){"svg=1"},
                     script,
                     NULL};
  int status = 0;
  if (!g_spawn_sync(directory, command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, &complaint, &status, NULL))
    return FAILED(error, "a report needs gnuplot, which could not be started; install gnuplot-nox");
  return status == 0 || FAILED(error, "gnuplot failed on %s/%s: %s", directory, script, complaint);
}

static char *draw(const char *directory, const Figure *figure, GError **error)
{
  g_autofree char *data = g_strconcat(figure->name, ".csv", NULL);
  g_autofree char *script = g_strconcat(figure->name, ".gp", NULL);
  g_autofree char *path = g_strdup_printf("%s/%s.svg", directory, figure->name);
  char *svg = NULL;
  if (!file_write_in(directory, data, figure->data->str, error) ||
      !file_write_in(directory, script, figure->script->str, error) || !run_gnuplot(directory, script, false, error) ||
      !run_gnuplot(directory, script, true, error))
    return NULL;
  if (!g_file_get_contents(path, &svg, NULL, NULL) || !strstr(svg, "<svg"))
    error_set(error, EXIT_INTERNAL, "gnuplot drew nothing for %s/%s", directory, script);
  return svg;
}

void page_add_figure(Page *page, Figure *figure, const char *title, const char *caption)
{
  g_autofree char *svg = page->error ? NULL : draw(page->directory, figure, &page->error);
  if (svg && !page->error) {
    g_autofree char *text =
        g_strdup_printf("%s Saved as %s.svg and .pdf, with its data in %s.csv.", caption, figure->name, figure->name);
    page_add_text(page, "h2", title);
    g_string_append_printf(page->html, "<figure>%s", strstr(svg, "<svg"));
    page_add_text(page, "figcaption", text);
    g_string_append(page->html, "</figure>\n");
  }
  g_string_free(figure->data, TRUE);
  g_string_free(figure->script, TRUE);
}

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
  if (page->html->len == 0) {
    g_string_append_printf(
        page->html,
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>%s</style>\n",
        style);
    page_add_text(page, "title", result->scenario);
    g_string_append(page->html, "</head><body>\n");
  }
  page_add_text(page, "h1", result->scenario);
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
  } else {
    report_bounds(page, &result->plan);
  }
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
  for (ResultKind kind = RESULT_RUN; kind <= RESULT_ADVICE; kind++) {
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
    return BAD_INPUT(error, "%s holds no results; give this folder to run, plan, validate, sweep or advise as --out",
                     directory);
  g_string_append(html, "</body></html>\n");
  return file_write_in(directory, "report.html", html->str, error);
}
