/* A box has up to 27 classes of rows: its interior, and the rest of each face, edge and corner. */
#include "skeleton/sources.h"

#include "base/thread_pool.h"
#include "multigrid/grid_stencil.h"
#include "skeleton/axis_parts.h"
#include "skeleton/box_costs.h"
#include "skeleton/stencil.h"

#include <string.h>

enum { AROUND = 27, ENDS = 64, NOBODY = -1 };

typedef struct {
  Boxes boxes;
  int unknowns;
  BoxCosts *costs;
  uint32_t needing[ENDS]; /* for each set of ends that a class of rows has, the boxes around that need it; or 0 */
  /* Consecutive boxes mostly have the same costs. */
  Extent last_extent;
  Sides last_sides;
  MatrixCost last_cost;
} Source;

static Extent extent_of(const Boxes *boxes, int32_t rank)
{
  const Triple size = boxes_size(boxes, boxes_place(boxes, rank));
  return (Extent){{size.at[0], size.at[1], size.at[2]}};
}

static FactorCost factor(void *context, int rank, bool exact, bool definite)
{
  const Source *source = context;
  return box_costs_of_factor(source->costs, extent_of(&source->boxes, rank), exact, definite);
}

/* The ranks of the 3 x 3 x 3 boxes around a place, but for its own. */
static void find_neighbours(const Boxes *boxes, Triple place, int32_t neighbours[AROUND])
{
  for (int k = 0; k < AROUND; k++) {
    const Triple other = {{place.at[0] + k % 3 - 1, place.at[1] + k / 3 % 3 - 1, place.at[2] + k / 9 - 1}};
    neighbours[k] = k != AROUND / 2 && boxes_have(boxes, other) ? boxes_rank(boxes, other) : NOBODY;
  }
}

/* A point is needed by the rows from which an entry leads to it. */
static uint32_t boxes_needing(const Stencil *stencil, const AxisPart parts[3])
{
  uint32_t boxes = 0;
  for (const StencilEntry *entry = stencil->at; entry < stencil->at + stencil->count; entry++) {
    int box = AROUND / 2;
    for (int axis = 0, stride = 1; axis < 3; axis++, stride *= 3)
      box -= axis_part_is_left(parts[axis], -entry->offset[axis]) ? stride * entry->offset[axis] : 0;
    boxes |= 1U << box;
  }
  return boxes;
}

static Indices find_peers(Source *source, const Stencil *stencil, const AxisPart parts[3], const int32_t *neighbours,
                          int32_t *room)
{
  int ends = 0;
  for (int axis = 0; axis < 3; axis++)
    ends = 4 * ends + 2 * parts[axis].ends[0] + parts[axis].ends[1];
  if (source->needing[ends] == 0)
    source->needing[ends] = boxes_needing(stencil, parts);
  Indices peers = {room, 0};
  for (uint32_t boxes = source->needing[ends]; boxes != 0; boxes &= boxes - 1)
    if (neighbours[__builtin_ctz(boxes)] != NOBODY)
      room[peers.count++] = neighbours[__builtin_ctz(boxes)];
  return peers;
}

static RowClass rows_of(const Source *source, Triple place, const AxisPart parts[3])
{
  int64_t points = 1, first = 0, last = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const int64_t start = boxes_first(&source->boxes, axis, place.at[axis]) + parts[axis].first;
    points *= parts[axis].count;
    first = first * source->boxes.points.at[axis] + start;
    last = last * source->boxes.points.at[axis] + start + parts[axis].count - 1;
  }
  return (RowClass){points * source->unknowns, {first * source->unknowns, (last + 1) * source->unknowns - 1}, {0}};
}

static RowRange range(const void *context, int32_t rank, int32_t row)
{
  const Source *source = context;
  const Triple place = boxes_place(&source->boxes, rank), size = boxes_size(&source->boxes, place);
  const AxisParts axes[] = {axis_parts(size.at[0]), axis_parts(size.at[1]), axis_parts(size.at[2])};
  AxisPart parts[3];
  axis_parts_pick(axes, row, parts);
  return rows_of(source, place, parts).range;
}

static MatrixCost cost_of(Source *source, Extent extent, Sides sides)
{
  bool same = memcmp(&sides, &source->last_sides, sizeof sides) == 0;
  for (int axis = 0; axis < 3; axis++)
    same &= extent.at[axis] == source->last_extent.at[axis];
  if (!same)
    source->last_cost = box_costs_of_matrix(source->costs, source->last_extent = extent, source->last_sides = sides);
  return source->last_cost;
}

