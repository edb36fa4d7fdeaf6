/* Along one axis, the points of a box or of a grid are its first, its last and those in between. A stencil of reach one
 * treats all points of such a part alike. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  int32_t first, count;
  bool ends[2]; /* whether it has the first point, and the last */
} AxisPart;

typedef struct {
  int count;
  AxisPart at[3];
} AxisParts;

static inline AxisParts axis_parts(int32_t points)
{
  AxisParts parts = {1, {{0, 1, {true, points == 1}}}};
  if (points > 2)
    parts.at[parts.count++] = (AxisPart){1, points - 2, {false, false}};
  if (points > 1)
    parts.at[parts.count++] = (AxisPart){points - 1, 1, {false, true}};
  return parts;
}

/* Whether a step of -1, 0 or 1 from it leads outside. */
static inline bool axis_part_is_left(AxisPart part, int step)
{
  return step != 0 && part.ends[step > 0];
}

/* The parts of the three axes for each number up to the product of their counts, x fastest. */
static inline void axis_parts_pick(const AxisParts axes[3], int number, AxisPart picked[3])
{
  for (int axis = 0; axis < 3; number /= axes[axis].count, axis++)
    picked[axis] = axes[axis].at[number % axes[axis].count];
}
