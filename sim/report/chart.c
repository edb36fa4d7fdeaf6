#include "report/chart.h"

#include "base/text.h"

#include <math.h>

enum { MOST_COLUMNS = 4, MOST_ROWS = 4, MOST_FIGURES = 12 };
/* In pixels. */
enum { LEFT = 85, RIGHT = 20, GAP = 18, BELOW = 62, KEY_SAMPLE = 60 };

/* One figure's share of the panels. */
typedef struct {
  const Chart *chart;
  guint first, count, columns, rows;
  int key_columns, key_height, heading, width, height, below, total;
} Sheet;

static int in_drawing_order(gconstpointer a, gconstpointer b, gpointer x)
{
  const Mark *left = a, *right = b;
  if (left->panel != right->panel)
    return left->panel < right->panel ? -1 : 1;
  if (left->series != right->series)
    return left->series < right->series ? -1 : 1;
  const double gap = dimension_position(x, left->x) - dimension_position(x, right->x);
  return (gap > 0) - (gap < 0);
}

/* A bar that reaches nearly to zero is not to make the axis logarithmic. */
static Extent extent_of(const Chart *chart)
{
  Extent extent = {NAN, NAN};
  for (const Mark *mark = chart->marks.at; mark < chart->marks.at + chart->marks.count; mark++)
    extent = (Extent){
        fmin(extent.least, mark->low < mark->value ? fmax(mark->low, fmin(mark->value / 2, mark->value)) : mark->value),
        fmax(extent.most, fmax(mark->high, mark->value))};
  return extent;
}

static Sheet lay_out(const Chart *chart, guint first)
{
  const guint panels = chart->panels->names->len, series = chart->series->names->len;
  Sheet sheet = {chart, first, .columns = panels == 4 ? 2 : MIN(panels, 3)};
  if (chart->columns > 1 && chart->columns <= MOST_COLUMNS && chart->columns < panels)
    sheet.columns = chart->columns;
  sheet.count = MIN(panels - first, sheet.columns * MOST_ROWS);
  sheet.rows = (sheet.count - 1) / sheet.columns + 1;
  sheet.key_columns = MAX((FIGURE_WIDTH - LEFT) / (figure_text_width(chart->series->names) + KEY_SAMPLE), 1);
  const bool has_key = !chart->heat_map && *chart->series->title;
  sheet.key_height = 20 + has_key * LINE_HEIGHT * (((int)series - 1) / sheet.key_columns + 2);
  if (*chart->panels->title) {
    g_auto(GStrv) lines = g_strsplit(chart->panels->names->pdata[0], "\n", -1);
    sheet.heading = LINE_HEIGHT * (int)g_strv_length(lines) + 8;
  }
  sheet.width = (FIGURE_WIDTH - LEFT - RIGHT + GAP) / (int)sheet.columns - GAP - (chart->heat_map ? 150 : 0);
  sheet.height = panels == 1 ? 340 : (sheet.rows == 1 ? 260 : 180);
  const int names = chart->x->numbers && !chart->heat_map ? 0 : figure_text_width(chart->x->names);
  sheet.below = BELOW + (names * (int)chart->x->names->len > sheet.width ? names / 2 : 0);
  sheet.total = sheet.key_height + (int)sheet.rows * (sheet.heading + sheet.height + GAP) - GAP + sheet.below;
  return sheet;
}

static void add_marks(Figure *figure, const Sheet *sheet)
{
  const Chart *chart = sheet->chart;
  for (const Mark *mark = chart->marks.at; mark < chart->marks.at + chart->marks.count; mark++) {
    if (mark->panel < sheet->first || mark->panel >= sheet->first + sheet->count)
      continue;
    g_autofree char *panel = g_strdelimit(g_strdup(chart->panels->names->pdata[mark->panel]), "\n", ';');
    const char *const names[] = {chart->x->names->pdata[mark->x], chart->series->names->pdata[mark->series], panel};
    g_string_append_printf(figure->data, "%u,%u,%.9g,%.9g,%.9g,%.9g,%u", mark->x, mark->series, mark->value, mark->low,
                           mark->high, dimension_position(chart->x, mark->x), mark->panel);
    for (size_t k = 0; k < G_N_ELEMENTS(names); k++) {
      g_string_append_c(figure->data, ',');
      text_append_csv(figure->data, names[k]);
    }
    g_string_append_c(figure->data, '\n');
  }
}

