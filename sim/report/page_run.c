/* The figures of a run. */
#include "report/page_sections.h"

#include <math.h>

/* Labels would collide if they were closer than a thirtieth of the axis, so those failures get a line only. */
static void mark_failures(Figure *figure, const RunResult *run, double scale, double span)
{
  double labelled = -INFINITY;
  guint count = 0;
  for (guint k = 0; k < run->failures.count; k++)
    count += !run->failures.at[k].idle;
  for (guint k = 0; k < run->failures.count; k++) {
    const EventResult *failure = &run->failures.at[k];
    const double time = failure->time;
    if (!failure->reached || failure->idle)
      continue;
    figure_say(figure, "set arrow from %.9g, graph 0 to %.9g, graph 1 nohead dt 2 lc %s\n", time * scale, time * scale,
               failure->kind == EVENT_REPAIR ? GREEN : RED);
    if (time - labelled > span / 30 && count <= 12) {
      figure_say(figure, "set label ");
      figure_quote(figure, failure->what);
      figure_say(figure, " at %.9g, graph 0.02 rotate left offset 1,0 font ',11' tc " RED "\n", time * scale);
      labelled = time;
    }
  }
  for (guint k = 0; k < run->recoveries.count; k++) {
    const RecoveryResult *recovery = &run->recoveries.at[k];
    const double began = recovery->began;
    figure_say(figure, "set object rect from %.9g, graph 0 to %.9g, graph 1 behind fc '#fbe9dd' fs solid noborder\n",
               began * scale, (began + recovery->time.total) * scale);
  }
}

/* A skeleton has no residuals, so its iterations are drawn instead. */
static void plot_history(Page *page, const RunResult *run, const RunDetails *details)
{
  const History histories[] = {details->history.reference, details->history.run};
  const double span = fmax(run->time.total, run->time.reference);
  double scale = 1;
  const char *unit = time_unit(span, &scale);
  if (histories[0].count < 2)
    return;
  const bool residuals = !isnan(histories[0].at[0].residual);
  Figure figure = residuals ? figure_begin("residual", 420, "with_failures,iteration,time_s,relative_residual")
                            : figure_begin("progress", 420, "with_failures,iteration,time_s");
  for (guint t = 0; t < 2; t++) {
    for (guint k = 0; k < histories[t].count; k++) {
      const HistoryPoint point = histories[t].at[k];
      if (point.after_recovery == 1 || (t == 1 && k == 0))
        figure_row(&figure, "%s", ""); /* an empty line lifts the pen */
      if (residuals)
        figure_row(&figure, "%u,%.0f,%.9g,%.6g", t, point.iteration, point.time, point.residual);
      else
        figure_row(&figure, "%u,%.0f,%.9g", t, point.iteration, point.time);
    }
  }
  mark_failures(&figure, run, scale, span);
  figure_say(&figure, "%s",
             residuals ? "set ylabel 'relative residual |r| / |b|'\nset logscale y\nset format y '%.0e'\n"
                       : "set ylabel 'iteration'\nset yrange [0:*]\nset key top left Left reverse\nset offsets 0, 0, "
                         "graph 0.15, 0\n");
  const int column = residuals ? 4 : 2;
  figure_say(&figure,
             "set xlabel 'simulated time (%s)'\nset xrange [0:%.9g]\nset grid ytics lc '#dddddd'\n"
             "plot data using ($3*%g):($1==0 ? $%d : NaN) with lines lw 3 lc " GREY
             " title 'reference: plain solver, no failure', "
             "data using ($3*%g):($1==1 ? $%d : NaN) with lines lw 1.6 lc " BLUE " title 'this run'\n",
             unit, 1.03 * span * scale, scale, column, scale, column);
  page_add_figure(page, &figure, residuals ? "Residual history" : "Progress",
                  "Dashed lines mark failures, and shaded spans are recoveries.");
}

