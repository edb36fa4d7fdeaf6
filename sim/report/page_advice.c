/* The page of advice: the ranking, where each candidate's extra time goes, and how that changes with the failure rate.
 */
#include "report/chart.h"
#include "report/page_sections.h"

#include "base/text.h"
#include "report/summary_sections.h"

#include <math.h>

enum { MOST_BARS = 40 };
/* A bar is cut off at this many times the best one's length, and a line at this many times the job's. */
static const double longest_bar = 8, highest_line = 100;

static double extra(const AdviceResult *advice, double time)
{
  return time / advice->duration - 1;
}

static void tabulate(Page *page, const AdviceResult *advice)
{
  g_autoptr(GPtrArray) cells = advice_ranking_cells(advice);
  page_add_text(page, "h2", "Ranking");
  g_string_append(page->html, "<div class=\"table ranking\"><table><thead>");
  for (guint row = 0; row <= advice->candidates.count; row++) {
    const bool best = row == 1 || (row > 1 && advice->candidates.at[row - 1].tied);
    g_string_append(page->html, best ? "<tr class=\"best\">" : "<tr>");
    for (guint column = 0; column < RANKING_COLUMNS; column++)
      page_add_text(page, row == 0 ? "th" : "td", cells->pdata[row * RANKING_COLUMNS + column]);
    g_string_append(page->html, row == 0 ? "</tr></thead><tbody>" : "</tr>");
  }
  g_string_append(page->html, "</tbody></table></div>\n");
  page_add_text(
      page, "figcaption",
      "The best candidate and those that tie with it are bold. Each has its expected time with the 95% interval of "
      "that mean, how far that is beyond the plain job, the time that one job in a hundred exceeds, its chance to "
      "finish without a fatal loss, the protection's memory on the fullest node, and the spares that it needs.");
}

/* Up to a quarter of the job is shown whole, and for the best three as much again as the job. */
static double bar_limit(const AdviceResult *advice, guint count)
{
  double limit = 1e-6;
  for (guint k = 0; k < count; k++) {
    const double length = extra(advice, advice->candidates.at[k].estimate.expected_time.value);
    if (k == 0 || length < (k < 3 ? 1 : 0.25) ||
        length < longest_bar * extra(advice, advice->candidates.at->estimate.expected_time.value))
      limit = fmax(limit, length);
  }
  return fmin(limit, 1e6);
}

/* A result of release 1.1 tells only the protection, the survived losses and the fatal ones apart. */
static TimeLost lost_by(const CandidateResult *candidate)
{
  const RuntimeEstimate *estimate = &candidate->estimate;
  const double survivors = fmin(estimate->survivor_time.value, estimate->expected_time.value);
  return candidate->is_complete ? estimate->lost
                                : (TimeLost){estimate->undisturbed_time - candidate->plain_time,
                                             .recovery = survivors - estimate->undisturbed_time,
                                             .repeated = estimate->expected_time.value - survivors};
}

/* Each column is where a part ends. Returns where the first one begins. */
static double add_bar(Figure *figure, const AdviceResult *advice, const CandidateResult *candidate, guint row,
                      const char *label)
{
  const TimeLost lost = lost_by(candidate);
  const Estimated expected = candidate->estimate.expected_time;
  const double parts[] = {0, lost.solver, lost.application, lost.recovery, lost.repeated, lost.slower};
  double time = candidate->plain_time;
  g_string_append_printf(figure->data, "%u,", row);
  for (size_t k = 0; k < G_N_ELEMENTS(parts); k++)
    g_string_append_printf(figure->data, "%.9g,", extra(advice, fmin(time += fmax(parts[k], 0), expected.value)));
  g_string_append_printf(figure->data, "%.9g,%.9g,%.9g,", extra(advice, expected.value), extra(advice, expected.low),
                         extra(advice, expected.high));
  text_append_csv(figure->data, label);
  g_string_append_c(figure->data, '\n');
  figure_say(figure, "%s", row > 1 ? ", " : "");
  figure_quote(figure, label);
  figure_say(figure, " %u", row);
  return round(1e6 * extra(advice, candidate->plain_time)) / 1e4;
}

/* A figure has no room for the interval, which the ranking gives. */
static char *bar_label(const CandidateResult *candidate, guint rank)
{
  g_autoptr(GRegex) interval = g_regex_new(", interval \\d+", 0, 0, NULL);
  g_autoptr(GRegex) application = g_regex_new(", application: ", 0, 0, NULL);
  g_autofree char *line = text_one_line(candidate->label);
  g_autofree char *shorter = g_regex_replace_literal(interval, line, -1, 0, "", 0, NULL);
  g_autofree char *label = g_regex_replace_literal(application, shorter, -1, 0, " + ", 0, NULL);
  return g_strdup_printf("%s (%u)", label, rank);
}

static bool baseline_is_beside(const AdviceResult *advice, guint count)
{
  bool is_beside = advice->has_baseline;
  for (guint k = 0; k < count; k++)
    is_beside &= g_strcmp0(advice->candidates.at[k].label, advice->baseline.label) != 0;
  return is_beside;
}

