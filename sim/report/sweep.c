/* The figures and the table of a sweep. The key with the most values is the x axis. Two keys with many values each make
 * a heat map; otherwise each combination of the other keys is a line. */
#include "report/page.h"

#include "base/text.h"

#include <math.h>

enum { HEAT_MAP_SIDE = 5, LINES_IN_A_FIGURE = 8, MOST_FIGURES = 12, MOST_TICS = 16, MOST_TABLE_ROWS = 5000 };

/* The members of a row that can be drawn. */
#define MEMBER(name) _Generic((Row){0}.name, double : offsetof(Row, name))
enum { NO_MEMBER = 0, OVER_SEEDS = -1 };

typedef struct {
  int kind;  /* of the points, or OVER_SEEDS */
  bool time; /* otherwise a count, or a share if the label says % */
  const char *field, *label;
  size_t value, low, high;
} Metric;

static const Metric metrics[] = {
    {OVER_SEEDS, false, "survival_rate", "survival rate (%)", MEMBER(seeds.survival_rate), MEMBER(seeds.survival_low),
     MEMBER(seeds.survival_high)},
    {OVER_SEEDS, true, "mean_time", "mean time of the survivors", MEMBER(seeds.mean_time), MEMBER(seeds.mean_time_low),
     MEMBER(seeds.mean_time_high)},
    {RESULT_RUN, true, "time.total", "simulated time", .value = MEMBER(total_time)},
    {RESULT_RUN, false, "overhead.with_failures", "overhead (%)", .value = MEMBER(overhead_with_failures)},
    {RESULT_VALIDATE, true, "overhead.rounds", "overhead in rounds", .value = MEMBER(overhead_rounds)},
    {RESULT_VALIDATE, true, "overhead.overlapped", "overhead when overlapped", .value = MEMBER(overhead_overlapped)},
    {RESULT_PLAN, false, "extra_elements", "extra elements in each exchange", .value = MEMBER(extra_elements)}};

/* Where each row of a table goes. */
typedef struct {
  const Table *table;
  const char *x_key;
  GString *series_key;
  GPtrArray *xs, *series;
  GArray *x_of, *series_of;
} Grid;

static guint intern(GPtrArray *names, const char *name)
{
  guint index = names->len;
  if (!g_ptr_array_find_with_equal_func(names, name, g_str_equal, &index))
    g_ptr_array_add(names, g_strdup(name));
  return index;
}

static Grid arrange(const Table *table, char *const *key_names, guint keys)
{
  Grid grid = {table,
               "all runs",
               g_string_new(""),
               g_ptr_array_new_with_free_func(g_free),
               g_ptr_array_new_with_free_func(g_free),
               g_array_new(FALSE, FALSE, sizeof(guint)),
               g_array_new(FALSE, FALSE, sizeof(guint))};
  const guint rows = table->count;
  guint x = 0;
  for (guint k = 0, most = 0; k < keys; k++) {
    g_autoptr(GHashTable) values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint r = 0; r < rows; r++)
      g_hash_table_add(values, row_cell(&table->at[r], key_names[k], false));
    if (g_hash_table_size(values) > most) {
      most = g_hash_table_size(values);
      grid.x_key = key_names[x = k];
    }
  }
  for (guint k = 0; k < keys; k++)
    if (k != x)
      g_string_append_printf(grid.series_key, "%s%s", grid.series_key->len ? ", " : "", key_names[k]);
  for (const Row *row = table->at; row < table->at + rows; row++) {
    g_autoptr(GString) name = g_string_new("");
    g_autofree char *x_value = row_cell(row, grid.x_key, false);
    for (guint k = 0; k < keys; k++) {
      g_autofree char *value = row_cell(row, key_names[k], false);
      if (k != x)
        g_string_append_printf(name, "%s%s", name->len ? ", " : "", value);
    }
    g_array_append_val(grid.x_of, (guint){intern(grid.xs, x_value)});
    g_array_append_val(grid.series_of, (guint){intern(grid.series, name->str)});
  }
  return grid;
}

static double value_of(const Row *row, size_t member)
{
  if (member == NO_MEMBER || (row->is_run && !status_has_solution(row->status)))
    return NAN;
  return *(const double *)((const char *)row + member);
}

static void label_axis(Figure *figure, char axis, const char *key, const GPtrArray *values)
{
  const guint stride = (values->len - 1) / MOST_TICS + 1;
  size_t letters = 0;
  figure_say(figure, "set %ctics (", axis);
  for (guint k = 0; k < values->len; k += stride) {
    figure_say(figure, "%s", k > 0 ? ", " : "");
    figure_quote(figure, values->pdata[k]);
    figure_say(figure, " %u", k);
    letters = MAX(letters, strlen(values->pdata[k]));
  }
  const bool crowded = axis == 'x' && letters * (values->len / stride) > 80;
  figure_say(figure, ")\nset %ctics format '' %s\nset %crange [-0.5:%g]\nset %clabel ", axis,
             crowded ? "rotate by 30 right" : "", axis, values->len - 0.5, axis);
  figure_quote(figure, key);
  figure_say(figure, "\n");
}

