/* What HPCG and PETSc print. A file may hold several runs, and whatever a batch job has printed between them. */
#include "fit/measured_solves.h"

#include "base/text.h"
#include "calibration/read_benchmark_files.h"

#include <math.h>
#include <string.h>

/* The next line from there on that has the text and matches, or the end. */
static int find_line(GStrv lines, int from, const char *text, const char *pattern)
{
  while (lines[from] && !(strstr(lines[from], text) && g_regex_match_simple(pattern, lines[from], 0, 0)))
    from++;
  return from;
}

static int32_t count_of(double number)
{
  return number >= 1 && number <= INT32_MAX ? (int32_t)number : 0;
}

typedef struct {
  GStrv lines;
  int first, end;
} Stretch;

/* HPCG writes `Section::name=value`, or in YAML `name: value` below its section. */
static double hpcg_figure(Stretch run, const char *section, const char *name)
{
  g_autofree char *pattern = g_strdup_printf("^(?:%s::)?%s ?[=:] *([-+.\\deE]+)$", section, name);
  for (int k = find_line(run.lines, run.first, section, ""); k < run.end; k++)
    if (strstr(run.lines[k], name) && !isnan(benchmark_number(pattern, run.lines[k])))
      return benchmark_number(pattern, run.lines[k]);
  return NAN;
}

static bool read_hpcg_run(const char *path, Stretch run, MeasuredSolves *solves, Warnings *warnings, GError **error)
{
  MeasuredSolve solve = {.ranks = count_of(hpcg_figure(run, "Machine Summary", "Distributed Processes"))};
  for (int axis = 0; axis < 3; axis++) {
    solve.box.at[axis] = count_of(hpcg_figure(run, "Local Domain Dimensions", (char[]){'n', "xyz"[axis], 0}));
    solve.process_grid.at[axis] =
        count_of(hpcg_figure(run, "Processor Dimensions", (char[]){'n', 'p', "xyz"[axis], 0}));
  }
  solve.seconds = hpcg_figure(run, "Benchmark Time Summary", "Total") /
                  hpcg_figure(run, "Iteration Count Information", "Total number of optimized iterations");
  if (isnan(solve.seconds) || solve.ranks == 0 || solve.box.at[0] == 0 || solve.box.at[1] == 0 ||
      solve.box.at[2] == 0 ||
      (double)solve.process_grid.at[0] * solve.process_grid.at[1] * solve.process_grid.at[2] != solve.ranks)
    return BAD_INPUT(error,
                     "%s:%d: this run of HPCG lacks its sizes, its iterations or its total time; is it cut short?",
                     path, run.first + 1);
  if (find_line(run.lines, run.first, "result is INVALID", "") < run.end)
    warnings_add(warnings, "invalid-run", "%s:%d: HPCG calls this run invalid; its time is used all the same", path,
                 run.first + 1);
  solve.place = g_strdup_printf("%s:%d", path, run.first + 1);
  return solves_add(solves, solve, error);
}

bool solves_read_hpcg(const char *path, GStrv lines, MeasuredSolves *solves, Warnings *warnings, GError **error)
{
  static const char heading[] = "Distributed Processes";
  for (Stretch run = {lines, find_line(lines, 0, heading, ""), 0}; lines[run.first]; run.first = run.end) {
    run.end = find_line(lines, run.first + 1, heading, "");
    const Stretch with_section = {lines, MAX(run.first - !strstr(lines[run.first], "::"), 0), run.end};
    if (!read_hpcg_run(path, with_section, solves, warnings, error))
      return false;
  }
  return true;
}

/* One stage of a log, or all of them. */
typedef struct {
  double solves, seconds; /* of KSPSolve */
  double dots;            /* CG's inner products, of which an iteration has two */
  double applications;    /* of the preconditioner */
  double set_up;          /* its seconds, which may lie inside KSPSolve's */
} Events;

static void read_event(const GRegex *row, const char *line, Events *events)
{
  g_auto(GStrv) groups = text_match(row, line);
  const double count = groups ? g_ascii_strtod(groups[2], NULL) : 0;
  if (groups && g_str_equal(groups[1], "KSPSolve"))
    *events = (Events){count, g_ascii_strtod(groups[3], NULL), events->dots, events->applications, events->set_up};
  else if (groups && g_str_has_prefix(groups[1], "PCSetUp"))
    events->set_up = fmax(events->set_up, g_ascii_strtod(groups[3], NULL));
  else if (groups)
    *(g_str_equal(groups[1], "VecTDot") ? &events->dots : &events->applications) = count;
}

