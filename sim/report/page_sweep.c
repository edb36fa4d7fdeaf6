/* The figures and the tables of a sweep. */
#include "report/chart.h"
#include "report/choose_chart_axes_and_series.h"
#include "report/page_sections.h"

#include "base/text.h"

#include <math.h>

enum { MOST_TABLE_ROWS = 5000 };
enum { OVER_SEEDS = -1 };

typedef struct {
  int kind; /* of the points for which it is drawn unasked, or OVER_SEEDS */
  const char *column, *label, *low, *high;
} Metric;

static const Metric metrics[] = {
    {OVER_SEEDS, "survival_rate", "survival rate", "survival_low", "survival_high"},
    {OVER_SEEDS, "mean_time", "mean time of the survivors", "mean_time_low", "mean_time_high"},
    {RESULT_RUN, "time.total", .label = "simulated time"},
    {RESULT_RUN, "overhead.with_failures", .label = "overhead"},
    {RESULT_VALIDATE, "overhead.rounds", .label = "overhead in rounds"},
    {RESULT_VALIDATE, "overhead.overlapped", .label = "overhead when overlapped"},
    {RESULT_PLAN, "extra_elements", .label = "extra elements in each exchange"}};

static Quantity quantity_of(const char *column, ResultKind kind)
{
  static const char *const times[] = {"time.*",     "*time", "mean_time_*", "*bounds.*", "overhead.*",
                                      "exchange.*", "mu",    "lambda_max",  "tolerance"};
  if (g_str_has_prefix(column, "survival_"))
    return QUANTITY_CHANCE;
  if (kind == RESULT_RUN && g_str_has_prefix(column, "overhead."))
    return QUANTITY_SHARE;
  for (size_t k = 0; k < G_N_ELEMENTS(times); k++)
    if (g_pattern_match_simple(times[k], column))
      return QUANTITY_TIME;
  return QUANTITY_PLAIN;
}

static double value_of(const Row *row, const char *column)
{
  return column && (!row->is_run || status_has_solution(row->status)) ? row_number(row, column) : NAN;
}

/* Rows that fall on one place become their mean, with a bar from the least to the most. Returns whether any did. */
static bool mark_rows(Chart *chart, const Table *table, const Roles *roles, const Metric *metric)
{
  g_autoptr(Dimension) places = dimension_new("");
  g_autofree guint *counts = g_new0(guint, table->count);
  bool averaged = false;
  for (guint r = 0; r < table->count; r++) {
    const Row *row = &table->at[r];
    const Mark mark = {roles->indices[ROLE_X][r],     roles->indices[ROLE_SERIES][r], roles->indices[ROLE_PANELS][r],
                       value_of(row, metric->column), value_of(row, metric->low),     value_of(row, metric->high)};
    g_autofree char *place = g_strdup_printf("%u %u %u", mark.x, mark.series, mark.panel);
    const guint index = dimension_index(places, place);
    Mark *all = index < chart->marks.count ? &chart->marks.at[index] : LIST_ADD(chart->marks);
    if (counts[index] == 0)
      *all = mark;
    if (isnan(mark.value) || ++counts[index] == 1)
      continue;
    all->low = fmin(fmin(all->low, all->value), mark.value);
    all->high = fmax(fmax(all->high, all->value), mark.value);
    all->value += (mark.value - all->value) / counts[index];
    averaged = true;
  }
  return averaged;
}

/* `nearest` may be NULL. */
static bool has_column(const Table *table, const char *column, char **nearest)
{
  g_autoptr(GPtrArray) columns = table_columns(table);
  if (nearest)
    *nearest = g_strdup(text_nearest(column, columns));
  return g_ptr_array_find_with_equal_func(columns, column, g_str_equal, NULL);
}

static bool check_columns(const Page *page, const Table *table, const char *y, GError **error)
{
  const char *const options[] = {"x", "y", "series", "panels"};
  const char *const *const chosen[] = {(const char *[]){page->choice->x, NULL}, (const char *[]){y, NULL},
                                       (const char *const *)page->choice->series,
                                       (const char *const *)page->choice->panels};
  for (size_t k = 0; k < G_N_ELEMENTS(options); k++) {
    for (const char *const *column = chosen[k]; column && *column; column++) {
      g_autofree char *nearest = NULL;
      if (!has_column(table, *column, &nearest))
        return BAD_INPUT(error, "--%s %s: %s/results.csv has no such column%s%s%s", options[k], *column,
                         page->directory, nearest ? "; did you mean " : "", nearest ? nearest : "", nearest ? "?" : "");
    }
  }
  return true;
}