static void add_rows(Figure *figure, const Grid *grid, const Metric *metric, guint series)
{
  for (guint r = 0; r < grid->x_of->len; r++) {
    const Row *row = &grid->table->at[r];
    const guint x = g_array_index(grid->x_of, guint, r);
    if (g_array_index(grid->series_of, guint, r) != series)
      continue;
    g_string_append_printf(figure->data, "%u,%u,%.9g,%.9g,%.9g,", x, series, value_of(row, metric->value),
                           value_of(row, metric->low), value_of(row, metric->high));
    text_append_csv(figure->data, grid->xs->pdata[x]);
    g_string_append_c(figure->data, ',');
    text_append_csv(figure->data, grid->series->pdata[series]);
    g_string_append_c(figure->data, '\n');
  }
  g_string_append_c(figure->data, '\n');
}

static void say_lines(Figure *figure, const Grid *grid, guint first, guint end, bool intervals)
{
  static const char *const colours[] = {BLUE, RED, GREEN, ORANGE, "'#cc79a7'", "'#56b4e9'", "'#000000'", GREY};
  figure_say(figure,
             "set yrange [*<0:*]\nset offsets 0, 0, graph 0.05, 0\nset grid ytics lc '#dddddd'\nset key title ");
  figure_quote(figure, grid->series_key->str);
  figure_say(figure, " left\nplot ");
  for (guint series = first; series < end; series++) {
    const char *colour = colours[series - first];
    if (intervals)
      figure_say(figure,
                 "data using 1:($2==%u && valid(4) ? $3*s : NaN):($4*s):($5*s) with yerrorbars pt 0 lc %s notitle, ",
                 series, colour);
    figure_say(figure, "data using 1:($2==%u ? $3*s : NaN) with linespoints lw 1.6 pt %u ps 0.7 lc %s title ", series,
               5 + 2 * ((series - first) % 6), colour);
    figure_quote(figure, grid->series->pdata[series]);
    figure_say(figure, "%s", series + 1 < end ? ", " : "\n");
  }
}

static void plot(Page *page, const Grid *grid, const Metric *metric, bool heat_map)
{
  const guint share = heat_map ? grid->series->len : LINES_IN_A_FIGURE;
  for (guint first = 0; first < grid->series->len && first < share * MOST_FIGURES; first += share) {
    const guint end = MIN(first + share, grid->series->len);
    double largest = NAN, scale = strchr(metric->label, '%') ? 100 : 1;
    for (guint r = 0; r < grid->x_of->len; r++)
      if (g_array_index(grid->series_of, guint, r) / share == first / share)
        largest = fmax(largest, value_of(&grid->table->at[r], metric->value));
    if (isnan(largest))
      continue;
    g_autofree char *label =
        metric->time ? g_strdup_printf("%s (%s)", metric->label, time_unit(largest, &scale)) : g_strdup(metric->label);
    g_autofree char *name = g_strdelimit(g_strdup_printf("sweep-%s-%u", metric->field, first / share + 1), "._", '-');
    Figure figure = figure_begin(name, 460, "x_index,series_index,value,low,high,x,series");
    for (guint series = first; series < end; series++)
      add_rows(&figure, grid, metric, series);
    figure_say(&figure, "s = %g\nset %slabel '%s'\n", scale, heat_map ? "cb" : "y", label);
    label_axis(&figure, 'x', grid->x_key, grid->xs);
    if (heat_map) {
      label_axis(&figure, 'y', grid->series_key->str, grid->series);
      figure_say(&figure,
                 HEAT_PALETTE "set rmargin at screen 0.86\nplot data using 1:($3==$3 ? $2 : NaN):(0.5):(0.5):($3*s) "
                              "with boxxyerror fs solid noborder lc palette notitle\n");
    } else {
      say_lines(&figure, grid, first, end, metric->low != NO_MEMBER);
    }
    page_add_figure(page, &figure, metric->field,
                    metric->low != NO_MEMBER ? "Bars are 95% confidence intervals."
                                             : "Points that failed or lost their state are left out.");
  }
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

void report_sweep(Page *page, const SweepResult *sweep)
{
  const bool seeded = sweep->summary.count > 0 && sweep->keys.count > 0;
  const guint keys = sweep->keys.count - seeded;
  const Grid grid = arrange(seeded ? &sweep->summary : &sweep->results, sweep->keys.at, keys);
  const bool heat_map =
      keys == 2 && grid.series->len >= HEAT_MAP_SIDE && grid.xs->len * grid.series->len <= 2 * grid.x_of->len;
  for (size_t k = 0; k < G_N_ELEMENTS(metrics); k++)
    if (metrics[k].kind == (seeded ? OVER_SEEDS : (int)sweep->point_kind))
      plot(page, &grid, &metrics[k], heat_map);
  if (seeded)
    tabulate(page, &sweep->summary, "Over all seeds");
  tabulate(page, &sweep->results, "All points");
  g_string_free(grid.series_key, TRUE);
  g_ptr_array_unref(grid.xs);
  g_ptr_array_unref(grid.series);
  g_array_unref(grid.x_of);
  g_array_unref(grid.series_of);
}
