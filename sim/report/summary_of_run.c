#include "report/summary_sections.h"

#include "base/text.h"
#include "job/algorithm_tables.h"
#include "resilience/strategy.h"

#include <math.h>

static char *node_list(const char *hosts, Indices nodes)
{
  return hosts ? g_strdup(hosts) : text_from_ranges(nodes.at, nodes.count);
}

static void describe_event(GString *out, const RunResult *run, const EventResult *event)
{
  g_autoptr(GString) text = g_string_new(": not reached");
  g_autofree char *nodes = node_list(event->hosts, event->nodes);
  if (event->reached)
    g_string_printf(text, " in iteration %" PRId64 ", at %s", event->iteration, TIME(event->time));
  if (*nodes)
    g_string_append_printf(text, ": lost %s", nodes);
  else if (event->reached && event->kind == EVENT_FAIL)
    g_string_append(text, ": no working node lost");
  if (event->recovered && event->recovery >= 0 && event->recovery < run->recoveries.count) {
    const RecoveryResult *recovery = &run->recoveries.at[event->recovery];
    g_autofree char *replacements = node_list(recovery->replacement_hosts, recovery->replacements);
    g_string_append_printf(text, ", resumed on %s from iteration %" PRId64,
                           *replacements ? replacements : "the survivors", recovery->resumed_at);
  }
  summary_line(out, event_kind_names[event->kind], "%s: %s%s", event->name, event->what, text->str);
}

static void describe_solver(GString *out, const RunResult *run, Choices choices)
{
  EsrSettings settings = settings_default();
  g_autofree char *name = g_ascii_strdown(choices.strategy, -1);
  const bool known = settings_choose(&settings, ESR_STRATEGIES, name);
  settings.checkpoint_to_storage = !g_ascii_strcasecmp(choices.checkpoint, "storage");
  g_autoptr(GString) text = g_string_new(choices.strategy);
  if (run->periodic)
    g_string_append_printf(text, " every %" PRId64 " iterations%s", run->interval,
                           strategy_uses_storage(&settings) ? ", to storage" : "");
  if (known && settings.strategy->stores == STORES_EXCHANGES &&
      !g_ascii_strcasecmp(choices.reconstruction, "accumulate"))
    g_string_append(text, ", reconstruction = accumulate");
  if (settings.strategy->stores == STORES_STATES && !g_ascii_strcasecmp(choices.stored, "lean"))
    g_string_append(text, ", stored = lean");
  if (known && strategy_uses_copies(&settings))
    g_string_append_printf(text, ", copies = %s, placement = %s", choices.copies, choices.placement);
  summary_line(out, "solver", "%s%s%s, preconditioner %s; strategy %s", choices.method,
               run->final_steps > 0 ? " with steps = " : "", run->final_steps > 0 ? choices.steps : "",
               choices.preconditioner, text->str);
}

static void describe_hierarchy(GString *out, const RunResult *run)
{
  for (guint k = 0; k < run->hierarchy.count; k++) {
    const LevelSize level = run->hierarchy.at[k];
    summary_line(out, k == 0 ? "hierarchy" : "", "%" PRId64 " rows and %" PRId64 " nonzeros on %" PRId64 " rank%s",
                 level.rows, level.nonzeros, level.ranks, level.ranks == 1 ? "" : "s");
  }
}

static void describe_effort(GString *text, int64_t restarts)
{
  if (restarts > 0)
    g_string_append_printf(text, " and %" PRId64 " restart%s", restarts, restarts == 1 ? "" : "s");
}

static void describe_outcome(GString *out, const RunResult *run)
{
  g_autoptr(GString) text = g_string_new("");
  g_string_printf(text, "%s after %" PRId64 " iterations", status_names[run->status], run->iterations);
  describe_effort(text, run->restarts);
  g_string_append(text, " (reference: ");
  if (!status_is_success(run->reference_status))
    g_string_append_printf(text, "%s after ", status_names[run->reference_status]);
  g_string_append_printf(text, "%" PRId64, run->reference_iterations);
  describe_effort(text, run->reference_restarts);
  summary_line(out, "outcome", "%s)", text->str);
}

void summarise_run(GString *out, const RunResult *run, Choices choices, bool measured)
{
  describe_solver(out, run, choices);
  describe_hierarchy(out, run);
  if (run->random)
    summary_line(out, "expected", "%.3g random failures of working nodes in the undisturbed time",
                 run->expected_failures);
  int64_t idle = run->idle_failures;
  for (guint k = 0; k < run->failures.count; k++) {
    if (!run->failures.at[k].idle || run->idle_failures == 1) {
      describe_event(out, run, &run->failures.at[k]);
      idle -= run->failures.at[k].idle;
    }
  }
  if (idle > 0)
    summary_line(out, "idle", "%" PRId64 " failure%s struck nodes outside the job", idle, idle == 1 ? "" : "s");
  describe_outcome(out, run);
  if (run->message)
    summary_line(out, "cause", "%s", run->message);
  if (run->remedy)
    summary_line(out, "remedy", "%s", run->remedy);
  summary_line(out, "time", "%s %s (reference: %s)", TIME(run->time.total), measured ? "measured" : "simulated",
               TIME(run->time.reference));
  if (run->noise.present && isfinite(run->noise.high))
    summary_line(out, "noise", "%.3g%% of a rank's time; a plain iteration takes %s ± %.2g%%, from %" PRId64 " samples",
                 100 * run->noise.share, TIME(run->noise.iteration_time),
                 100 * (run->noise.high / run->noise.iteration_time - 1), run->noise.samples);
  const RecoveryTime recovery = run->time.recovery;
  if (run->recoveries.count > 0)
    summary_line(out, "recovery", "%s: detection %s, respawn %s, reload %s, reconstruction %s", TIME(recovery.total),
                 TIME(recovery.detection), TIME(recovery.respawn), TIME(recovery.reload),
                 TIME(recovery.reconstruction));
  for (guint k = 0; k < run->measured.count; k++)
    summary_line(out, k == 0 ? "measured" : "", "%s = %s", run->measured.at[k].name, run->measured.at[k].value);
  summary_line(out, "overhead", "%s undisturbed, %s reconstruction, %s with failures", SHARE(run->overhead.undisturbed),
               SHARE(run->overhead.reconstruction), SHARE(run->overhead.with_failures));
  if (isfinite(run->true_residual))
    summary_line(out, "residual", "%.3g true; Δ = %s (reference: %s)", run->true_residual,
                 summary_figure(run->delta.run, UNIT_NONE).text, summary_figure(run->delta.reference, UNIT_NONE).text);
  if (run->solution_error > 0 && isfinite(run->true_residual))
    summary_line(out, "error", "at most %.3g in any entry of x", run->solution_error);
  if (run->memory.node_bytes > 0)
    summary_line(out, "memory", "%s on the fullest node, of which %s for protection",
                 units_show((double)run->memory.node_bytes, UNIT_BYTES).text,
                 units_show((double)run->memory.protection_bytes, UNIT_BYTES).text);
  if (run->imbalance >= 1.005)
    summary_line(out, "imbalance", "the fullest node has %.2f times the mean load", run->imbalance);
}