/* Okabe and Ito's colours, as long as they last; after that, a ramp that keeps its order in grey. */
static void say_styles(Figure *figure, guint count)
{
  static const char *const colours[COLOURS] = {BLUE, RED, GREEN, ORANGE, "'#cc79a7'", "'#56b4e9'", "'#000000'", GREY};
  static const int points[] = {7, 5, 9, 13, 11, 6, 4, 8};
  figure_say(figure, "%s", count > COLOURS ? HEAT_PALETTE "unset colorbox\n" : "");
  for (guint k = 0; k < count; k++) {
    figure_say(figure, "set style line %u lw 1.6 ps 0.7 pt %d lc ", k + 1, points[k % G_N_ELEMENTS(points)]);
    if (count > COLOURS)
      figure_say(figure, "palette frac %.3f\n", 1 - 0.95 * k / (count - 1));
    else
      figure_say(figure, "%s\n", colours[k]);
  }
}

static void say_label(Figure *figure, const char *text, const char *where, double x, double y)
{
  figure_say(figure, "set label ");
  figure_quote(figure, text);
  figure_say(figure, " at screen %.4f, %.4f %s\n", x, y, where);
}

static void say_margins(Figure *figure, const Sheet *sheet, int left, int top, int width, int height)
{
  figure_say(figure, "set margins at screen %.4f, at screen %.4f, at screen %.4f, at screen %.4f\n",
             (double)left / FIGURE_WIDTH, (double)(left + width) / FIGURE_WIDTH,
             1 - (double)(top + height) / sheet->total, 1 - (double)top / sheet->total);
}

/* Only the outer panels number their axes. */
static void say_panel(Figure *figure, const Sheet *sheet, guint index)
{
  const Chart *chart = sheet->chart;
  const int left = LEFT + (int)(index % sheet->columns) * (sheet->width + GAP);
  const int top = sheet->key_height + (int)(index / sheet->columns) * (sheet->heading + sheet->height + GAP);
  g_auto(GStrv) lines = g_strsplit(chart->panels->names->pdata[sheet->first + index], "\n", -1);
  for (int k = 0; sheet->heading > 0 && lines[k]; k++)
    say_label(figure, lines[k], "center", (left + sheet->width / 2.0) / FIGURE_WIDTH,
              1 - (top + LINE_HEIGHT * (k + 0.6)) / sheet->total);
  say_margins(figure, sheet, left, top + sheet->heading, sheet->width, sheet->height);
  figure_say(figure, "unset xtics\nset format y '%s'\n", index % sheet->columns > 0 ? "" : "%g");
  if (index + sheet->columns >= sheet->count) {
    figure_say(figure, "set xtics nomirror out\n");
    g_free(axis_of_dimension(figure, "x", chart->x, sheet->width, false));
  }
  figure_say(
      figure,
      "p = %u\nplot for [k=0:n-1] data using (x(k)):(valid(4) ? y(k) : NaN):($4*s):($5*s) with yerrorbars ls k+1 pt -1 "
      "notitle, for [k=0:n-1] data using (x(k)):(y(k)) with %s ls k+1 notitle\nunset label\n",
      sheet->first + index, chart->x->numbers ? "linespoints" : "points");
}

/* It is an empty plot of its own, above the panels. */
static void say_key(Figure *figure, const Sheet *sheet)
{
  const Dimension *series = sheet->chart->series;
  say_margins(figure, sheet, LEFT, 4, FIGURE_WIDTH - LEFT - RIGHT, sheet->key_height);
  figure_say(figure, "unset border\nunset tics\nunset grid\nunset logscale\n");
  say_label(figure, series->title, "left", (double)LEFT / FIGURE_WIDTH, 1 - (4 + LINE_HEIGHT / 2.0) / sheet->total);
  figure_say(figure, "set key inside Left reverse samplen 2\nplot [0:1] [0:1] ");
  const int step = figure_text_width(series->names) + KEY_SAMPLE;
  for (int k = 0; k < (int)series->names->len; k++) {
    const int row = k / sheet->key_columns;
    figure_say(figure, "%sNaN with %s ls %d title ", k > 0 ? ", " : "",
               sheet->chart->x->numbers ? "linespoints" : "points", k + 1);
    figure_quote(figure, series->names->pdata[k]);
    figure_say(figure, " at screen %.4f, %.4f", (LEFT + 36.0 + step * (k % sheet->key_columns)) / FIGURE_WIDTH,
               1 - (4 + LINE_HEIGHT * (row + 1.5)) / sheet->total);
  }
  figure_say(figure, "\n");
}