static void plot_parts(Page *page, const AdviceResult *advice)
{
  const guint count = MIN(advice->candidates.count, MOST_BARS), rows = count + baseline_is_beside(advice, count);
  const double baseline = advice->has_baseline ? extra(advice, advice->baseline.estimate.expected_time.value) : 0;
  const double limit = 100 * fmax(bar_limit(advice, count), baseline < 1 ? baseline : 0);
  Figure figure = figure_begin("advice", 140 + 26 * (int)rows,
                               "rank,plain,solver,application,recovery,repeated,slower,expected,low,high,candidate");
  g_autoptr(GPtrArray) labels = g_ptr_array_new_with_free_func(g_free);
  double least = 0;
  figure_say(&figure, "set ytics scale 0 (");
  for (guint k = 0; k < rows; k++) {
    char *label =
        k < count ? bar_label(&advice->candidates.at[k], k + 1) : g_strdup("the baseline: storage and requeue");
    g_ptr_array_add(labels, label);
    least =
        fmin(least, add_bar(&figure, advice, k < count ? &advice->candidates.at[k] : &advice->baseline, k + 1, label));
  }
  figure_say(
      &figure,
      ")\nset yrange [%u.6:0.4]\nmost = %.9g\nset xrange [%.9g:most]\nset grid xtics lc '#dddddd'\n"
      "set lmargin at screen %.3f\nset rmargin at screen 0.86\nset tmargin 4\n"
      "set key at screen 0.5, screen 0.99 center top vertical maxrows 2 samplen 2 width -6 Left reverse\n"
      "set xlabel 'expected time beyond that of the plain job (%%)'\nset style fill solid noborder\n"
      "cut(x) = 100 * x < most ? 100 * x : 0.9999 * most\n"
      "array part = ['plain job', 'protecting the solver', 'application checkpoints', 'recoveries', 'repeated "
      "work', 'slower pace', 'queue']\n"
      "array colour = ['#dddddd', " BLUE ", '#56b4e9', " ORANGE ", " RED ", " GREEN ", " GREY "]\n"
      "plot for [k=1:7] data using (0):1:(k > 1 ? cut(column(k)) : 0):(cut(column(k + 1))):($1-0.35):($1+0.35) "
      "with boxxyerror lc rgb colour[k] title (k > 1 ? part[k] : ''), "
      "data using (cut($8)):1:(sprintf('%%s%%.3g%%%%', 100 * $8 > 1.001 * most ? '… ' : '', 100 * $8)) with labels "
      "left offset 0.5,0 notitle\n",
      rows, limit, least, (figure_text_width(labels) + 30.0) / FIGURE_WIDTH);
  page_add_figure(page, &figure, "Where the time goes",
                  "The best candidate is on top. After a + is where the application keeps its checkpoints. Bars with "
                  "dots are cut off.");
}

/* The first of each strategy, and those that take the lead somewhere; or all, if they are few. */
static bool stands_out(const AdviceResult *advice, guint index)
{
  bool first = true;
  for (guint k = 0; k < index; k++)
    first &= g_strcmp0(advice->candidates.at[k].strategy, advice->candidates.at[index].strategy) != 0;
  return first || advice->candidates.count <= COLOURS || advice->below.rival == index + 1 ||
         advice->above.rival == index + 1;
}

static void plot_trends(Page *page, const AdviceResult *advice)
{
  g_autoptr(Dimension) factors = dimension_new("failure rates, over those of the scenario");
  g_autoptr(Dimension) candidates = dimension_new("candidate");
  g_autoptr(Dimension) panels = dimension_new("");
  Chart chart = {
      "advice-rates",
      "At other failure rates",
      "Intervals are chosen anew for each rate, unless they were given. Lines end at 100 times the plain solve.",
      "extra time to expect",
      QUANTITY_SHARE,
      factors,
      candidates,
      .panels = panels};
  dimension_index(panels, "");
  for (guint k = 0; k < advice->candidates.count && candidates->names->len < COLOURS; k++) {
    const CandidateResult *candidate = &advice->candidates.at[k];
    g_autofree char *label = text_one_line(candidate->label);
    for (guint n = 0; n < candidate->trend.count && stands_out(advice, k); n++) {
      g_autofree char *factor = g_strdup_printf("%.3g", candidate->trend.at[n].factor);
      const double share = extra(advice, candidate->trend.at[n].expected_time);
      *LIST_ADD(chart.marks) = (Mark){dimension_index(factors, factor),
                                      dimension_index(candidates, label),
                                      0,
                                      share < highest_line ? share : NAN,
                                      NAN,
                                      NAN};
    }
  }
  dimension_measure(factors);
  page_add_chart(page, &chart);
  g_free(chart.marks.at);
}

void report_advice(Page *page, const AdviceResult *advice)
{
  if (advice->candidates.count == 0)
    return;
  tabulate(page, advice);
  plot_parts(page, advice);
  report_winner_map(page, advice);
  plot_trends(page, advice);
}
