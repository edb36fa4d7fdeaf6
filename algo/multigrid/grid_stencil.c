#include "multigrid/grid_stencil.h"

#include <stdlib.h>

enum { AROUND = 27, APART = -1 };

static Triple point_of(int32_t row, Triple size)
{
  return (Triple){{row % size.at[0], row / size.at[0] % size.at[1], row / size.at[0] / size.at[1]}};
}

/* The stencil's index for the entry between two points of a box. */
static int index_between(int32_t row, int32_t column, Triple size)
{
  const Triple from = point_of(row, size), to = point_of(column, size);
  int index = 0;
  for (int axis = 0; axis < 3; axis++) {
    if (abs(from.at[axis] - to.at[axis]) > 1)
      return APART;
    index |= (from.at[axis] != to.at[axis]) << axis;
  }
  return index;
}

/* One row's entries within the box. Returns false if any that is not 0 lies further away. */
static bool read_row(EsrRow row, int32_t i, int32_t first_row, Triple size, GridStencil *stencil)
{
  bool near = true;
  for (int32_t k = 0; k < row.count; k++) {
    const int32_t column = row.column[k] - first_row;
    if (column < 0 || column >= triple_product(size) || row.value[k] == 0)
      continue;
    const int index = index_between(i, column, size);
    near &= index != APART && (stencil->value[index] == 0 || stencil->value[index] == row.value[k]);
    if (index != APART)
      stencil->value[index] = row.value[k];
  }
  return near;
}

GridStencil grid_stencil_read(const EsrRows *rows, int32_t first_row, Triple size)
{
  GridStencil stencil = {0};
  read_row(rows_get(rows, first_row), 0, first_row, size, &stencil);
  return stencil;
}

bool grid_stencil_holds(GridStencil stencil, const EsrRows *rows, int32_t first_row, Triple size)
{
  for (int32_t i = 0; i < triple_product(size); i++) {
    GridStencil own = {0};
    if (!read_row(rows_get(rows, first_row + i), i, first_row, size, &own))
      return false;
    for (int index = 0; index < GRID_STENCIL_VALUES; index++)
      if (own.value[index] != stencil.value[index])
        return false;
  }
  return true;
}

static Triple step_of(int around)
{
  return (Triple){{around % 3 - 1, around / 3 % 3 - 1, around / 9 - 1}};
}

typedef struct {
  int rank; /* APART beyond the grid */
  Triple size;
} Neighbour;

static Neighbour neighbour_at(const Boxes *boxes, Triple place, Triple step)
{
  for (int axis = 0; axis < 3; axis++) {
    place.at[axis] += step.at[axis];
    if (place.at[axis] < 0 || place.at[axis] >= boxes->count.at[axis])
      return (Neighbour){.rank = APART};
  }
  return (Neighbour){boxes_rank(boxes, place), boxes_size(boxes, place)};
}

/* Of a point that is at most one step outside the middle box; or APART. */
static int64_t key_at(const Neighbour *around, Triple point)
{
  const Triple size = around[AROUND / 2].size;
  int box = 0;
  for (int axis = 2; axis >= 0; axis--)
    box = 3 * box + (point.at[axis] >= 0) + (point.at[axis] >= size.at[axis]);
  int32_t index = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const int32_t length = around[box].size.at[axis], at = point.at[axis];
    index = index * length + (at < 0 ? length - 1 : (at < size.at[axis] ? at : 0));
  }
  return around[box].rank == APART ? APART : key_of(around[box].rank, index);
}

KeyedRows grid_stencil_rows(GridStencil stencil, const Boxes *boxes, int rank, Pool *pool)
{
  Neighbour around[AROUND];
  Triple steps[AROUND];
  double values[AROUND];
  int width = 0;
  for (int k = 0; k < AROUND; k++) {
    const Triple step = steps[width] = step_of(k);
    around[k] = neighbour_at(boxes, boxes_place(boxes, rank), step);
    values[width] = stencil.value[abs(step.at[0]) + 2 * abs(step.at[1]) + 4 * abs(step.at[2])];
    width += values[width] != 0;
  }
  const Triple size = around[AROUND / 2].size;
  const int32_t n = (int32_t)triple_product(size);
  const KeyedRows rows = {n, POOL_NEW(pool, int32_t, n + 1), POOL_NEW(pool, KeyedEntry, (int64_t)n * width)};
  for (int32_t i = 0, stored = 0; i < n; i++) {
    const Triple at = point_of(i, size);
    for (int k = 0; k < width; k++) {
      const Triple to = {{at.at[0] + steps[k].at[0], at.at[1] + steps[k].at[1], at.at[2] + steps[k].at[2]}};
      const int64_t key = key_at(around, to);
      if (key != APART)
        rows.entry[stored++] = (KeyedEntry){key, values[k]};
    }
    rows.start[i + 1] = stored;
  }
  return rows;
}

int grid_levels(const Boxes *boxes, int wanted)
{
  int levels = triple_product(boxes->points) > 1 ? wanted : 1;
  for (int axis = 0; axis < 3; axis++)
    while (boxes->points.at[axis] > 1 && levels > 1 &&
           boxes->points.at[axis] % ((int64_t)boxes->count.at[axis] << (levels - 1)) != 0)
      levels--;
  return levels;
}

Boxes grid_halved(Boxes boxes)
{
  for (int axis = 0; axis < 3; axis++)
    boxes.points.at[axis] = (boxes.points.at[axis] + 1) / 2;
  return boxes;
}
