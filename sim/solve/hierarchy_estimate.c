#include "solve/hierarchy_estimate.h"

#include "precond/precond.h"
#include "problem/problem_skeleton.h"
#include "solve/iteration_law.h"
#include "solve/lost_boxes.h"
#include "solve/sample_hierarchy.h"

void estimate_hierarchy(Problem *problem)
{
  const Scenario *scenario = problem->scenario;
  Skeleton *skeleton = problem->skeleton;
  if (!skeleton || skeleton->view.levels || scenario->settings.preconditioner->holds != HOLDS_AGGREGATES)
    return;
  const Refinement refinement = scenario_refinement(scenario);
  const GridLayout grid =
      problem->A
          ? (GridLayout){0}
          : sample_grid_for_hierarchy(&scenario->settings, all_boxes(problem->original ? problem->original : problem));
  const bool is_own = problem->A ? refinement.factor == 1
                                 : scenario->partitioner == PARTITION_BOXES && !problem->original &&
                                       matrix_spec_rows(grid.spec) == matrix_spec_rows(problem->layout.spec);
  g_autoptr(SampleProblem) sample =
      problem->A ? sample_problem_of_matrix(problem) : sample_problem_of_grid(problem, is_own ? problem->layout : grid);
  const SampledHierarchy hierarchy = sample_hierarchy(sample, skeleton->pool);
  if (is_own) {
    skeleton_take_hierarchy(skeleton, &hierarchy);
    warnings_add(&problem->warnings, "hierarchy-estimated",
                 "the levels of amg are taken from a real set-up of this matrix, and a recovery's set-up is timed by "
                 "its totals");
    return;
  }
  skeleton_scale_hierarchy(skeleton, &hierarchy, refinement.dimensions);
  g_autofree char *name = problem->A ? g_strdup("the matrix as it is") : grid_layout_text(grid);
  warnings_add(&problem->warnings, "hierarchy-estimated",
               "the levels of amg and their messages are scaled from a real set-up of %s, with %d rows in %d level%s",
               name, sample->problem.A->rows, hierarchy.count, hierarchy.count == 1 ? "" : "s");
}
