/* The figures and the table of a sweep. The key with the most values is the x axis. Two keys with many values each make
 * a heat map; otherwise each combination of the other keys is a line. */
#include "report/page.h"

#include "base/text.h"

#include <math.h>

enum { HEAT_MAP_SIDE = 5, LINES_IN_A_FIGURE = 8, MOST_FIGURES = 12, MOST_TICS = 16, MOST_TABLE_ROWS = 5000 };

typedef struct {
  const char *command, *field, *low, *high, *label;
  bool time; /* otherwise a count, or a share if the label says % */
} Metric;

static const Metric metrics[] = {
    {"summary", "survival_rate", "survival_low", "survival_high", "survival rate (%)", false},
    {"summary", "mean_time", "mean_time_low", "mean_time_high", "mean time of the survivors", true},
    {"run", "time.total", "", "", "simulated time", true},
    {"run", "overhead.with_failures", "", "", "overhead (%)", false},
    {"validate", "overhead.rounds", "", "", "overhead in rounds", true},
    {"validate", "overhead.overlapped", "", "", "overhead when overlapped", true},
    {"plan", "extra_elements", "", "", "extra elements in each exchange", false}};

/* Where each row of a table goes. */
typedef struct {
  JsonObject *sweep;
  const char *table, *x_key;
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

static const char *key_name(JsonObject *sweep, guint k)
{
  return get_text(get_item(sweep, "keys", k), "name");
}

static Grid arrange(JsonObject *sweep, const char *table, guint keys)
{
  Grid grid = {sweep,
               table,
               "all runs",
               g_string_new(""),
               g_ptr_array_new_with_free_func(g_free),
               g_ptr_array_new_with_free_func(g_free),
               g_array_new(FALSE, FALSE, sizeof(guint)),
               g_array_new(FALSE, FALSE, sizeof(guint))};
  const guint rows = get_length(sweep, table);
  guint x = 0;
  for (guint k = 0, most = 0; k < keys; k++) {
    g_autoptr(GHashTable) values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint r = 0; r < rows; r++)
      g_hash_table_add(values, g_strdup(get_text(get_item(sweep, table, r), key_name(sweep, k))));
    if (g_hash_table_size(values) > most) {
      most = g_hash_table_size(values);
      grid.x_key = key_name(sweep, x = k);
    }
  }
  for (guint k = 0; k < keys; k++)
    if (k != x)
      g_string_append_printf(grid.series_key, "%s%s", grid.series_key->len ? ", " : "", key_name(sweep, k));
  for (guint r = 0; r < rows; r++) {
    JsonObject *row = get_item(sweep, table, r);
    g_autoptr(GString) name = g_string_new("");
    for (guint k = 0; k < keys; k++)
      if (k != x)
        g_string_append_printf(name, "%s%s", name->len ? ", " : "", get_text(row, key_name(sweep, k)));
    g_array_append_val(grid.x_of, (guint){intern(grid.xs, get_text(row, grid.x_key))});
    g_array_append_val(grid.series_of, (guint){intern(grid.series, name->str)});
  }
  return grid;
}

static double value_of(JsonObject *row, const char *field)
{
  return g_str_equal(get_text(row, "status"), "state-lost") ? NAN : get_real(row, field);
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
    JsonObject *row = get_item(grid->sweep, grid->table, r);
    const guint x = g_array_index(grid->x_of, guint, r);
    if (g_array_index(grid->series_of, guint, r) != series)
      continue;
    g_string_append_printf(figure->data, "%u,%u,%.9g,%.9g,%.9g,", x, series, value_of(row, metric->field),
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
        largest = fmax(largest, value_of(get_item(grid->sweep, grid->table, r), metric->field));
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
      say_lines(&figure, grid, first, end, *metric->low);
    }
    page_add_figure(page, &figure, metric->field,
                    *metric->low ? "Bars are 95% confidence intervals."
                                 : "Points that failed or lost their state are left out.");
  }
}

static void add_column(const char *path, JsonNode *node, void *columns)
{
  static const char *const dull[] = {"format", "command", "scenario", NULL};
  (void)node;
  if (!g_strv_contains(dull, path) && !g_str_has_prefix(path, "versions."))
    intern(columns, path);
}

static void tabulate(Page *page, JsonObject *sweep, const char *table, const char *title)
{
  const guint rows = MIN(get_length(sweep, table), MOST_TABLE_ROWS);
  g_autoptr(GPtrArray) columns = g_ptr_array_new_with_free_func(g_free);
  for (guint r = 0; r < rows; r++)
    if (get_item(sweep, table, r))
      json_walk_scalars(get_item(sweep, table, r), add_column, columns);
  page_add_text(page, "h2", title);
  g_string_append(page->html, "<div class=\"table\"><table><tr>");
  for (guint c = 0; c < columns->len; c++)
    page_add_text(page, "th", columns->pdata[c]);
  for (guint r = 0; r < rows; r++) {
    g_string_append(page->html, "</tr><tr>");
    for (guint c = 0; c < columns->len; c++) {
      const double number = get_real(get_item(sweep, table, r), columns->pdata[c]);
      g_autofree char *text = isnan(number) || number == floor(number)
                                  ? json_scalar_text(json_find(get_item(sweep, table, r), columns->pdata[c]))
                                  : g_strdup_printf("%.5g", number);
      page_add_text(page, "td", text);
    }
  }
  g_string_append(page->html, "</tr></table></div>\n");
  page_add_text(page, "figcaption",
                rows < get_length(sweep, table) ? "Times are in seconds. The CSV file has the other rows."
                                                : "Times are in seconds.");
}

void report_sweep(Page *page, JsonObject *sweep)
{
  const bool seeded = get_length(sweep, "summary") > 0 && get_length(sweep, "keys") > 0;
  const guint keys = get_length(sweep, "keys") - seeded;
  const Grid grid = arrange(sweep, seeded ? "summary" : "results", keys);
  const bool heat_map =
      keys == 2 && grid.series->len >= HEAT_MAP_SIDE && grid.xs->len * grid.series->len <= 2 * grid.x_of->len;
  for (size_t k = 0; k < G_N_ELEMENTS(metrics); k++)
    if (g_str_equal(metrics[k].command, seeded ? "summary" : get_text(sweep, "point_command")))
      plot(page, &grid, &metrics[k], heat_map);
  if (seeded)
    tabulate(page, sweep, "summary", "Over all seeds");
  tabulate(page, sweep, "results", "All points");
  g_string_free(grid.series_key, TRUE);
  g_ptr_array_unref(grid.xs);
  g_ptr_array_unref(grid.series);
  g_array_unref(grid.x_of);
  g_array_unref(grid.series_of);
}