/* Over the seeds if their summary has all that is asked for, and otherwise from the points. */
static bool plot(Page *page, const SweepResult *sweep, const Metric *metric, bool asked, GError **error)
{
  const bool seeded = sweep->summary.count > 0 && sweep->keys.count > 0;
  const bool summed = seeded && (metric->low || has_column(&sweep->summary, metric->column, NULL));
  const Table *table = summed ? &sweep->summary : &sweep->results;
  if (!check_columns(page, table, asked ? metric->column : NULL, error))
    return false;
  g_auto(Roles) roles = roles_cast(table, sweep->keys.at, sweep->keys.count - seeded, page->choice);
  if (!roles.heat_map && roles.dimensions[ROLE_SERIES]->names->len > MOST_SERIES)
    return BAD_INPUT(error, "--series gives %u lines, and a figure takes %d; make it --x or --panels",
                     roles.dimensions[ROLE_SERIES]->names->len, MOST_SERIES);
  g_autofree char *name = g_strconcat("sweep-", metric->column, NULL);
  Chart chart = {g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '-'),
                 metric->column,
                 .label = metric->label,
                 .quantity = quantity_of(metric->column, sweep->point_kind),
                 .x = roles.dimensions[ROLE_X],
                 .series = roles.dimensions[ROLE_SERIES],
                 .panels = roles.dimensions[ROLE_PANELS],
                 .columns = roles.columns,
                 .heat_map = roles.heat_map};
  if (mark_rows(&chart, table, &roles, metric))
    chart.caption = "Means over the seeds that kept their state, with bars from the least to the most.";
  else
    chart.caption =
        metric->low ? "Bars are 95% confidence intervals." : "Points that failed or lost their state are left out.";
  const bool drawn = page_add_chart(page, &chart);
  g_free(chart.marks.at);
  return drawn || !asked || BAD_INPUT(error, "--y %s: no point has a number there", metric->column);
}

static bool plot_all(Page *page, const SweepResult *sweep, GError **error)
{
  const bool seeded = sweep->summary.count > 0 && sweep->keys.count > 0;
  for (GStrv column = page->choice->y; column && *column; column++) {
    Metric metric = {.column = *column, .label = *column};
    for (size_t k = 0; k < G_N_ELEMENTS(metrics); k++)
      if (g_str_equal(metrics[k].column, *column) && (seeded || !metrics[k].low))
        metric = metrics[k];
    if (!plot(page, sweep, &metric, true, error))
      return false;
  }
  const int kind = seeded && check_columns(page, &sweep->summary, NULL, NULL) ? OVER_SEEDS : (int)sweep->point_kind;
  for (size_t k = 0; !page->choice->y && k < G_N_ELEMENTS(metrics); k++)
    if (metrics[k].kind == kind && !plot(page, sweep, &metrics[k], false, error))
      return false;
  return true;
}

static bool is_dull(const char *column)
{
  static const char *const dull[] = {"format", "command", "scenario", NULL};
  return g_strv_contains(dull, column) || g_str_has_prefix(column, "versions.");
}

static void tabulate(Page *page, const Table *table, const char *title)
{
  const guint rows = MIN(table->count, MOST_TABLE_ROWS);
  g_autoptr(GPtrArray) columns = table_columns(table);
  for (guint c = columns->len; c > 0; c--)
    if (is_dull(columns->pdata[c - 1]))
      g_ptr_array_remove_index(columns, c - 1);
  page_add_text(page, "h2", title);
  g_string_append(page->html, "<div class=\"table\"><table><tr>");
  for (guint c = 0; c < columns->len; c++)
    page_add_text(page, "th", columns->pdata[c]);
  for (guint r = 0; r < rows; r++) {
    g_string_append(page->html, "</tr><tr>");
    for (guint c = 0; c < columns->len; c++) {
      g_autofree char *text = row_cell(&table->at[r], columns->pdata[c], true);
      page_add_text(page, "td", text);
    }
  }
  g_string_append(page->html, "</tr></table></div>\n");
  page_add_text(page, "figcaption",
                rows < table->count ? "Times are in seconds. The CSV file has the other rows."
                                    : "Times are in seconds.");
}

bool report_sweep(Page *page, const SweepResult *sweep, GError **error)
{
  if (!plot_all(page, sweep, error))
    return false;
  if (sweep->summary.count > 0 && sweep->keys.count > 0)
    tabulate(page, &sweep->summary, "Over all seeds");
  tabulate(page, &sweep->results, "All points");
  return true;
}