static void say_lines(Figure *figure, const Sheet *sheet, const char *x_label, const char *y_label)
{
  const Chart *chart = sheet->chart;
  const guint series = chart->series->names->len;
  say_styles(figure, series);
  figure_say(figure,
             "n = %u\nx(k) = column(6) + %g * (k - (n - 1) / 2.0)\n"
             "y(k) = column(2) == k && column(7) == p ? column(3) * s : NaN\n"
             "set grid ytics lc '#dddddd'\nset multiplot\n",
             series, chart->x->numbers ? 0 : fmin(0.12, 0.7 / series));
  say_label(figure, x_label, "center", (LEFT + FIGURE_WIDTH - RIGHT) / 2.0 / FIGURE_WIDTH, 14.0 / sheet->total);
  say_label(figure, y_label, "center rotate by 90", 14.0 / FIGURE_WIDTH,
            (sheet->total - sheet->key_height - sheet->heading + sheet->below) / 2.0 / sheet->total);
  for (guint index = 0; index < sheet->count; index++)
    say_panel(figure, sheet, index);
  if (*chart->series->title)
    say_key(figure, sheet);
  figure_say(figure, "unset multiplot\n");
}

static void say_heat_map(Figure *figure, const Sheet *sheet, const char *x_label, const char *label)
{
  g_autofree char *y_label = axis_of_dimension(figure, "y", sheet->chart->series, 2 * sheet->height, true);
  const char *const axes[][2] = {{"x", x_label}, {"y", y_label}, {"cb", label}};
  for (size_t k = 0; k < G_N_ELEMENTS(axes); k++) {
    figure_say(figure, "set %slabel ", axes[k][0]);
    figure_quote(figure, axes[k][1]);
    figure_say(figure, "\n");
  }
  figure_say(figure,
             HEAT_PALETTE "set rmargin at screen 0.86\nplot data using 1:($3==$3 ? $2 : NaN):(0.5):(0.5):($3*s) "
                          "with boxxyerror fs solid noborder lc palette notitle\n");
}

static void add_sheet(Page *page, const Sheet *sheet, guint number, Extent extent)
{
  const Chart *chart = sheet->chart;
  g_autofree char *name = g_strdup_printf("%s-%u", chart->name, number);
  Figure figure =
      figure_begin(name, sheet->total, "x_index,series_index,value,low,high,position,panel_index,x,series,panel");
  add_marks(&figure, sheet);
  g_autofree char *x_label = axis_of_dimension(&figure, "x", chart->x, sheet->width, chart->heat_map);
  g_autofree char *label = NULL;
  const double scale =
      axis_of_values(&figure, chart->heat_map ? "cb" : "y", chart->quantity, extent, chart->label, &label);
  figure_say(&figure, "s = %.9g\n", scale);
  (chart->heat_map ? say_heat_map : say_lines)(&figure, sheet, x_label, label);
  page_add_figure(page, &figure, chart->title, chart->caption);
}

bool page_add_chart(Page *page, Chart *chart)
{
  const Extent extent = extent_of(chart);
  if (isnan(extent.most))
    return false;
  list_sort(chart->marks.at, chart->marks.count, sizeof(Mark), in_drawing_order,
            &(Dimension){.numbers = chart->x->numbers});
  guint first = 0;
  for (guint number = 1; first < chart->panels->names->len && number <= MOST_FIGURES; number++) {
    const Sheet sheet = lay_out(chart, first);
    add_sheet(page, &sheet, number, extent);
    first += sheet.count;
  }
  if (first < chart->panels->names->len) {
    g_autofree char *note = g_strdup_printf("%u more panels are not drawn.", chart->panels->names->len - first);
    page_add_text(page, "p", note);
  }
  return true;
}
