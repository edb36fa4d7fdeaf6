#include "problem/sample_problem.h"

#include "partition/partition.h"
#include "partition/row_ordering.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"

static SampleProblem *sample_new(const Problem *problem)
{
  SampleProblem *sample = g_new0(SampleProblem, 1);
  Scenario *scenario = &sample->scenario;
  *scenario = *problem->scenario;
  scenario->skeleton = false;
  scenario_set_replacement(scenario, REPLACE_IN_PLACE);
  scenario->events = g_ptr_array_new();
  scenario->random = (FailureRates){0};
  scenario->settings.strategy = &strategy_interpolate; /* which is the plain solver until a loss */
  scenario->settings.placement = &placement_ring;
  scenario->settings.iterations = scenario->settings.inner_iterations = 0;
  return sample;
}

SampleProblem *sample_problem_of_matrix(const Problem *problem)
{
  SampleProblem *sample = sample_new(problem);
  sample->borrowed = true;
  sample->problem = *problem;
  sample->problem.scenario = &sample->scenario;
  sample->problem.skeleton = NULL;
  return sample;
}

/* Takes the matrix and the partition. The cache would take it for the scenario's own system. */
static SampleProblem *sample_of(const Problem *problem, Sparse *A, int32_t *partition, int32_t ranks)
{
  SampleProblem *sample = sample_new(problem);
  sample->scenario.nodes = sample->scenario.ranks = ranks;
  sample->scenario.ranks_per_node = 1;
  sample->scenario.cache_bytes = 0;
  double *b = g_new0(double, (size_t)A->rows + 1);
  for (int32_t i = 0; i < A->rows; i++)
    for (int64_t k = A->start[i]; k < A->start[i + 1]; k++)
      b[i] += A->value[k];
  sample->problem = (Problem){.scenario = &sample->scenario,
                              .A = A,
                              .b = b,
                              .partition = partition,
                              .input = {.partition = partition,
                                        .matrix = sparse_rows(A),
                                        .b = b,
                                        .symmetric = problem_input(problem)->symmetric},
                              .loaded = true};
  return sample;
}

SampleProblem *sample_problem_of_lost_rows(const Problem *problem, const bool *is_lost)
{
  const Sparse *A = problem->A;
  g_autofree int32_t *place = g_new0(int32_t, (size_t)A->rows); /* plus 1, or 0 */
  int32_t *partition = g_new0(int32_t, (size_t)problem->scenario->ranks + 1), ranks = 0, rows = 0;
  for (int32_t rank = 0; rank < problem->scenario->ranks; rank++) {
    for (int32_t i = problem->partition[rank]; is_lost[rank] && i < problem->partition[rank + 1]; i++)
      place[i] = ++rows;
    ranks += is_lost[rank];
    partition[ranks] = rows;
  }
  g_auto(Triplets) entries = {.rows = rows, .columns = rows};
  for (int32_t i = 0; i < A->rows; i++)
    for (int64_t k = A->start[i]; place[i] > 0 && k < A->start[i + 1]; k++)
      if (place[A->column[k]] > 0)
        triplets_add(&entries, place[i] - 1, place[A->column[k]] - 1, A->value[k]);
  return sample_of(problem, sparse_from_triplets(&entries), partition, ranks);
}

SampleProblem *sample_problem_of_grid(const Problem *problem, GridLayout layout)
{
  const int32_t ranks = (int32_t)triple_product(layout.boxes.count);
  g_autoptr(Sparse) A = layout.spec.generator->build(&layout.spec.grid);
  g_autofree int32_t *owner = g_new(int32_t, (size_t)A->rows);
  for (int32_t row = 0; row < A->rows; row++)
    owner[row] = grid_layout_owner(&layout, row);
  const Partition partition = partition_by_owners(owner, A->rows, ranks);
  SampleProblem *sample = sample_of(problem, sparse_reordered(A, partition.order), partition.first, ranks);
  sample->problem.input.boxes = layout.boxes;
  g_free(partition.order);
  return sample;
}

void sample_problem_free(SampleProblem *sample)
{
  g_ptr_array_unref(sample->scenario.events);
  if (!sample->borrowed) {
    sparse_free(sample->problem.A);
    g_free(sample->problem.b);
    g_free(sample->problem.partition);
  }
  g_free(sample);
}
