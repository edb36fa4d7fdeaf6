#include "multigrid/aggregation.h"

/* A row's state. One that is undecided has a priority between these two. */
enum { EXCLUDED = 0, ROOT = 3 };

/* The mixer is SplitMix64's. */
double row_noise(int rank, int32_t row)
{
  uint64_t bits = ((uint64_t)key_of(rank, row) + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

static void charge(const StrengthGraph *graph, double edges)
{
  rank_charge_work(graph->halo->rank, (EsrWork){.memory_bytes = edges * ENTRY_BYTES, .indexed = edges});
}

static bool is_undecided(double state)
{
  return state != EXCLUDED && state != ROOT;
}

/* Leaves undecided only the rows that are coupled to other ranks. */
static void decide_inner_rows(const StrengthGraph *graph, Pool *pool, double *state)
{
  const Csr *g = &graph->edges;
  bool *taken = POOL_NEW(pool, bool, g->rows);
  for (int32_t i = 0; i < g->rows; i++) {
    bool inner = true, available = !taken[i];
    for (int32_t k = g->start[i]; k < g->start[i + 1]; k++) {
      inner &= g->column[k] < g->rows;
      available &= g->column[k] >= g->rows || !taken[g->column[k]];
    }
    if (!available || g->start[i + 1] == g->start[i])
      continue;
    state[i] = inner ? ROOT : 1 + row_noise(graph->halo->rank->id, i);
    taken[i] = inner;
    for (int32_t k = g->start[i]; inner && k < g->start[i + 1]; k++)
      taken[g->column[k]] = true;
  }
  charge(graph, csr_entries(g));
}

/* The undecided rows and their neighbours, on any rank. */
static int32_t list_concerned(const StrengthGraph *graph, const double *state, int32_t *rows)
{
  const Csr *g = &graph->edges;
  int32_t count = 0;
  for (int32_t i = 0; i < g->rows; i++) {
    bool concerned = is_undecided(state[i]);
    for (int32_t k = g->start[i]; k < g->start[i + 1]; k++)
      concerned |= is_undecided(state[g->column[k]]);
    rows[count] = i;
    count += concerned;
  }
  charge(graph, csr_entries(g));
  return count;
}

static double highest_around(const Csr *g, int32_t row, const double *values, double *edges)
{
  double highest = values[row];
  for (int32_t k = g->start[row]; k < g->start[row + 1]; k++)
    highest = values[g->column[k]] > highest ? values[g->column[k]] : highest;
  *edges += g->start[row + 1] - g->start[row];
  return highest;
}

/* An undecided row becomes a root if no state within two steps is higher, and is excluded if one is a root's. */
static EsrStatus decide_other_rows(const StrengthGraph *graph, Pool *pool, double *state)
{
  const Csr *g = &graph->edges;
  double *near = POOL_NEW(pool, double, g->rows + graph->halo->received);
  int32_t *concerned = POOL_NEW(pool, int32_t, g->rows);
  ESR_TRY(share_with_ghosts(graph->halo, state));
  const int32_t count = list_concerned(graph, state, concerned);
  for (;;) {
    double edges = 0, undecided = 0;
    for (int32_t k = 0; k < count; k++)
      near[concerned[k]] = highest_around(g, concerned[k], state, &edges);
    ESR_TRY(share_with_ghosts(graph->halo, near));
    for (const int32_t *row = concerned; row < concerned + count; row++) {
      if (!is_undecided(state[*row]))
        continue;
      const double highest = highest_around(g, *row, near, &edges);
      state[*row] = highest == ROOT ? EXCLUDED : (highest == state[*row] ? ROOT : state[*row]);
      undecided += is_undecided(state[*row]);
    }
    charge(graph, edges);
    ESR_TRY(rank_reduce(graph->halo->rank, ESR_SUM, &undecided, 1));
    if (undecided == 0)
      return ESR_OK;
    ESR_TRY(share_with_ghosts(graph->halo, state));
  }
}

EsrStatus aggregation_find_roots(const StrengthGraph *graph, Pool *pool, int32_t *roots, int32_t *count)
{
  Pool *scratch = pool_child(pool);
  double *state = POOL_NEW(scratch, double, graph->edges.rows + graph->halo->received);
  decide_inner_rows(graph, scratch, state);
  ESR_TRY(decide_other_rows(graph, scratch, state));
  *count = 0;
  for (int32_t i = 0; i < graph->edges.rows; i++)
    if (state[i] == ROOT)
      roots[(*count)++] = i;
  pool_destroy(scratch);
  return ESR_OK;
}

static double key_of_strongest(const Csr *g, int32_t row, const double *key)
{
  double chosen = NO_AGGREGATE, strength = 0;
  for (int32_t k = g->start[row]; k < g->start[row + 1]; k++) {
    if (key[g->column[k]] != NO_AGGREGATE && g->value[k] > strength) {
      chosen = key[g->column[k]];
      strength = g->value[k];
    }
  }
  return chosen;
}

/* The roots' neighbours join first, and then theirs. */
EsrStatus aggregation_join(const StrengthGraph *graph, Pool *pool, double *key)
{
  const Csr *g = &graph->edges;
  double *joined = POOL_NEW(pool, double, g->rows);
  for (int step = 0; step < 2; step++) {
    ESR_TRY(share_with_ghosts(graph->halo, key));
    for (int32_t i = 0; i < g->rows; i++)
      joined[i] = key[i] != NO_AGGREGATE ? key[i] : key_of_strongest(g, i, key);
    for (int32_t i = 0; i < g->rows; i++)
      key[i] = joined[i];
    charge(graph, csr_entries(g));
  }
  return ESR_OK;
}
