#include "partition/choose_boxes.h"

#include <glib.h>
#include <math.h>

char *triple_text(Triple triple, int dimensions)
{
  return dimensions == 3 ? g_strdup_printf("%dx%dx%d", triple.at[0], triple.at[1], triple.at[2])
                         : g_strdup_printf("%dx%d", triple.at[0], triple.at[1]);
}

/* INFINITY for factors that will not do. */
typedef double (*Surface)(const Boxes *boxes, Triple factors);

/* Of equal ones, it takes that with the smallest factor for x, and then for y, which keeps the lines of a box long. */
static bool least_surface(const Boxes *boxes, int32_t product, int dimensions, Surface surface_of, Triple *best)
{
  double least = INFINITY;
  for (int32_t x = 1; x <= product; x++) {
    for (int32_t y = 1; product % x == 0 && y <= product / x; y++) {
      const Triple factors = {{x, y, product / x / y}};
      if (triple_product(factors) != product || (dimensions == 2 && factors.at[2] > 1))
        continue;
      const double surface = surface_of(boxes, factors);
      if (surface < least * (1 - 1e-12)) {
        least = surface;
        *best = factors;
      }
    }
  }
  return isfinite(least);
}

static bool is_multiple(Triple large, Triple small)
{
  return large.at[0] % small.at[0] == 0 && large.at[1] % small.at[1] == 0 && large.at[2] % small.at[2] == 0;
}

/* These three give a surface over its volume, which is the sum of the inverse lengths. */
static double surface_of_box(const Boxes *boxes, Triple count)
{
  double surface = is_multiple(count, boxes->block) ? 0 : INFINITY;
  for (int axis = 0; axis < 3; axis++)
    surface += count.at[axis] <= boxes->points.at[axis] ? (double)count.at[axis] / boxes->points.at[axis] : INFINITY;
  return surface;
}

static double surface_of_grid(const Boxes *boxes, Triple count)
{
  double surface = is_multiple(count, boxes->block) ? 0 : INFINITY;
  for (int axis = 0; axis < 3; axis++)
    surface += 1 / ((double)count.at[axis] * boxes->points.at[axis]);
  return surface;
}

static double surface_between_blocks(const Boxes *boxes, Triple block)
{
  double surface = is_multiple(boxes->count, block) ? 0 : INFINITY;
  for (int axis = 0; axis < 3; axis++)
    surface += (double)boxes->count.at[axis] / block.at[axis] / boxes->points.at[axis];
  return surface;
}

bool boxes_choose_cuts(Boxes *boxes, int32_t ranks)
{
  return least_surface(boxes, ranks, 3, surface_of_box, &boxes->count);
}

bool boxes_choose_repeats(Boxes *boxes, int dimensions, int32_t ranks)
{
  return least_surface(boxes, ranks, dimensions, surface_of_grid, &boxes->count);
}

void boxes_choose_block(Boxes *boxes, int32_t ranks_per_node)
{
  least_surface(boxes, ranks_per_node, 3, surface_between_blocks, &boxes->block);
}
