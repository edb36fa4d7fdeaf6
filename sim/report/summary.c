#include "report/summary.h"

#include "base/units.h"

#include <math.h>

enum { LISTED = 12 };

static void line(GString *out, const char *label, const char *format, ...) G_GNUC_PRINTF(3, 4);
static void line(GString *out, const char *label, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_string_append_printf(out, "  %-11s", label);
  g_string_append_vprintf(out, format, arguments);
  g_string_append_c(out, '\n');
  va_end(arguments);
}

static Shown show(JsonObject *result, const char *path, Unit unit)
{
  const double value = get_real(result, path);
  return isnan(value) ? (Shown){"-"} : units_show(value, unit);
}

#define TIME(object, path) show((object), (path), UNIT_TIME).text
#define SHARE(object, path) show((object), (path), UNIT_PERCENT).text

static void heading(GString *out, JsonObject *r)
{
  g_string_append_printf(out, "%s: %s, %.0f rows, %.0f nonzeros, on %.0f nodes", get_text(r, "scenario"),
                         get_text(r, "inputs.problem.matrix"), get_real(r, "matrix.rows"),
                         get_real(r, "matrix.nonzeros"), get_real(r, "job.nodes"));
  if (get_real(r, "job.ranks") != get_real(r, "job.nodes"))
    g_string_append_printf(out, " with %.0f ranks", get_real(r, "job.ranks"));
  g_string_append_c(out, '\n');
}

static void describe_failure(GString *out, JsonObject *r, JsonObject *failure)
{
  g_autoptr(GString) text = g_string_new("");
  g_autofree char *nodes = get_ranges(failure, "nodes");
  const double index = get_real(failure, "recovery");
  JsonObject *recovery = index >= 0 ? get_item(r, "recoveries", (guint)index) : NULL;
  if (get_boolean(failure, "reached"))
    g_string_printf(text, " in iteration %.0f, at %s", get_real(failure, "iteration"), TIME(failure, "time"));
  else
    g_string_assign(text, ": not reached");
  if (*nodes)
    g_string_append_printf(text, ": lost %s", nodes);
  else if (get_boolean(failure, "reached") && g_str_equal(get_text(failure, "kind"), "failure"))
    g_string_append(text, ": no working node lost");
  if (recovery) {
    g_autofree char *replacements = get_ranges(recovery, "replacements");
    g_string_append_printf(text, ", resumed on %s from iteration %.0f", replacements, get_real(recovery, "resumed_at"));
  }
  line(out, get_text(failure, "kind"), "%s: %s%s", get_text(failure, "name"), get_text(failure, "what"), text->str);
}

static void describe_solver(GString *out, JsonObject *r)
{
  const char *strategy = get_text(r, "inputs.resilience.strategy");
  const bool stored = !g_ascii_strcasecmp(strategy, "checkpoint") &&
                      !g_ascii_strcasecmp(get_text(r, "inputs.resilience.checkpoint"), "storage");
  const bool periodic = json_find(r, "interval") != NULL;
  g_autoptr(GString) text = g_string_new(strategy);
  if (periodic)
    g_string_append_printf(text, " every %.0f iterations%s", get_real(r, "interval"), stored ? ", to storage" : "");
  if (!stored && (periodic || !g_ascii_strcasecmp(strategy, "esr")))
    g_string_append_printf(text, ", copies = %s, placement = %s", get_text(r, "inputs.resilience.copies"),
                           get_text(r, "inputs.resilience.placement"));
  line(out, "solver", "%s, preconditioner %s; strategy %s", get_text(r, "inputs.solver.method"),
       get_text(r, "inputs.solver.preconditioner"), text->str);
}