static void add_box(Skeleton *skeleton, Source *source, const Stencil *stencil, int32_t rank)
{
  const Triple place = boxes_place(&source->boxes, rank), size = boxes_size(&source->boxes, place);
  const AxisParts axes[] = {axis_parts(size.at[0]), axis_parts(size.at[1]), axis_parts(size.at[2])};
  int32_t neighbours[AROUND], room[AROUND];
  find_neighbours(&source->boxes, place, neighbours);
  g_auto(RowClasses) classes = {0};
  for (int number = 0; number < axes[0].count * axes[1].count * axes[2].count; number++) {
    AxisPart parts[3];
    axis_parts_pick(axes, number, parts);
    RowClass group = rows_of(source, place, parts);
    group.peers = find_peers(source, stencil, parts, neighbours, room);
    row_classes_add(&classes, group);
  }
  Sides sides = {0};
  for (int axis = 0; axis < 3; axis++) {
    sides.at[axis][0] = place.at[axis] > 0;
    sides.at[axis][1] = place.at[axis] + 1 < source->boxes.count.at[axis];
  }
  skeleton_add_rank(skeleton, &classes, cost_of(source, extent_of(&source->boxes, rank), sides));
}

/* The levels of a hierarchy share the `costs` of the finest, which passes NULL. */
static Skeleton *skeleton_with_costs(MatrixSpec spec, Boxes boxes, BoxCosts *costs)
{
  const Stencil stencil = stencil_of(spec);
  Skeleton *skeleton = skeleton_new((int32_t)triple_product(boxes.count), stencil.symmetric);
  Source *source = POOL_NEW(skeleton->pool, Source, 1);
  *source = (Source){boxes, spec.generator->unknowns,
                     .costs = costs ? costs : box_costs_create(skeleton->pool, spec, stencil.symmetric)};
  skeleton->view = (EsrSkeleton){.factor = factor, .context = source};
  skeleton->range = range;
  for (int32_t rank = 0; rank < skeleton->ranks; rank++)
    add_box(skeleton, source, &stencil, rank);
  return skeleton;
}

Skeleton *skeleton_of_boxes(MatrixSpec spec, Boxes boxes)
{
  return skeleton_with_costs(spec, boxes, NULL);
}

static void release_skeleton(void *skeleton)
{
  skeleton_free(skeleton);
}

/* A sweep's factor has the pattern of IC(0)'s, and so its costs. */
static LevelLayout shape_of_level(const Skeleton *grid)
{
  const LevelLayout level = {.stride = 1, .parts = POOL_NEW(grid->pool, LevelPart, grid->ranks)};
  for (int32_t rank = 0; rank < grid->ranks; rank++) {
    const FactorCost sweep = grid->view.factor(grid->view.context, rank, false, true);
    level.parts[rank] = (LevelPart){.A = grid->shapes[rank], .solve = sweep.solve, .factor_bytes = sweep.bytes};
  }
  return level;
}

typedef struct {
  MatrixSpec spec;
  Boxes boxes;
  Skeleton **grids; /* the finest is there */
  LevelLayout *shapes;
} Levels;

static void add_level(int depth, void *data)
{
  Levels own = *(const Levels *)data;
  for (int k = 0; k < depth; k++)
    own.boxes = grid_halved(own.boxes);
  for (int axis = 0; axis < 3; axis++)
    own.spec.grid.size[axis] = own.boxes.points.at[axis];
  if (depth > 0)
    own.grids[depth] = skeleton_with_costs(own.spec, own.boxes, ((const Source *)own.grids[0]->view.context)->costs);
  own.shapes[depth] = shape_of_level(own.grids[depth]);
}

void skeleton_add_grids(Skeleton *skeleton, MatrixSpec spec, Boxes boxes, int levels)
{
  LevelLayout *shapes = POOL_NEW(skeleton->pool, LevelLayout, levels);
  const int count = skeleton->view.level_count = grid_levels(&boxes, levels);
  skeleton->view.levels = shapes;
  g_autofree Skeleton **grids = g_new(Skeleton *, (size_t)count);
  grids[0] = skeleton;
  ThreadPool *threads = thread_pool_create(MIN(thread_pool_default_size(), count));
  thread_pool_run(threads, count, add_level, &(Levels){spec, boxes, grids, shapes});
  thread_pool_destroy(threads);
  for (int depth = 1; depth < count; depth++)
    pool_defer(skeleton->pool, release_skeleton, grids[depth]);
}
