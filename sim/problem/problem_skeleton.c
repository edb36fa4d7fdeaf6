#include "problem/problem_skeleton.h"

#include "base/memory_limit.h"
#include "base/progress_bar.h"
#include "matrix/memory_footprint.h"
#include "precond/precond.h"
#include "problem/matrix_checks.h"
#include "skeleton/box_costs.h"
#include "skeleton/stencil.h"

#include <inttypes.h>

static const char section[] = "problem";
/* Slabs of a grid this small are counted on its matrix, which makes the costs of their kernels exact too. */
static const double few_rows = 3e5;
/* On a rank, for a mesh to be refined. */
static const double fewest_refined_rows = 100;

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

/* The setting that makes a skeleton of a grid need its matrix, or NULL. */
static const Entry *needing_matrix(const Scenario *scenario)
{
  const Config *config = scenario->config;
  const bool is_cut = scenario->partitioner == PARTITION_BOXES || scenario->partitioner == PARTITION_ROWS;
  const Entry *entries[] = {scenario_refinement(scenario).factor > 1 ? setting_given(config, section, "refine") : NULL,
                            setting_given(config, section, "shuffle"), setting_given(config, section, "rhs"),
                            setting_given(config, "solver", "initial-guess"),
                            is_cut ? NULL : setting_given(config, section, "partition")};
  for (size_t k = 0; k < G_N_ELEMENTS(entries); k++)
    if (entries[k])
      return entries[k];
  return NULL;
}

bool skeleton_needs_no_matrix(const Scenario *scenario)
{
  return grid_layout_exists(scenario) && !needing_matrix(scenario) &&
         (scenario->partitioner == PARTITION_BOXES || matrix_spec_rows(spec_of(scenario)) > few_rows);
}

static bool check_refinement(const Scenario *scenario, GError **error)
{
  const Config *config = scenario->config;
  const Refinement refinement = scenario_refinement(scenario);
  if (refinement.factor == 1)
    return true;
  if (!generator_named(setting_text(config, section, "matrix")))
    return refinement.dimensions > 0 ||
           BAD_SETTING(config, section, "refine", error, "say whether the mesh has dimension = 2 or 3");
  if (!grid_layout_exists(scenario))
    return BAD_SETTING(config, section, "refine", error, "this generator makes no mesh; give it a larger size instead");
  const Grid grid = spec_of(scenario).grid;
  return refinement.dimensions == grid.dimensions || (refinement.dimensions == 2 && grid.size[2] == 1) ||
         BAD_SETTING(config, section, "dimension", error, "the generator's grid has %d; leave this out",
                     grid.dimensions);
}

bool problem_skeleton_check_matrix(const Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const Entry *cause = grid_layout_exists(scenario) ? needing_matrix(scenario) : NULL;
  const MatrixSpec spec = !cause ? (MatrixSpec){0} : (scenario->per_rank ? problem->layout.spec : spec_of(scenario));
  if (cause && !matrix_spec_is_within_limits(spec))
    return BAD_ENTRY(cause, error,
                     "this needs the matrix itself, whose %.0f rows are beyond the limits of real arithmetic; %s",
                     matrix_spec_rows(spec),
                     g_str_equal(cause->key, "partition") ? "choose partition = boxes or rows"
                                                          : "leave it out, or choose a smaller grid");
  return check_refinement(scenario, error);
}

/* A box has at most 26 neighbours. A slab has two or a few more, and a part of a mesh about a dozen. */
static int usual_peers(const Scenario *scenario)
{
  if (scenario->partitioner == PARTITION_BOXES)
    return MIN(spec_of(scenario).generator->row_length / spec_of(scenario).generator->unknowns - 1, 26);
  return scenario->partitioner == PARTITION_ROWS ? 4 : 12;
}