static void summarise_run(GString *out, JsonObject *r)
{
  describe_solver(out, r);
  const guint failures = get_length(r, "failures");
  for (guint k = 0; k < failures; k++)
    describe_failure(out, r, get_item(r, "failures", k));
  line(out, "outcome", "%s after %.0f iterations (reference: %.0f)", get_text(r, "status"), get_real(r, "iterations"),
       get_real(r, "reference_iterations"));
  if (json_find(r, "message"))
    line(out, "cause", "%s", get_text(r, "message"));
  if (json_find(r, "remedy"))
    line(out, "remedy", "%s", get_text(r, "remedy"));
  line(out, "time", "%s simulated (reference: %s)", TIME(r, "time.total"), TIME(r, "time.reference"));
  if (get_real(r, "recovery_count") > 0)
    line(out, "recovery", "%s: detection %s, respawn %s, reload %s, reconstruction %s", TIME(r, "time.recovery"),
         TIME(r, "time.detection"), TIME(r, "time.respawn"), TIME(r, "time.reload"), TIME(r, "time.reconstruction"));
  line(out, "overhead", "%s undisturbed, %s reconstruction, %s with failures", SHARE(r, "overhead.undisturbed"),
       SHARE(r, "overhead.reconstruction"), SHARE(r, "overhead.with_failures"));
  if (!isnan(get_real(r, "true_residual")))
    line(out, "residual", "%.3g true; Δ = %s (reference: %s)", get_real(r, "true_residual"),
         show(r, "delta.run", UNIT_NONE).text, show(r, "delta.reference", UNIT_NONE).text);
  if (get_real(r, "imbalance") > 1)
    line(out, "imbalance", "the fullest node has %.2f times the mean load", get_real(r, "imbalance"));
}

static void describe_guarantees(GString *out, JsonObject *r)
{
  line(out, "survives", "the loss of any %.0f of its nodes at once; the platform has %.0f spares",
       get_real(r, "guarantees.nodes"), get_real(r, "guarantees.spares"));
  if (get_real(r, "guarantees.leaves") > 1)
    line(out, "", "any %.0f whole leaves at once", get_real(r, "guarantees.leaves"));
  for (guint k = 0; k < get_length(r, "guarantees.switches"); k++) {
    JsonObject *level = get_item(r, "guarantees.switches", k);
    g_autofree char *fatal = get_ranges(level, "fatal");
    line(out, "", "any one of the %.0f switches on level %u%s%s", get_real(level, "count"), k + 1,
         *fatal ? ", except " : "", fatal);
  }
  for (guint k = 0; k < get_length(r, "failures"); k++) {
    JsonObject *failure = get_item(r, "failures", k);
    const char *verdict = get_boolean(failure, "replaceable") ? "is survived" : "leaves too few spares";
    line(out, "failure", "%s takes %u working nodes, and by itself %s", get_text(failure, "name"),
         get_length(failure, "nodes"), get_boolean(failure, "copies_remain") ? verdict : "loses the state");
  }
}

static void summarise_plan(GString *out, JsonObject *r)
{
  line(out, "copies", "%u, placement = %s", get_length(r, "rounds"), get_text(r, "inputs.resilience.placement"));
  line(out, "elements", "%.0f extra in each exchange, beside the product's %.0f", get_real(r, "extra_elements"),
       get_real(r, "cost.plain_elements"));
  line(out, "messages", "%.0f new, beside the product's %.0f", get_real(r, "cost.new_messages"),
       get_real(r, "cost.plain_messages"));
  line(out, "memory", "%s for copies; at most %s on a rank", show(r, "cost.memory_bytes", UNIT_BYTES).text,
       show(r, "cost.max_memory_bytes", UNIT_BYTES).text);
  describe_guarantees(out, r);
  line(out, "conditions", "zero overhead %s: the product sends %.0f elements to too few nodes",
       get_boolean(r, "conditions.zero_overhead") ? "holds" : "fails", get_real(r, "conditions.short_elements"));
  line(out, "", "no extra latency %s: %.0f backups get no message from the product",
       get_boolean(r, "conditions.no_extra_latency") ? "holds" : "fails", get_real(r, "conditions.empty_blocks"));
}

static const char *verdict(JsonObject *object, const char *prefix, const char *bound)
{
  g_autofree char *path = g_strconcat(prefix, bound, NULL);
  if (!json_find(object, path))
    return "";
  return get_boolean(object, path) ? "holds" : "FAILS";
}

static void end_row(GString *out)
{
  g_string_truncate(out, strlen(g_strchomp(out->str)));
  g_string_append_c(out, '\n');
}

