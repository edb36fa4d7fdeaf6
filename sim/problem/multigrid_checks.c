#include "problem/multigrid_checks.h"

#include "multigrid/grid_stencil.h"
#include "precond/precond.h"

bool multigrid_check(const Scenario *scenario, GError **error)
{
  const Config *config = scenario->config;
  if (scenario->settings.preconditioner->holds != HOLDS_GRIDS)
    return true;
  const Generator *generator = generator_find(setting_text(config, "problem", "matrix"));
  if (!generator || !generator->is_uniform)
    return BAD_SETTING(config, "solver", "preconditioner", error,
                       "this needs the grid of poisson2d, poisson3d or hpcg; amg takes any symmetric positive "
                       "definite matrix");
  if (scenario->partitioner != PARTITION_BOXES)
    return BAD_SETTING(config, "problem", "partition", error,
                       "preconditioner = multigrid needs boxes; leave this out, or choose preconditioner = amg");
  if (setting_given(config, "problem", "shuffle"))
    return BAD_SETTING(config, "problem", "shuffle", error,
                       "preconditioner = multigrid needs the points in their order; leave this out, or choose "
                       "preconditioner = amg");
  return setting_integer(config, "problem", "refine") <= 1 ||
         BAD_SETTING(config, "problem", "refine", error,
                     "preconditioner = multigrid needs the grid itself; give the generator a larger size instead");
}

void multigrid_warn_of_levels(Problem *problem)
{
  const EsrSettings *settings = &problem->scenario->settings;
  const Boxes *boxes = &problem->layout.boxes;
  if (settings->preconditioner->holds != HOLDS_GRIDS || grid_levels(boxes, settings->levels) == settings->levels)
    return;
  const int dimensions = problem->layout.spec.grid.dimensions;
  g_autofree char *points = triple_text(boxes->points, dimensions), *count = triple_text(boxes->count, dimensions);
  warnings_add(&problem->warnings, "fewer-levels",
               "multigrid has only %d of its %d levels: all boxes must have a multiple of %d points along each axis "
               "that has more than one, but %s points are cut into %s boxes; choose another size or process-grid",
               grid_levels(boxes, settings->levels), settings->levels, 1 << (settings->levels - 1), points, count);
}
