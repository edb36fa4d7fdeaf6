#include "problem/rebalanced_problem.h"

#include "partition/partition.h"
#include "problem/problem_skeleton.h"
#include "skeleton/sources.h"

static bool goes_by_nonzeros(const Scenario *scenario)
{
  return scenario->partitioner == PARTITION_NONZEROS || scenario->partitioner == PARTITION_RCM ||
         scenario->partitioner == PARTITION_METIS;
}

RebalancedProblem *rebalanced_problem_create(const Problem *problem, int32_t ranks)
{
  RebalancedProblem *rebalanced = g_new(RebalancedProblem, 1);
  *rebalanced = (RebalancedProblem){*problem->scenario, *problem};
  rebalanced->scenario.ranks = ranks;
  Problem *own = &rebalanced->problem;
  own->scenario = &rebalanced->scenario;
  own->original = problem;
  own->warnings = (Warnings){0};
  Partition partition = {0};
  if (problem->A)
    partition_find(problem->A, goes_by_nonzeros(problem->scenario) ? PARTITION_NONZEROS : PARTITION_ROWS, ranks,
                   &partition, NULL);
  own->input.partition = own->partition = partition.first;
  if (!problem->skeleton)
    return rebalanced;
  own->skeleton = problem->A
                      ? skeleton_of_matrix(&own->input, ranks, problem->order, scenario_refinement(own->scenario))
                      : skeleton_of_slabs(problem->layout.spec, problem->layout.boxes, ranks);
  own->skeleton->input.guess = problem->guess ? own->skeleton->input.b : NULL;
  return rebalanced;
}

void rebalanced_problem_free(RebalancedProblem *rebalanced)
{
  g_free(rebalanced->problem.partition);
  g_clear_pointer(&rebalanced->problem.skeleton, skeleton_free);
  warnings_clear(&rebalanced->problem.warnings);
  g_free(rebalanced);
}

static int64_t load_before(const Problem *problem, int32_t rank)
{
  return goes_by_nonzeros(problem->scenario) ? problem->A->start[problem->partition[rank]]
                                             : input_offset(problem_input(problem), rank);
}

double rebalanced_problem_imbalance(const RebalancedProblem *rebalanced)
{
  const int32_t ranks = rebalanced->scenario.ranks;
  int64_t most = 0;
  for (int32_t rank = 0; rank < ranks; rank++)
    most = MAX(most, load_before(&rebalanced->problem, rank + 1) - load_before(&rebalanced->problem, rank));
  return (double)most * ranks / (double)load_before(&rebalanced->problem, ranks);
}
