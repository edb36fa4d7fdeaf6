#include "fit/measured_solves.h"

#include "base/limits.h"
#include "calibration/read_benchmark_files.h"

#include <string.h>

/* In seconds. */
static const double shortest = 1e-8, longest = 1e4;

bool solves_add(MeasuredSolves *solves, MeasuredSolve solve, GError **error)
{
  *LIST_ADD(*solves) = solve;
  return (solve.seconds >= shortest && solve.seconds <= longest) ||
         BAD_INPUT(error, "%s: an iteration cannot take %g s; a time without a unit is in seconds", solve.place,
                   solve.seconds);
}

bool measured_solves_read(const char *path, MeasuredSolves *solves, Warnings *warnings, GError **error)
{
  g_auto(GStrv) lines = benchmark_lines(path, NULL, error);
  const guint before = solves->count;
  return lines && solves_read_hpcg(path, lines, solves, warnings, error) &&
         solves_read_petsc(path, lines, solves, warnings, error) &&
         (solves->count > before || solves_read_csv(path, solves, warnings, error));
}

static bool settle_size(MeasuredSolve *solve, int32_t ranks_per_node, GError **error)
{
  if (solve->nodes > 0 && solve->ranks % solve->nodes != 0)
    return BAD_INPUT(error, "%s: %d ranks cannot be shared equally by %d nodes", solve->place, solve->ranks,
                     solve->nodes);
  if (solve->ranks_per_node == 0 && solve->ranks > 0 && solve->nodes > 0)
    solve->ranks_per_node = solve->ranks / solve->nodes;
  if (solve->ranks_per_node == 0)
    solve->ranks_per_node = solve->ranks > 0 ? MIN(ranks_per_node, solve->ranks) : ranks_per_node;
  if (solve->nodes == 0)
    solve->nodes = solve->ranks / solve->ranks_per_node;
  const int64_t ranks = (int64_t)solve->nodes * solve->ranks_per_node;
  if (solve->ranks > 0 && solve->ranks != ranks)
    return BAD_INPUT(error, "%s: %d ranks do not fill whole nodes of %d; see [job] ranks-per-node", solve->place,
                     solve->ranks, solve->ranks_per_node);
  solve->ranks = (int32_t)MIN(ranks, MAX_RANKS);
  return ranks <= MAX_RANKS || BAD_INPUT(error, "%s: the limit is %d ranks", solve->place, MAX_RANKS);
}

static int compare_jobs(const MeasuredSolve *a, const MeasuredSolve *b)
{
  if (a->nodes != b->nodes || a->ranks != b->ranks)
    return a->nodes != b->nodes ? a->nodes - b->nodes : a->ranks - b->ranks;
  const int box = memcmp(&a->box, &b->box, sizeof a->box);
  return box != 0 ? box : memcmp(&a->process_grid, &b->process_grid, sizeof a->process_grid);
}

static int compare_solves(gconstpointer a, gconstpointer b, gpointer unused)
{
  (void)unused;
  const MeasuredSolve *left = a, *right = b;
  const int job = compare_jobs(left, right);
  return job != 0 ? job : (left->seconds > right->seconds) - (left->seconds < right->seconds);
}

bool measured_solves_settle(MeasuredSolves *solves, int32_t ranks_per_node, GError **error)
{
  for (guint k = 0; k < solves->count; k++)
    if (!settle_size(&solves->at[k], ranks_per_node, error))
      return false;
  list_sort(solves->at, solves->count, sizeof *solves->at, compare_solves, NULL);
  guint kept = 0;
  for (guint first = 0, end = 0; first < solves->count; first = end) {
    MeasuredSolve merged = solves->at[first];
    for (end = first + 1; end < solves->count && compare_jobs(&merged, &solves->at[end]) == 0; end++)
      g_free(solves->at[end].place);
    merged.seconds = (solves->at[(first + end - 1) / 2].seconds + solves->at[(first + end) / 2].seconds) / 2;
    solves->at[kept++] = merged;
  }
  solves->count = kept;
  return true;
}

void measured_solves_clear(MeasuredSolves *solves)
{
  for (guint k = 0; k < solves->count; k++)
    g_free(solves->at[k].place);
  g_free(solves->at);
}
