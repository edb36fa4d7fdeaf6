#include "report/page_sections.h"

#include "base/text.h"

#include <math.h>

static void add_row(Figure *figure, const SolvePoint *point, double scale)
{
  const double times[] = {point->measured, point->simulated, point->low, point->high, point->held_out};
  g_autoptr(GString) row = g_string_new("");
  g_string_printf(row, "%" G_GINT64_FORMAT ",%" G_GINT64_FORMAT, point->nodes, point->ranks_per_node);
  for (size_t k = 0; k < G_N_ELEMENTS(times); k++) {
    g_autofree char *number = times[k] > 0 ? text_from_real(scale * times[k]) : g_strdup("NaN");
    g_string_append_printf(row, ",%s", number);
  }
  figure_row(figure, "%s", row->str);
}

/* The line and its band are those of the largest run's ranks on a node. */
void report_calibration(Page *page, const CalibrationResult *calibration)
{
  double least = INFINITY, scale = 1, most_measured = 1, fewest = INFINITY, most = 1;
  for (const SolvePoint *point = calibration->solves.at; point < calibration->solves.at + calibration->solves.count;
       point++) {
    least = fmin(least, point->simulated);
    most_measured = isnan(point->measured) ? most_measured : (double)point->nodes;
    fewest = fmin(fewest, fmax((double)point->nodes, 1));
    most = fmax(most, (double)point->nodes);
  }
  if (!isfinite(least))
    return;
  const char *unit = time_unit(least, &scale);
  Figure figure = figure_begin("calibration", 460, "nodes,ranks_per_node,measured,simulated,low,high,held_out");
  for (guint k = 0; k < calibration->solves.count; k++)
    add_row(&figure, &calibration->solves.at[k], scale);
  figure_say(&figure,
             "set logscale x 2\nset logscale y\nset xrange [%g:%g]\nset grid ytics lc '#dddddd'\nset xlabel 'nodes'\n"
             "set ylabel 'an iteration (%s)'\nfull(y) = column(2) == %" G_GINT64_FORMAT " ? y : NaN\nlast = %g\n"
             "set datafile missing NaN\n"
             "plot data using (full($1)):5:6 with filledcurves fc rgb '#cfe3f0' title '90%% band', \\\n"
             "  data using (full($1 <= last ? $1 : NaN)):4 with linespoints lw 2 pt 1 lc rgb " BLUE " title 'fit', \\\n"
             "  data using (full($1 >= last ? $1 : NaN)):4 with linespoints lw 2 pt 1 dt 2 lc rgb " BLUE
             " title 'prediction', \\\n"
             "  data using 1:3 with points pt 7 lc rgb '#222222' title 'measured', \\\n"
             "  data using 1:7 with points pt 6 ps 1.3 lw 2 lc rgb " RED " title 'held out'\n",
             fewest / 1.2, most * 1.2, unit, calibration->solves.at[calibration->solves.count - 1].ranks_per_node,
             most_measured);
  page_add_figure(
      page, &figure, "The solves, the fit and the prediction",
      "A run that is held out was predicted by a fit to the smaller ones alone. Beyond the measured runs, the "
      "band includes the worst error of that test.");
}
