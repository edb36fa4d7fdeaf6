#include "report/summary_sections.h"

#include "base/text.h"

#include <math.h>

/* With the digits that tell small shares apart. */
static Shown excess(double time, double base)
{
  Shown shown;
  const double share = time / base - 1;
  if (share < 9)
    g_snprintf(shown.text, sizeof shown.text, share < 1 ? "%.2g%%" : "%.0f%%", fabs(share) < 1e-7 ? 0 : 100 * share);
  else
    g_snprintf(shown.text, sizeof shown.text, "%.3g times", fmin(share, LONGEST_TIME));
  return shown;
}

static Shown chance(double value)
{
  Shown shown;
  if (value >= 1e-3 || value == 0)
    g_snprintf(shown.text, sizeof shown.text, "%.3g%%", 100 * value);
  else
    g_snprintf(shown.text, sizeof shown.text, value > 1e-250 ? "%.1e" : "under 1e-250", value);
  return shown;
}

static Shown survival(const RuntimeEstimate *estimate)
{
  Shown shown = estimate->survival.value > 0 ? chance(estimate->survival.value) : (Shown){"under 1e-250"};
  if (estimate->fatal_chance > 0 && estimate->fatal_chance < 1e-3)
    g_snprintf(shown.text, sizeof shown.text, "1 - %.1e", fmax(estimate->fatal_chance, 1e-300));
  return shown;
}

static Shown long_time(double time)
{
  return time < LONGEST_TIME ? units_show_span(time) : (Shown){"over 1e292 y"};
}

static Shown margin(Estimated time)
{
  Shown shown = {"-"};
  if (time.high < 1.5 * time.value && time.value < LONGEST_TIME)
    g_snprintf(shown.text, sizeof shown.text, "±%.2g%%", fmax(round(1e6 * (time.high / time.value - 1)), 1) / 1e4);
  else if (time.value < LONGEST_TIME)
    g_snprintf(shown.text, sizeof shown.text, "×/÷ %.2g", time.high / time.value);
  return shown;
}

/* The part of its time in which a candidate loses most against the best. */
static char *weakness(const CandidateResult *other, const CandidateResult *best)
{
  const RuntimeEstimate *its = &other->estimate, *ours = &best->estimate;
  const double plain = other->plain_time - best->plain_time;
  const double protection = its->undisturbed_time - ours->undisturbed_time - plain;
  const double setbacks = its->survivor_time.value - ours->survivor_time.value - protection - plain;
  if (best->fits && !other->fits)
    return g_strdup_printf("it needs %s on a node", units_show(other->node_bytes, UNIT_BYTES).text);
  const double fatal = its->expected_time.value - ours->expected_time.value - setbacks - protection - plain;
  if (!(fatal < fmax(fmax(plain, protection), setbacks)) && its->fatal_chance > 0)
    return g_strdup_printf("its chance to finish without a fatal loss is %s", survival(its).text);
  if (plain > fmax(protection, setbacks))
    return g_strdup_printf("its plain solve takes %s", SPAN(other->plain_time));
  if (protection > setbacks)
    return g_strdup_printf("its protection adds %s", excess(its->undisturbed_time, other->plain_time).text);
  return g_strdup("it loses more to recoveries, repeated work or a slower pace after them");
}

static void tell_checkpoints(GString *out, const CandidateResult *candidate)
{
  const bool on_storage = isfinite(candidate->storage_interval);
  if (isfinite(candidate->checkpoint_interval))
    summary_line(out, "", "the application takes %s for a checkpoint after every %s of work%s%s",
                 SPAN(candidate->checkpoint_time), SPAN(candidate->checkpoint_interval),
                 on_storage ? ", and one goes to storage every " : "",
                 on_storage ? SPAN(candidate->storage_interval) : "");
  else if (on_storage)
    summary_line(out, "", "the application notes its progress on storage every %s", SPAN(candidate->storage_interval));
}

static void tell_savings(GString *out, const AdviceResult *advice)
{
  const CandidateResult *baseline = &advice->baseline;
  const int64_t spares = advice->candidates.at->idle_spares;
  const double hours = advice->saved_time / 3600, node_hours = advice->saved_node_hours;
  const char *const joint = (hours < 0) == (node_hours < 0) ? " and" : (hours < 0 ? " but saves" : " but loses");
  if (fmax(fabs(hours), fabs(node_hours)) < 1e15)
    summary_line(out, hours < 0 ? "loses" : "saves",
                 "%.*f hours%s %.*f node-hours against the baseline, with %" PRId64 " idle spare%s counted",
                 fabs(hours) < 1 ? 3 : 1, fabs(hours), joint, fabs(node_hours) < 100 ? 1 : 0, fabs(node_hours), spares,
                 spares == 1 ? "" : "s");
  summary_line(out, "baseline", "%s: %s to expect", baseline->label,
               long_time(baseline->estimate.expected_time.value).text);
  tell_checkpoints(out, baseline);
}