static void tabulate_bounds(GString *out, JsonObject *r, bool simulated)
{
  static const char *const chain[][2] = {{"per_node", "max_i sum_k |R|mu"},
                                         {"lower", "sum_k max_i |R|mu"},
                                         {"upper", "sum_k max_i (lambda + |R|mu)"},
                                         {"separate", "sum_k (max lambda + max |R|mu)"},
                                         {"coarse", "phi (lambda_max + ceil(n/N)mu)"}};
  g_string_append_printf(out, "\n  %5s %10s %11s %11s %11s%s\n", "round", "max extra", "lower", "upper", "separate",
                         simulated ? "   simulated  lower  upper  separate" : "");
  for (guint k = 0; k < get_length(r, "rounds"); k++) {
    JsonObject *round = get_item(r, "rounds", k);
    g_string_append_printf(out, "  %5u %10.0f %11s %11s %11s %11s  %-6s %-6s %s", k + 1, get_real(round, "max_extra"),
                           TIME(round, "bounds.lower"), TIME(round, "bounds.upper"), TIME(round, "bounds.separate"),
                           simulated ? TIME(round, "overhead") : "", verdict(round, "holds.", "lower"),
                           verdict(round, "holds.", "upper"), verdict(round, "holds.", "separate"));
    end_row(out);
  }
  g_string_append_printf(out, "\n  %-53s%s", "for each iteration", simulated ? "  rounds     overlapped" : "");
  end_row(out);
  for (size_t k = 0; k < G_N_ELEMENTS(chain); k++) {
    g_autofree char *path = g_strconcat("bounds.", chain[k][0], NULL);
    g_string_append_printf(out, "  %-9s %-32s %10s  %-10s %s", chain[k][0], chain[k][1], TIME(r, path),
                           verdict(r, "holds.rounds.", chain[k][0]), verdict(r, "holds.overlapped.", chain[k][0]));
    end_row(out);
  }
}

static void summarise_validation(GString *out, JsonObject *r)
{
  g_string_append_printf(out, "  %-53s  %-10s %s\n\n", "simulated", TIME(r, "overhead.rounds"),
                         TIME(r, "overhead.overlapped"));
  if (json_find(r, "solver_note"))
    line(out, "solver", "not run: %s", get_text(r, "solver_note"));
  else
    line(out, "solver", "loses %s in each iteration of %s, packing included", TIME(r, "overhead.solver"),
         TIME(r, "iteration_time"));
  for (guint k = 0; k < get_length(r, "findings"); k++) {
    JsonObject *finding = get_item(r, "findings", k);
    g_autofree char *label = json_find(finding, "round") ? g_strdup_printf("round %.0f", get_real(finding, "round"))
                                                         : g_strdup("overlapped");
    line(out, label, "the %s bound fails: %s", get_text(finding, "bound"), get_text(finding, "cause"));
  }
}

static void summarise_sweep(GString *out, JsonObject *r)
{
  g_string_append_printf(out, "%s: %.0f of %.0f points finished, %.0f of them with an error\n", get_text(r, "scenario"),
                         get_real(r, "finished"), get_real(r, "points"), get_real(r, "failed"));
  for (guint k = 0, listed = 0; k < get_length(r, "results") && listed < LISTED; k++) {
    if (json_find(get_item(r, "results", k), "error")) {
      line(out, "error", "%s", get_text(get_item(r, "results", k), "error"));
      listed++;
    }
  }
  for (guint k = 0; k < get_length(r, "summary"); k++) {
    JsonObject *row = get_item(r, "summary", k);
    g_string_append(out, "  ");
    for (guint key = 0; key + 1 < get_length(r, "keys"); key++)
      g_string_append_printf(out, "%s: ", get_text(row, get_text(get_item(r, "keys", key), "name")));
    g_string_append_printf(out, "survived %s (%s to %s) of %.0f runs, in %s (%s to %s)\n", SHARE(row, "survival_rate"),
                           SHARE(row, "survival_low"), SHARE(row, "survival_high"), get_real(row, "runs"),
                           TIME(row, "mean_time"), TIME(row, "mean_time_low"), TIME(row, "mean_time_high"));
  }
}

char *summary_text(JsonObject *result)
{
  GString *out = g_string_new("");
  const char *command = get_text(result, "command");
  if (g_str_equal(command, "sweep")) {
    summarise_sweep(out, result);
  } else if (g_str_equal(command, "run")) {
    heading(out, result);
    summarise_run(out, result);
  } else {
    heading(out, result);
    summarise_plan(out, result);
    tabulate_bounds(out, result, g_str_equal(command, "validate"));
    if (g_str_equal(command, "validate"))
      summarise_validation(out, result);
  }
  return g_string_free(out, FALSE);
}
