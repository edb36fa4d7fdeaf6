#include "advice/winner_map.h"

#include "advice/candidate_model.h"
#include "advice/crossover_rates.h"
#include "base/progress_bar.h"
#include "base/thread_pool.h"
#include "resilience/strategy.h"

#include <math.h>

/* Each side has so many cells. If there are no more candidates than the second, all compete. */
enum { SIDE = 5, FEW_CANDIDATES = 8 };

typedef struct {
  GPtrArray *rivals; /* the baseline, and then the simpler ones first */
  Conditions conditions[SIDE * SIDE];
  MapCell *cells;
} Map;

static bool is_first_of_its_kind(const GPtrArray *candidates, guint index)
{
  const Candidate *candidate = candidates->pdata[index];
  for (guint k = 0; k < index && candidates->len > FEW_CANDIDATES; k++) {
    const Candidate *other = candidates->pdata[k];
    if (other->solver.strategy == candidate->solver.strategy && other->requeues == candidate->requeues &&
        other->chooses_keeping >= candidate->chooses_keeping)
      return false;
  }
  return true;
}

static GPtrArray *list_rivals(const GPtrArray *candidates, const Candidate *baseline)
{
  GPtrArray *rivals = g_ptr_array_new();
  g_ptr_array_add(rivals, g_memdup2(baseline, sizeof *baseline));
  for (int protects_solver = 0; protects_solver < 2; protects_solver++) {
    for (guint k = 0; k < candidates->len; k++) {
      const Candidate *candidate = candidates->pdata[k];
      if (candidate_protects_solver(candidate) == protects_solver && candidate_fits(candidate) &&
          is_first_of_its_kind(candidates, k))
        g_ptr_array_add(rivals, g_memdup2(candidate, sizeof *candidate));
    }
  }
  g_ptr_array_set_free_func(rivals, g_free);
  return rivals;
}

/* A later rival takes the cell only if it is clearly better. */
static void fill_cell(int index, void *data)
{
  const Map *map = data;
  MapCell *cell = &map->cells[index];
  RuntimeEstimate best = {0};
  for (guint k = 0; k < map->rivals->len; k++) {
    Candidate rival = *(const Candidate *)map->rivals->pdata[k];
    const RuntimeEstimate estimate = candidate_choose_keeping(&rival, map->conditions[index]);
    char *label = k == 0 ? g_strdup("storage and requeue") : candidate_short_label(&rival);
    *LIST_ADD(cell->rivals) = (RivalTime){label, estimate.expected_time.value};
    if (k > 0 && !is_clearly_better(&estimate, &best))
      continue;
    best = estimate;
    g_free(cell->winner);
    cell->winner = g_strdup(label);
    cell->expected_time = estimate.expected_time.value;
  }
}

/* By powers of ten, from the scenario's own solve to the whole job, or as far below as it takes to fill the map. */
static double solve_factor(double own, double longest, int row)
{
  const double decades = fmax(floor(log10(longest / own) + 1e-9), 0), step = fmax(floor(decades / (SIDE - 1)), 1);
  return pow(10, row * step - fmax(SIDE - 1 - decades, 0));
}

void winner_map_find(const GPtrArray *candidates, const Candidate *baseline, AdviceResult *advice)
{
  const BaseScenario *base = baseline->base;
  const double duration = base_scenario_duration(base), own = base_scenario_solve_time(base);
  g_autoptr(GPtrArray) rivals = list_rivals(candidates, baseline);
  Map map = {.rivals = rivals};
  for (int index = 0; index < SIDE * SIDE; index++) {
    const int decades = index % SIDE - SIDE / 2;
    const double rates = pow(10, decades), factor = solve_factor(own, duration, index / SIDE);
    map.conditions[index] = (Conditions){rates, factor == 1 ? 0 : own * factor};
    *LIST_ADD(advice->map) = (MapCell){.factor = rates, .solve_time = own * factor};
  }
  map.cells = advice->map.at;
  ThreadPool *threads = thread_pool_create(thread_pool_default_size());
  progress_begin("trying other solves");
  thread_pool_run(threads, SIDE * SIDE, fill_cell, &map);
  progress_end();
  thread_pool_destroy(threads);
}
