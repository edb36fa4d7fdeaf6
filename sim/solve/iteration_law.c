#include "solve/iteration_law.h"

#include "methods/method_common.h"
#include "multigrid/grid_stencil.h"
#include "skeleton/nested_dissection.h"

static const double most_rows = 262144, most_stationary_rows = 4096, most_entries = 7.1e6, most_factor_flops = 3e8;
/* The largest sample keeps so many points along the shortest axis, and the smallest so many in a box. */
enum { FEWEST_POINTS = 16, FEWEST_BOX_POINTS = 4 };
/* Under geometric multigrid, a sample has no more levels than the first, and its boxes are larger. */
enum { MOST_SAMPLE_LEVELS = 4, FEWEST_MULTIGRID_BOX_POINTS = 16 };
static const double scales[MOST_SAMPLE_GRIDS] = {1, 0.75, 0.5};

static bool is_stationary(const EsrSettings *settings)
{
  return settings->method->vectors == 1;
}

static bool has_exact_blocks(const EsrSettings *settings)
{
  return settings->preconditioner->holds == HOLDS_EXACT_FACTOR;
}

Growth iteration_growth(const EsrSettings *settings)
{
  if (is_stationary(settings))
    return (Growth){"n²", 2};
  if (settings->preconditioner->holds == HOLDS_AGGREGATES)
    return (Growth){"log n", 0};
  return has_exact_blocks(settings) ? (Growth){"√(n P)", 0.5} : (Growth){"n", 1};
}

double iteration_variable(const EsrSettings *settings, GridLayout grid)
{
  double inverse_squares = 0, boxes = 1;
  for (int axis = 0; axis < grid.spec.grid.dimensions; axis++) {
    inverse_squares += 1 / ((double)grid.boxes.points.at[axis] * grid.boxes.points.at[axis]);
    boxes = fmax(boxes, grid.boxes.count.at[axis]);
  }
  const double squared = grid.spec.grid.dimensions / inverse_squares;
  if (iteration_growth(settings).exponent == 0)
    return log(squared) / 2;
  if (has_exact_blocks(settings))
    return sqrt(sqrt(squared) * boxes);
  return is_stationary(settings) ? squared : sqrt(squared);
}

/* By least squares on the logarithms, through the first. */
double iteration_power(const double *x, const double *y, int count)
{
  double squares = 0, products = 0;
  for (int k = 1; k < count; k++) {
    squares += log(x[k] / x[0]) * log(x[k] / x[0]);
    products += log(x[k] / x[0]) * log(fmax(y[k], 1) / fmax(y[0], 1));
  }
  /* Two digits are all that is known, and keep the last bit of a logarithm from deciding a count. */
  return squares > 0 ? round(100 * CLAMP(products / squares, 0, 1)) / 100 : 0;
}

double iteration_factor(double power, double multiple)
{
  const double reached = fmin(multiple, POWER_LAW_REACH);
  return pow(reached, power) * (1 + power * (multiple / reached - 1));
}

/* Its boxes are as large as the grid's, but have no more than `box_points` along an axis, and a multiple of `unit`. */
static GridLayout with_points(GridLayout grid, Extent points, double box_points, int32_t unit)
{
  for (int axis = 0; axis < 3; axis++) {
    int32_t size = (int32_t)fmax(round(points.at[axis]), 1), count = grid.boxes.count.at[axis];
    const double box = fmin((double)grid.boxes.points.at[axis] / count, box_points);
    count = (int32_t)CLAMP(round(size / box), MIN(count, MIN(size, 2)), MIN(count, size));
    if (unit > 1 && grid.boxes.points.at[axis] > 1)
      size = count * unit * (int32_t)fmax(round((double)size / (count * unit)), 1);
    grid.boxes.count.at[axis] = count;
    grid.boxes.points.at[axis] = grid.spec.grid.size[axis] = size;
    grid.boxes.block.at[axis] = 1;
  }
  return grid;
}

static bool is_small(const EsrSettings *settings, GridLayout grid)
{
  const double rows = matrix_spec_rows(grid.spec);
  Extent box = {0};
  for (int axis = 0; axis < 3; axis++)
    box.at[axis] = (double)grid.boxes.points.at[axis] / grid.boxes.count.at[axis];
  const double flops =
      dissection_of(box, grid.spec.generator->unknowns).flops * (double)triple_product(grid.boxes.count);
  return rows <= (is_stationary(settings) ? most_stationary_rows : most_rows) &&
         rows * grid.spec.generator->row_length <= most_entries &&
         (!has_exact_blocks(settings) || flops <= most_factor_flops);
}

/* All axes shrink alike for as long as the shortest allows that, and then only the longest. */
static Extent shrink(Extent points, int dimensions)
{
  const double step = 0.99;
  double shortest = INFINITY, longest = 0;
  for (int axis = 0; axis < dimensions; axis++) {
    shortest = fmin(shortest, points.at[axis]);
    longest = fmax(longest, points.at[axis]);
  }
  for (int axis = 0; axis < dimensions; axis++)
    points.at[axis] = shortest * step >= FEWEST_POINTS ? step * points.at[axis] : fmin(points.at[axis], step * longest);
  return points;
}

static Extent largest_sample(const EsrSettings *settings, GridLayout grid, double box_points, int32_t unit)
{
  Extent points = {{grid.boxes.points.at[0], grid.boxes.points.at[1], grid.boxes.points.at[2]}};
  while (!is_small(settings, with_points(grid, points, box_points, unit)))
    points = shrink(points, grid.spec.grid.dimensions);
  return points;
}

SampleGrids sample_grids_for(const EsrSettings *settings, GridLayout grid)
{
  if (has_exact_blocks(settings) && triple_product(grid.boxes.count) == 1) /* it is solved at once, at any size */
    for (int axis = 0; axis < 3; axis++)
      grid.boxes.points.at[axis] = grid.spec.grid.size[axis] = MIN(grid.spec.grid.size[axis], 2 * FEWEST_BOX_POINTS);
  if (is_small(settings, grid))
    return (SampleGrids){1, {grid}, settings->levels};
  const bool halves = settings->preconditioner->holds == HOLDS_GRIDS;
  SampleGrids samples = {.count = MOST_SAMPLE_GRIDS,
                         .levels = halves ? grid_levels(&grid.boxes, MIN(settings->levels, MOST_SAMPLE_LEVELS)) : 1};
  const int32_t unit = 1 << (samples.levels - 1);
  /* The boxes of the smallest sample decide how many all have. */
  const double box_points = (halves ? FEWEST_MULTIGRID_BOX_POINTS : FEWEST_BOX_POINTS) / scales[MOST_SAMPLE_GRIDS - 1];
  const Extent points = largest_sample(settings, grid, box_points, unit);
  for (int k = 0; k < samples.count; k++) {
    Extent scaled = points;
    for (int axis = 0; axis < grid.spec.grid.dimensions; axis++)
      scaled.at[axis] *= scales[k];
    samples.at[k] = with_points(grid, scaled, box_points * scales[k], unit);
  }
  return samples;
}

GridLayout sample_grid_for_hierarchy(const EsrSettings *settings, GridLayout grid)
{
  return with_points(grid, largest_sample(settings, grid, INFINITY, 1), INFINITY, 1);
}