/* The stage that solves longest. A stage for a level of multigrid lies inside another, and so takes less. */
static Events read_events(Stretch log, double *all_solves)
{
  g_autoptr(GRegex) row = g_regex_new(
      "^(KSPSolve|VecTDot|PCApply|PCSetUp|PCSetUpOnBlocks) +(\\d+) +[\\d.]+? *(\\d\\.\\d+e[-+]\\d\\d|n/a)", 0, 0, NULL);
  Events longest = {0}, stage = {0};
  for (int k = log.first; k <= log.end; k++) {
    if (k < log.end && !strstr(log.lines[k], "--- Event Stage")) {
      read_event(row, log.lines[k], &stage);
      continue;
    }
    *all_solves += stage.solves;
    longest = stage.seconds > longest.seconds ? stage : longest;
    stage = (Events){0};
  }
  return longest;
}

/* From -ksp_converged_reason, if that has a line for each of the solves. Otherwise 0. */
static double reported_iterations(Stretch output, double solves)
{
  double iterations = 0;
  for (int k = output.first; k < output.end; k++) {
    const double count = strstr(output.lines[k], "Linear solve")
                             ? benchmark_number("^Linear solve .* due to \\w+ iterations (\\d+)", output.lines[k])
                             : NAN;
    iterations += isnan(count) ? 0 : count;
    solves -= !isnan(count);
  }
  return solves == 0 ? iterations : 0;
}

static bool read_petsc_run(const char *path, Stretch output, Stretch log, MeasuredSolves *solves, Warnings *warnings,
                           GError **error)
{
  double all_solves = 0;
  const Events events = read_events(log, &all_solves);
  double iterations = all_solves == events.solves ? reported_iterations(output, events.solves) : 0;
  if (iterations == 0) {
    const bool is_plain_cg = events.dots > 0 && events.dots >= events.applications;
    iterations = is_plain_cg ? floor(events.dots / 2) : events.applications;
    if (events.solves > 0 && (!is_plain_cg || find_line(log.lines, log.first, "GAMG", "^PC") < log.end))
      warnings_add(warnings, "iterations-counted",
                   "%s:%d: the %.0f iterations are counted from the calls of %s, which a set-up may make too; "
                   "-ksp_converged_reason prints their number",
                   path, log.first + 1, iterations, is_plain_cg ? "VecTDot" : "PCApply");
  }
  if (events.seconds == 0 || iterations == 0)
    return BAD_INPUT(error, "%s:%d: this log of PETSc's has no KSPSolve with iterations; is it cut short?", path,
                     log.first + 1);
  if (events.set_up > 0.05 * events.seconds)
    warnings_add(warnings, "set-up-included",
                 "%s:%d: the preconditioner's set-up is in the stage of KSPSolve, and may be %.0f%% of its time; call "
                 "KSPSetUp and KSPSetUpOnBlocks in an earlier stage",
                 path, log.first + 1, 100 * fmin(events.set_up / events.seconds, 1));
  if (find_line(log.lines, log.first, "compiled with a debugging option", "") < log.end)
    warnings_add(warnings, "debug-build", "%s:%d: PETSc was built for debugging, which makes it slow", path,
                 log.first + 1);
  return solves_add(
      solves,
      (MeasuredSolve){g_strdup_printf("%s:%d", path, log.first + 1),
                      .ranks = MAX(count_of(benchmark_number(" with (\\d+) process", log.lines[log.first])), 1),
                      .seconds = events.seconds / iterations},
      error);
}

/* A log comes after its run's own output. */
bool solves_read_petsc(const char *path, GStrv lines, MeasuredSolves *solves, Warnings *warnings, GError **error)
{
  static const char text[] = " named ", heading[] = " named .* with \\d+ process";
  int previous = 0;
  for (Stretch log = {lines, find_line(lines, 0, text, heading), 0}; lines[log.first]; log.first = log.end) {
    log.end = find_line(lines, log.first + 1, text, heading);
    if (!read_petsc_run(path, (Stretch){lines, previous, log.first}, log, solves, warnings, error))
      return false;
    previous = log.first;
  }
  return true;
}
