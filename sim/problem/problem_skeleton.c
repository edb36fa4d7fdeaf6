#include "problem/problem_skeleton.h"

#include "base/memory_limit.h"
#include "base/progress_bar.h"
#include "precond/precond.h"
#include "problem/matrix_checks.h"
#include "skeleton/box_costs.h"
#include "skeleton/stencil.h"

static const char section[] = "problem";
/* Slabs of a grid this small are counted on its matrix, which makes the costs of their kernels exact too. */
static const double few_rows = 3e5;

static MatrixSpec spec_of(const Scenario *scenario)
{
  MatrixSpec spec = {0};
  matrix_spec_parse(setting_text(scenario->config, section, "matrix"), &spec, NULL);
  return spec;
}

Refinement scenario_refinement(const Scenario *scenario)
{
  const Config *config = scenario->config;
  const bool own = grid_layout_exists(scenario) && !setting_given(config, section, "dimension");
  return (Refinement){MAX(setting_integer(config, section, "refine"), 1),
                      own ? spec_of(scenario).grid.dimensions : setting_integer(config, section, "dimension")};
}

bool skeleton_needs_no_matrix(const Scenario *scenario)
{
  const Config *config = scenario->config;
  if (!grid_layout_exists(scenario) || scenario_refinement(scenario).factor > 1 ||
      setting_given(config, section, "shuffle") || setting_given(config, section, "rhs") ||
      setting_given(config, "solver", "initial-guess"))
    return false;
  return scenario->partitioner == PARTITION_BOXES ||
         (scenario->partitioner == PARTITION_ROWS && matrix_spec_rows(spec_of(scenario)) > few_rows);
}

static bool check_size(const Scenario *scenario, const char *key, double rows, GError **error)
{
  if (rows > MAX_SKELETON_ROWS || rows / scenario->ranks > MAX_SKELETON_RANK_ROWS)
    return BAD_SETTING(scenario->config, section, key, error,
                       "that makes %.3g rows, but the limits of a skeleton are %g, and %g for a rank", rows,
                       MAX_SKELETON_ROWS, MAX_SKELETON_RANK_ROWS);
  return memory_check(error);
}

bool problem_skeleton_of_grid(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const GridLayout *layout = &problem->layout;
  if (!grid_layout_read(scenario, &problem->layout, error) ||
      !check_size(scenario, "matrix", matrix_spec_rows(layout->spec), error))
    return false;
  progress_begin("counting");
  problem->skeleton = scenario->partitioner == PARTITION_BOXES ? skeleton_of_boxes(layout->spec, layout->boxes)
                                                               : skeleton_of_slabs(layout->spec, scenario->ranks);
  progress_end();
  return true;
}

bool problem_skeleton_of_matrix(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const Refinement refinement = scenario_refinement(scenario);
  if (refinement.factor > 1 && refinement.dimensions == 0)
    return BAD_SETTING(scenario->config, section, "refine", error, "say whether the mesh has dimension = 2 or 3");
  if (!check_size(scenario, "refine", problem->A->rows * pow(refinement.factor, refinement.dimensions), error))
    return false;
  progress_begin("counting");
  problem->skeleton = skeleton_of_matrix(&problem->input, scenario->ranks, problem->order, refinement);
  progress_end();
  if (refinement.factor > 1)
    warnings_add(
        &problem->warnings, "refined-mesh",
        "the refined mesh is estimated from the %d rows of the matrix: each rank gets %d^%d times its rows and "
        "nonzeros, and sends %d^%d times as much across a face",
        problem->A->rows, refinement.factor, refinement.dimensions, refinement.factor, refinement.dimensions - 1);
  return true;
}

static char *extent_text(Extent box, int dimensions)
{
  return triple_text((Triple){{(int32_t)lround(box.at[0]), (int32_t)lround(box.at[1]), (int32_t)lround(box.at[2])}},
                     dimensions);
}

/* The first rank has the largest box. */
static void warn_of_exact_factors(Problem *problem)
{
  const Scenario *scenario = problem->scenario;
  const EsrSettings *settings = &scenario->settings;
  const bool preconditions = settings->preconditioner->holds == HOLDS_EXACT_FACTOR;
  if (!preconditions &&
      !(scenario_is_disturbed(scenario) && settings_use_inner_solves(settings) && !settings->inner_incomplete))
    return;
  const MatrixSpec spec = problem->layout.spec;
  const Triple size = boxes_size(&problem->layout.boxes, (Triple){0});
  const Extent box = scenario->partitioner == PARTITION_BOXES
                         ? (Extent){{size.at[0], size.at[1], size.at[2]}}
                         : slab_as_box(spec, (double)problem_rank(problem, 0).size);
  g_autofree char *wanted = extent_text(box, spec.grid.dimensions);
  g_autofree char *real = extent_text(box_costs_factorised(box, spec.generator->unknowns), spec.grid.dimensions);
  if (!g_str_equal(wanted, real))
    warnings_add(&problem->warnings, "factor-estimated",
                 "the exact factor of a rank's %s points is estimated from that of %s, as it would grow under nested "
                 "dissection; %s needs no such factor",
                 wanted, real,
                 preconditions ? "preconditioner = block-ic0 with inner-solver = incomplete"
                               : "inner-solver = incomplete");
}

bool problem_skeleton_complete(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  EsrInput *input = &problem->skeleton->input;
  input->guess = problem->guess ? input->b : NULL;
  if (problem->A)
    return true;
  warn_of_exact_factors(problem);
  g_autoptr(Sparse) corner = stencil_matrix(problem->layout.spec);
  return check_matrix(setting_given(scenario->config, section, "matrix"), corner, input->symmetric, &scenario->settings,
                      error);
}