/* The best that fits, of those that protect the solver or of those that do not; or NULL. */
static const CandidateResult *best_of(const AdviceResult *advice, bool protects_solver)
{
  for (guint k = 0; k < advice->candidates.count; k++)
    if (advice->candidates.at[k].protects_solver == protects_solver && advice->candidates.at[k].fits)
      return &advice->candidates.at[k];
  return NULL;
}

static void tell_use_of_solver(GString *out, const AdviceResult *advice)
{
  const CandidateResult *with = best_of(advice, true), *without = best_of(advice, false);
  if (!with || !without || (advice->solves == 1 && advice->state == 0))
    return;
  const double gain = without->estimate.expected_time.value - with->estimate.expected_time.value;
  if (with < without && !without->tied)
    summary_line(out, "solver", "protecting it saves %s", long_time(gain).text);
  else
    summary_line(out, "solver", "protecting it %s here; one solve takes %s",
                 with < without ? "gains no more than a tie" : "is of no use",
                 SPAN(advice->solves == 1 ? advice->duration : advice->solve_time));
  if (advice->state > 0 && advice->solves != 1)
    summary_line(out, "",
                 "that helps only until the application's state changes after a checkpoint: %.2g%% of the time",
                 100 * with->first_solve_share);
}

static void give_reason(GString *out, const AdviceResult *advice)
{
  const CandidateResult *best = advice->candidates.at, *end = best + advice->candidates.count, *beaten = best + 1;
  const RuntimeEstimate *estimate = &best->estimate;
  const double survivors = fmin(estimate->survivor_time.value, estimate->expected_time.value);
  const bool hopeless = estimate->expected_time.value > HOPELESS * best->plain_time;
  summary_line(out, "advice", "%s%s: %s to expect",
               hopeless ? "no candidate finishes in good time; the least bad is " : "", best->label,
               long_time(estimate->expected_time.value).text);
  if (fabs(best->plain_time / advice->duration - 1) > 1e-9)
    summary_line(out, "", "its plain solve takes %s; the job above is the scenario without its [sweep]",
                 SPAN(best->plain_time));
  if (best->is_complete) {
    tell_checkpoints(out, best);
    tell_savings(out, advice);
  }
  if (isfinite(best->recovery_time))
    summary_line(out, "because", "protection adds %s, survived failures %s, and fatal ones %s, at a chance of %s",
                 excess(estimate->undisturbed_time, best->plain_time).text,
                 excess(survivors, estimate->undisturbed_time).text,
                 excess(estimate->expected_time.value, survivors).text, chance(estimate->fatal_chance).text);
  else
    summary_line(out, "because", "starting again adds %s, at a chance of %s, and no other candidate costs less",
                 excess(estimate->expected_time.value, survivors).text, chance(estimate->fatal_chance).text);
  if (estimate->late_slowdown > fmax(estimate->slowdown, 1) + 0.01)
    summary_line(out, "", "an iteration takes %s longer after one replacement, and %s after all that are expected",
                 excess(fmax(estimate->slowdown, 1), 1).text, excess(estimate->late_slowdown, 1).text);
  else if (estimate->slowdown > 1.01)
    summary_line(out, "", "an iteration takes %s longer once a lost node's work has moved",
                 excess(estimate->slowdown, 1).text);
  while (beaten < end && beaten->tied)
    beaten++;
  if (beaten < end) {
    g_autofree char *cause = weakness(beaten, best);
    if (best->fits && !beaten->fits)
      summary_line(out, "", "candidate %d does not fit: %s", (int)(beaten - best) + 1, cause);
    else
      summary_line(out, "", "candidate %d takes %s longer: %s", (int)(beaten - best) + 1,
                   excess(beaten->estimate.expected_time.value, estimate->expected_time.value).text, cause);
  }
}

static void tell_ties(GString *out, const AdviceResult *advice)
{
  Indices tied = {0};
  for (guint k = 0; k < advice->candidates.count; k++)
    if (advice->candidates.at[k].tied)
      *LIST_ADD(tied) = (int32_t)k + 1;
  g_autofree char *ranks = text_from_ranges(tied.at, tied.count);
  if (tied.count > 0)
    summary_line(out, "ties", "candidate%s %s cannot be told apart from it: within 0.1%%, or within the intervals",
                 tied.count > 1 ? "s" : "", ranks);
  g_free(tied.at);
}

