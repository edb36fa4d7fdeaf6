/* The best candidate over the failure rate and the length of a solve. */
#include "report/page_sections.h"

#include "base/text.h"
#include "base/units.h"

#include <math.h>

static guint index_in(GPtrArray *texts, const char *text)
{
  guint index = 0;
  if (g_ptr_array_find_with_equal_func(texts, text, g_str_equal, &index))
    return index;
  g_ptr_array_add(texts, g_strdup(text));
  return texts->len - 1;
}

static void set_tics(Figure *figure, const char *axis, const GPtrArray *names)
{
  figure_say(figure, "set %srange [-0.5:%u.5]\nset %stics scale 0 (", axis, names->len - 1, axis);
  for (guint k = 0; k < names->len; k++) {
    figure_say(figure, "%s", k > 0 ? ", " : "");
    figure_quote(figure, names->pdata[k]);
    figure_say(figure, " %u", k);
  }
  figure_say(figure, ")\n");
}

void report_winner_map(Page *page, const AdviceResult *advice)
{
  if (advice->map.count == 0)
    return;
  g_autoptr(GPtrArray) rates = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GPtrArray) solves = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GPtrArray) winners = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GString) rows = g_string_new("");
  const bool has_mtbf = isfinite(advice->node_mtbf);
  for (const MapCell *cell = advice->map.at; cell < advice->map.at + advice->map.count; cell++) {
    g_autofree char *rate = has_mtbf ? g_strdup(units_show_span(advice->node_mtbf / cell->factor).text)
                                     : g_strdup_printf("%g", cell->factor);
    g_autofree char *winner = text_one_line(cell->winner);
    const double extra = cell->expected_time / advice->duration - 1;
    const char *name = extra < HOPELESS ? winner : "none finishes in good time";
    g_string_append_printf(rows, "%u,%u,%u,%.9g,%.9g,%.9g,", index_in(rates, rate),
                           index_in(solves, units_show_span(cell->solve_time).text), index_in(winners, name), extra,
                           cell->factor, cell->solve_time);
    text_append_csv(rows, name);
    g_string_append_c(rows, '\n');
  }
  Figure figure = figure_begin("advice-map", 400 + LINE_HEIGHT * (int)winners->len,
                               "column,row,colour,extra,factor,solve_time,winner");
  g_string_append(figure.data, rows->str);
  set_tics(&figure, "x", rates);
  set_tics(&figure, "y", solves);
  figure_say(&figure,
             "set xlabel '%s' offset 0,0.7\nset ylabel 'one solve'\nunset border\nset key below vertical maxcols 1 "
             "Left reverse\n"
             "set style fill solid border lc 'white'\n"
             "array colour = ['#9ecae1', '#fdd49e', '#a1d99b', '#fcbba1', '#d4b9da', '#d9d9d9', '#ffffb3', '#8dd3c7', "
             "'#4292c6', '#fe9929', '#41ab5d', '#df65b0']\nplot ",
             has_mtbf ? "mean time between failures of one node" : "failure rates, over those of the scenario");
  for (guint k = 0; k < winners->len; k++) {
    figure_say(
        &figure,
        "data using 1:($3 == %u ? $2 : NaN):(0.5):(0.5) with boxxyerror lc rgb colour[%u %% |colour| + 1] title ", k,
        k);
    figure_quote(&figure, winners->pdata[k]);
    figure_say(&figure, ", ");
  }
  figure_say(
      &figure,
      "data using 1:2:($4 < %d ? sprintf($4 < 1 ? '%%.2g%%%%' : '%%.0f%%%%', 100 * $4) : '') with labels notitle\n",
      HOPELESS);
  page_add_figure(page, &figure, "The winner at other rates and for other solves",
                  "Each cell has the winner's extra time, for solves of that length that fill the same duration. Of "
                  "candidates that tie, the simpler one wins. The solver keeps its copies and placement.");
}