static bool check_size(const Problem *problem, const char *key, double rows, GError **error)
{
  const Scenario *scenario = problem->scenario;
  if (rows > MAX_SKELETON_ROWS || rows / scenario->ranks > MAX_SKELETON_RANK_ROWS)
    return BAD_SETTING(scenario->config, section, key, error,
                       "that makes %.6g rows, and %.6g for a rank, but the limits of a skeleton are %g and %g", rows,
                       rows / scenario->ranks, MAX_SKELETON_ROWS, MAX_SKELETON_RANK_ROWS);
  memory_expect(footprint_of_skeleton(scenario, usual_peers(scenario), problem->solving), false);
  return memory_check(error);
}

bool problem_skeleton_of_grid(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const GridLayout *layout = &problem->layout;
  if (!grid_layout_read(scenario, &problem->layout, error) ||
      !check_size(problem, "matrix", matrix_spec_rows(layout->spec), error))
    return false;
  progress_begin("counting");
  problem->skeleton = scenario->partitioner == PARTITION_BOXES
                          ? skeleton_of_boxes(layout->spec, layout->boxes)
                          : skeleton_of_slabs(layout->spec, layout->boxes, scenario->ranks);
  progress_end();
  return true;
}

bool problem_skeleton_of_matrix(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  const Refinement refinement = scenario_refinement(scenario);
  if (!check_size(problem, "refine", problem->A->rows * pow(refinement.factor, refinement.dimensions), error))
    return false;
  progress_begin("counting");
  problem->skeleton = skeleton_of_matrix(&problem->input, scenario->ranks, problem->order, refinement);
  progress_end();
  if (refinement.factor == 1)
    return true;
  warnings_add(&problem->warnings, "refined-mesh",
               "the refined mesh is estimated from the %d rows of the matrix: each rank gets %d^%d times its rows and "
               "nonzeros, and sends %d^%d times as much across a face",
               problem->A->rows, refinement.factor, refinement.dimensions, refinement.factor,
               refinement.dimensions - 1);
  if (problem->A->rows < fewest_refined_rows * scenario->ranks)
    warnings_add(&problem->warnings, "coarse-mesh",
                 "a rank has only %.3g rows of that mesh, so most of them lie on its surface and the estimate may be "
                 "off by a large factor; give it a mesh with at least %.0f rows",
                 (double)problem->A->rows / scenario->ranks, fewest_refined_rows * scenario->ranks);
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
  const char *way_out =
      preconditions ? "preconditioner = block-ic0 with inner-solver = incomplete" : "inner-solver = incomplete";
  if (problem->A) {
    warnings_add(&problem->warnings, "factor-estimated",
                 "the exact factor of a rank's refined rows is estimated from that of its part of the small mesh, as "
                 "it would grow under nested dissection; %s needs no such factor",
                 way_out);
    return;
  }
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
                 wanted, real, way_out);
  else if (scenario->partitioner != PARTITION_BOXES)
    warnings_add(&problem->warnings, "factor-estimated",
                 "the exact factor of a rank's %" PRId64 " rows is estimated from that of a box of %s points; %s "
                 "needs no such factor",
                 problem_rank(problem, 0).size, real, way_out);
}

bool problem_skeleton_complete(Problem *problem, GError **error)
{
  const Scenario *scenario = problem->scenario;
  EsrInput *input = &problem->skeleton->input;
  input->guess = problem->guess ? input->b : NULL;
  if (scenario->settings.preconditioner->holds == HOLDS_GRIDS)
    skeleton_add_grids(problem->skeleton, problem->layout.spec, problem->layout.boxes, scenario->settings.levels);
  if (!problem->A || scenario_refinement(scenario).factor > 1)
    warn_of_exact_factors(problem);
  if (problem->A)
    return true;
  g_autoptr(Sparse) corner = stencil_matrix(problem->layout.spec);
  return check_matrix(setting_given(scenario->config, section, "matrix"), corner, input->symmetric, &scenario->settings,
                      error);
}
