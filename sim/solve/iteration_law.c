#include "solve/iteration_law.h"

#include "methods/method_common.h"
#include "skeleton/nested_dissection.h"

static const double most_rows = 262144, most_stationary_rows = 4096, most_entries = 7.1e6, most_factor_flops = 3e8;
/* The largest sample keeps so many points along the shortest axis, and the smallest so many in a box. */
enum { FEWEST_POINTS = 16, FEWEST_BOX_POINTS = 4 };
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

/* `least` is the scale of the smallest sample against this one, whose boxes decide how many all have. */
static GridLayout with_points(GridLayout grid, Extent points, double least)
{
  for (int axis = 0; axis < 3; axis++) {
    const int32_t size = (int32_t)fmax(round(points.at[axis]), 1), count = grid.boxes.count.at[axis];
    const double box = fmin((double)grid.boxes.points.at[axis] / count, FEWEST_BOX_POINTS / least);
    grid.boxes.count.at[axis] = (int32_t)CLAMP(round(size / box), MIN(count, MIN(size, 2)), MIN(count, size));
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

SampleGrids sample_grids_for(const EsrSettings *settings, GridLayout grid)
{
  if (has_exact_blocks(settings) && triple_product(grid.boxes.count) == 1) /* it is solved at once, at any size */
    for (int axis = 0; axis < 3; axis++)
      grid.boxes.points.at[axis] = grid.spec.grid.size[axis] = MIN(grid.spec.grid.size[axis], 2 * FEWEST_BOX_POINTS);
  if (is_small(settings, grid))
    return (SampleGrids){1, {grid}};
  const int dimensions = grid.spec.grid.dimensions;
  const double least = scales[MOST_SAMPLE_GRIDS - 1];
  Extent points = {{grid.boxes.points.at[0], grid.boxes.points.at[1], grid.boxes.points.at[2]}};
  while (!is_small(settings, with_points(grid, points, least)))
    points = shrink(points, dimensions);
  SampleGrids samples = {.count = MOST_SAMPLE_GRIDS};
  for (int k = 0; k < samples.count; k++) {
    Extent scaled = points;
    for (int axis = 0; axis < dimensions; axis++)
      scaled.at[axis] *= scales[k];
    samples.at[k] = with_points(grid, scaled, least / scales[k]);
  }
  return samples;
}