static void tell_turn(GString *out, const AdviceResult *advice, const char *label, Crossing turn)
{
  g_autofree char *mtbf = isfinite(advice->node_mtbf)
                              ? g_strdup_printf(" (node-mtbf = %s)", SPAN(advice->node_mtbf / turn.factor))
                              : g_strdup("");
  const double unit = pow(10, floor(log10(turn.factor)) - 2), factor = round(turn.factor / unit) * unit;
  if (turn.rival > 0 && turn.rival <= advice->candidates.count)
    summary_line(out, label, "from %g times the rates%s, candidate %d is better: %s", factor, mtbf, (int)turn.rival,
                 advice->candidates.at[turn.rival - 1].label);
  else
    summary_line(out, label, "as far as %g times the rates%s, no other is clearly better", factor, mtbf);
}

static void add_cells(GPtrArray *cells, const CandidateResult *candidate, guint rank, double duration)
{
  const RuntimeEstimate *estimate = &candidate->estimate;
  g_autofree char *label = text_one_line(candidate->label);
  g_ptr_array_add(cells, g_strdup_printf("%u", rank));
  g_ptr_array_add(cells, g_strconcat(label, candidate->is_complete && !candidate->fits ? " (does not fit)" : "", NULL));
  const Shown shown[] = {long_time(estimate->expected_time.value),
                         margin(estimate->expected_time),
                         excess(estimate->expected_time.value, duration),
                         long_time(estimate->time_p99),
                         survival(estimate),
                         units_show((double)candidate->memory_bytes, UNIT_BYTES)};
  for (size_t k = 0; k < G_N_ELEMENTS(shown); k++)
    g_ptr_array_add(cells, g_strdup(shown[k].text));
  g_ptr_array_add(cells, g_strdup_printf("%.6g", (double)estimate->spares_needed));
}

GPtrArray *advice_ranking_cells(const AdviceResult *advice)
{
  static const char *const titles[RANKING_COLUMNS] = {"",          "candidate",     "expected", "95%",   "extra",
                                                      "99th pct.", "no fatal loss", "memory",   "spares"};
  GPtrArray *cells = g_ptr_array_new_with_free_func(g_free);
  for (int k = 0; k < RANKING_COLUMNS; k++)
    g_ptr_array_add(cells, g_strdup(titles[k]));
  for (guint k = 0; k < advice->candidates.count; k++)
    add_cells(cells, &advice->candidates.at[k], k + 1, advice->duration);
  return cells;
}

void summarise_ranking(GString *out, const AdviceResult *advice)
{
  g_autoptr(GPtrArray) cells = advice_ranking_cells(advice);
  glong widths[RANKING_COLUMNS] = {2};
  for (guint k = 0; k < cells->len; k++)
    widths[k % RANKING_COLUMNS] = MAX(widths[k % RANKING_COLUMNS], g_utf8_strlen(cells->pdata[k], -1));
  g_string_append_c(out, '\n');
  for (guint k = 0; k < cells->len; k++) {
    const guint column = k % RANKING_COLUMNS;
    const int room = (int)(widths[column] - g_utf8_strlen(cells->pdata[k], -1)), label = column == RANKING_LABEL;
    g_string_append_printf(out, "%*s%s%*s%s", label ? 1 : 2 + room, "", (const char *)cells->pdata[k], label ? room : 0,
                           "", column == RANKING_COLUMNS - 1 ? "\n" : "");
  }
}

void summarise_advice(GString *out, const AdviceResult *advice)
{
  summary_line(out, "job", "%s without protection; %.3g failures expected; %" PRId64 " spare%s", SPAN(advice->duration),
               advice->expected_failures, advice->spares, advice->spares == 1 ? "" : "s");
  if (advice->has_baseline && advice->solves != 1)
    summary_line(out, "", "%.*f solves of %s, and %s of the application's state on each node",
                 advice->solves < 10 ? 2 : 0, advice->solves, SPAN(advice->solve_time),
                 units_show(advice->state, UNIT_BYTES).text);
  if (advice->candidates.count == 0)
    return;
  give_reason(out, advice);
  if (advice->has_baseline)
    tell_use_of_solver(out, advice);
  tell_ties(out, advice);
  if (advice->candidates.count > 1) {
    tell_turn(out, advice, "if rarer", advice->below);
    tell_turn(out, advice, "if oftener", advice->above);
  }
}