static void plot_time(Page *page, const RunResult *run)
{
  const double reference = run->time.reference, undisturbed = run->time.undisturbed;
  const RecoveryTime recovery = run->time.recovery;
  const double rest = run->time.total - undisturbed - recovery.total;
  const struct {
    const char *name;
    double time;
  } parts[] = {{"plain solver", reference},
               {"protection", undisturbed - reference},
               {"detection", recovery.detection},
               {"respawn", recovery.respawn},
               {"reload", recovery.reload},
               {"reconstruction", recovery.reconstruction},
               {"other effects", rest}};
  if (!status_has_solution(run->status) || !(reference > 0))
    return;
  double largest = 0, scale = 1;
  Figure figure = figure_begin("time", 300, "part,time_s");
  for (size_t k = 0; k < G_N_ELEMENTS(parts); k++) {
    figure_row(&figure, "%s,%.9g", parts[k].name, fabs(parts[k].time) < 1e-12 ? 0 : parts[k].time);
    largest = fmax(largest, parts[k].time);
  }
  const char *unit = time_unit(largest, &scale);
  figure_say(&figure,
             "s = %g\nset xlabel 'simulated time (%s)'\nset xrange [%.9g:%.9g]\nset yrange [6.6:-0.6]\nset ytics scale "
             "0\nunset key\n"
             "plot data using ($2*s):0:(0):($2*s):($0-0.35):($0+0.35):($0==0 ? 0x999999 : $0==1 ? 0x0072b2 : "
             "0xd55e00):ytic(1) "
             "with boxxyerror fs solid noborder lc rgb variable, "
             "data using ($2>0 ? $2*s : 0):0:(sprintf('%%.4g %s', $2*s)) with labels left offset 0.6,0\n",
             scale, unit, fmin(rest, 0) * scale, 1.18 * largest * scale, unit);
  page_add_figure(page, &figure, "Where the time went",
                  "Other effects are repeated or additional iterations, and a slower machine or network.");
}

static void plot_traffic(Page *page, const RunDetails *details, double ranks)
{
  const double bin = (double)details->traffic.bin;
  if (details->traffic.cells.count == 0)
    return;
  double most = 0;
  Figure figure = figure_begin("traffic", 430, "first_sender,first_receiver,bytes,redundant_bytes");
  for (guint k = 0; k < details->traffic.cells.count; k++) {
    const TrafficCell cell = details->traffic.cells.at[k];
    figure_row(&figure, "%.0f,%.0f,%.0f,%.0f", cell.from, cell.to, cell.bytes, cell.redundant_bytes);
    most = fmax(most, cell.bytes);
  }
  const int prefix = CLAMP((int)(log10(most) / 3), 1, 5);
  const double unit = pow(1000, prefix);
  figure_say(
      &figure,
      "b = %g\nset xrange [-0.5:%g]\nset yrange [%g:-0.5]\nset cbrange [0:%g]\n" HEAT_PALETTE
      "set border 15\nunset key\nset xlabel 'receiving rank'\nset ylabel 'sending rank'\nset cblabel '%cB'\n"
      "set multiplot\nset tmargin screen 0.89\nset bmargin screen 0.16\nset lmargin screen 0.11\nset rmargin screen "
      "0.44\n"
      "unset colorbox\n"
      "do for [extra=0:1] {\n  set title (extra ? 'extra, for redundancy' : 'needed by the product')\n"
      "  size(all, redundant) = (v = extra ? redundant : all - redundant, v > 0 ? v/%.1f : NaN)\n"
      "  plot data using 2:(size($3,$4) > 0 ? $1 : NaN):($2-0.5):($2+b-0.5):($1-0.5):($1+b-0.5):(size($3,$4)) with "
      "boxxyerror "
      "fs solid noborder lc palette\n"
      "  set lmargin screen 0.50\n  set rmargin screen 0.86\n  unset ylabel; set format y ''\n  set colorbox\n}\nunset "
      "multiplot\n",
      bin, ranks - 0.5, ranks - 0.5, most / unit, " kMGTP"[prefix], unit);
  g_autofree char *caption =
      bin > 1 ? g_strdup_printf("One exchange, summed over groups of %.0f ranks.", bin) : g_strdup("One exchange.");
  page_add_figure(page, &figure, "Who sends how much to whom", caption);
}

void report_run(Page *page, const Result *result, const RunDetails *details)
{
  plot_history(page, &result->run, details);
  plot_time(page, &result->run);
  report_machine(page, details);
  plot_traffic(page, details, (double)result->size.ranks);
}
