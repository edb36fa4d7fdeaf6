#include "solve/lost_boxes.h"

#include "skeleton/sources.h"

/* A breadth-first search. */
static Indices find_group(const Skeleton *skeleton, const bool *is_lost, int32_t first, bool *found)
{
  Indices group = {0};
  *LIST_ADD(group) = first;
  found[first] = true;
  for (guint at = 0; at < group.count; at++) {
    const Channels needs = skeleton->shapes[group.at[at]].needs;
    for (int c = 0; c < needs.count; c++) {
      const int32_t peer = needs.channel[c].peer;
      if (is_lost[peer] && !found[peer]) {
        *LIST_ADD(group) = peer;
        found[peer] = true;
      }
    }
  }
  return group;
}

static Indices largest_group(const Skeleton *skeleton, const bool *is_lost)
{
  g_autofree bool *found = g_new0(bool, (size_t)skeleton->ranks);
  Indices largest = {0};
  for (int32_t rank = 0; rank < skeleton->ranks; rank++) {
    const Indices group = is_lost[rank] && !found[rank] ? find_group(skeleton, is_lost, rank, found) : (Indices){0};
    g_free(group.count > largest.count ? largest.at : group.at);
    largest = group.count > largest.count ? group : largest;
  }
  return largest;
}

static Boxes around_boxes(const Boxes *all, Indices group)
{
  Boxes around = {.block = {{1, 1, 1}}};
  for (int axis = 0; axis < 3; axis++) {
    int32_t low = INT32_MAX, high = 0;
    for (guint k = 0; k < group.count; k++) {
      low = MIN(low, boxes_place(all, group.at[k]).at[axis]);
      high = MAX(high, boxes_place(all, group.at[k]).at[axis]);
    }
    around.points.at[axis] = boxes_first(all, axis, high + 1) - boxes_first(all, axis, low);
    around.count.at[axis] = high + 1 - low;
  }
  return around;
}

static Boxes around_slabs(MatrixSpec spec, int32_t ranks, guint lost)
{
  const double rows = matrix_spec_rows(spec) / ranks;
  const Extent one = slab_as_box(spec, rows), all = slab_as_box(spec, rows * lost);
  Boxes around = {.block = {{1, 1, 1}}};
  for (int axis = 0; axis < 3; axis++) {
    around.points.at[axis] = (int32_t)lround(all.at[axis]);
    around.count.at[axis] = (int32_t)lround(all.at[axis] / one.at[axis]);
  }
  return around;
}

GridLayout lost_boxes(const Problem *problem, const bool *is_lost)
{
  const Indices group = largest_group(problem->skeleton, is_lost);
  GridLayout grid = problem->layout;
  grid.boxes = problem->scenario->partitioner == PARTITION_BOXES
                   ? around_boxes(&problem->layout.boxes, group)
                   : around_slabs(grid.spec, problem->scenario->ranks, group.count);
  for (int axis = 0; axis < 3; axis++)
    grid.spec.grid.size[axis] = grid.boxes.points.at[axis];
  g_free(group.at);
  return grid;
}

GridLayout all_boxes(const Problem *problem)
{
  g_autofree bool *all = g_new(bool, (size_t)problem->scenario->ranks);
  memset(all, true, (size_t)problem->scenario->ranks * sizeof *all);
  return lost_boxes(problem, all);
}
