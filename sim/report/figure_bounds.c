/* Simulated overheads over the band between the bounds. */
#include "report/page_sections.h"

#include "report/summary_sections.h"

#include <math.h>

static void say_band(Figure *figure, guint count, double largest, const char *axis, const char *quantity)
{
  double scale = 1;
  const char *unit = time_unit(largest, &scale);
  figure_say(
      figure,
      "s = %g\nset xlabel '%s'\nset ylabel '%s (%s)'\nset xrange [-0.6:%g]\nset yrange "
      "[*<0:%.9g]\n"
      "set grid ytics lc '#dddddd'\n"
      "plot data using 0:($2*s):($0-0.4):($0+0.4):($2*s):($3*s):xtic(int($0) %% %u ? '' : strcol(1)) with boxxyerror "
      "fs solid border lc '#9cc7e4' lc '#cfe4f3' title 'lower to upper bound', "
      "data using 0:($5==1 ? $4*s : NaN) with points pt 7 ps 0.9 lc " BLUE " title 'simulated, within', "
      "data using 0:($5==0 ? $4*s : NaN) with points pt 13 ps 1.1 lc " RED " title 'simulated, outside'\n",
      scale, axis, quantity, unit, count - 0.4, 1.1 * largest * scale, (count - 1) / 24 + 1);
}

static void plot_band(Page *page, Figure *figure, guint count, double largest, const char *axis, const char *title)
{
  say_band(figure, count, largest, axis, "overhead in each iteration");
  page_add_figure(page, figure, title, "The bounds are the paper's, and the points are simulated.");
}

static double add_row(Figure *figure, const char *label, const double *bounds, double overhead, double slack)
{
  const double lower = bounds[BOUND_LOWER], upper = bounds[BOUND_UPPER];
  figure_row(figure, "%s,%.9g,%.9g,%.9g,%d", label, lower, upper, overhead,
             overhead >= lower - slack && overhead <= upper + slack);
  return fmax(upper, overhead);
}

static void plot_link_bounds(Page *page, const PlanResult *plan)
{
  const LinkBounds *bounds = &plan->link_bounds;
  const Measurement *measured = &plan->validation.overlapped;
  Figure figure = figure_begin("link-bounds", 360, "exchange,lower_s,upper_s,simulated_s,within");
  figure_row(&figure, "plain,%.9g,%.9g,%.9g,%d", bounds->plain.lower, bounds->plain.upper, measured->plain,
             bounds->hold);
  figure_row(&figure, "with the copies,%.9g,%.9g,%.9g,%d", bounds->extended.lower, bounds->extended.upper,
             measured->extended, bounds->hold);
  say_band(&figure, 2, fmax(fmax(bounds->extended.upper, measured->extended), 1e-9), "exchange",
           "time of the whole exchange");
  g_autofree char *caption = g_strdup_printf("The copies are estimated to cost %s, and do cost %s.",
                                             TIME(bounds->estimate), TIME(measured->overhead));
  page_add_figure(page, &figure, "Bounds that count shared links", caption);
}

void report_bounds(Page *page, const PlanResult *plan)
{
  static const char *const schedules[] = {"rounds", "overlapped", "solver"};
  const Validation *validation = &plan->validation;
  const double overheads[] = {validation->rounds.overhead, validation->overlapped.overhead,
                              validation->solver_overhead};
  const bool simulated = plan->validated;
  const guint rounds = plan->rounds.count;
  const double slack = validation->tolerance;
  double largest = 1e-9;
  if (rounds == 0)
    return;
  if (simulated) {
    Figure total = figure_begin("bounds", 360, "schedule,lower_s,upper_s,simulated_s,within");
    for (size_t k = 0; k < G_N_ELEMENTS(schedules); k++)
      largest = fmax(largest, add_row(&total, schedules[k], plan->bounds, overheads[k], slack * rounds));
    plot_band(page, &total, 3, largest, "schedule", "All rounds together");
  }
  largest = 1e-9;
  Figure each = figure_begin(simulated ? "rounds" : "plan", 360, "round,lower_s,upper_s,simulated_s,within");
  for (guint k = 0; k < rounds; k++) {
    const RoundResult *round = &plan->rounds.at[k];
    g_autofree char *label = g_strdup_printf("%u", k + 1);
    largest = fmax(largest, add_row(&each, label, round->bounds, simulated ? round->measured.overhead : NAN, slack));
  }
  plot_band(page, &each, rounds, largest, "round k", "Round by round");
  if (simulated && plan->link_bounds.known)
    plot_link_bounds(page, plan);
}
