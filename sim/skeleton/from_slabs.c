/* Consecutive rows of a grid. An entry of the stencil joins rows that are a fixed distance apart, so a rank's rows fall
 * into a few stretches, within each of which every entry leads to one rank. Whether a row has that entry depends only
 * on its unknown and on the faces of the grid that its point touches. The rows of each such kind are counted by
 * formula.
 *
 * The kernels take what they would on a box of as many points, scaled to the exact numbers of entries. */
#include "skeleton/sources.h"

#include "partition/partition.h"
#include "skeleton/axis_parts.h"
#include "skeleton/box_costs.h"
#include "skeleton/kernel_costs.h"
#include "skeleton/stencil.h"

typedef struct {
  MatrixSpec spec;
  int64_t rows;
  int32_t ranks;
  Stencil stencil;
  AxisParts axes[3];
  BoxCosts *costs;
} Source;

/* Rows of one unknown, at the points of one part of each axis. */
typedef struct {
  int unknown;
  AxisPart parts[3];
} Kind;

typedef LIST(int64_t) Rows;

Extent slab_as_box(MatrixSpec spec, double rows)
{
  Extent box = {0};
  double left = rows / spec.generator->unknowns;
  for (int axis = 0; axis < 3; left /= spec.grid.size[axis], axis++)
    box.at[axis] = CLAMP(left, 1, spec.grid.size[axis]);
  return box;
}

static int64_t first_of(const Source *source, int32_t rank)
{
  return partition_even_first(source->rows, source->ranks, rank);
}

static int32_t owner_of(const Source *source, int64_t row)
{
  const int64_t fewer = source->rows / source->ranks, larger_ranks = source->rows % source->ranks;
  return (int32_t)(row < larger_ranks * (fewer + 1) ? row / (fewer + 1) : (row - larger_ranks) / fewer);
}

static Extent extent_of(const Source *source, int32_t rank)
{
  return slab_as_box(source->spec, (double)(first_of(source, rank + 1) - first_of(source, rank)));
}

static FactorCost factor(void *context, int rank, bool exact, bool definite)
{
  const Source *source = context;
  return box_costs_of_factor(source->costs, extent_of(source, rank), exact, definite);
}

/* From an entry's row to its column. */
static int64_t distance_of(const Source *source, const StencilEntry *entry)
{
  const int32_t *size = source->spec.grid.size;
  const int64_t points = ((int64_t)entry->offset[2] * size[1] + entry->offset[1]) * size[0] + entry->offset[0];
  return points * source->spec.generator->unknowns + entry->column - entry->row;
}

static int compare_rows(gconstpointer a, gconstpointer b, gpointer unused)
{
  (void)unused;
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

/* Where the stretches begin and end, in order and with repeats. The stencil's pattern is symmetric. */
static Rows find_stretches(const Source *source, int64_t first, int64_t end)
{
  Rows bounds = {0};
  *LIST_ADD(bounds) = first;
  *LIST_ADD(bounds) = end;
  for (int k = 0; k < source->stencil.count; k++) {
    const int64_t distance = distance_of(source, &source->stencil.at[k]);
    for (int32_t rank = owner_of(source, CLAMP(first - distance, 0, source->rows - 1));
         rank <= source->ranks && first_of(source, rank) + distance < end; rank++)
      if (first_of(source, rank) + distance > first)
        *LIST_ADD(bounds) = first_of(source, rank) + distance;
  }
  list_sort(bounds.at, bounds.count, sizeof *bounds.at, compare_rows, NULL);
  return bounds;
}

static int64_t count_before(const Source *source, const Kind *kind, int64_t row)
{
  const int unknowns = source->spec.generator->unknowns;
  int64_t point = row / unknowns + (row % unknowns > kind->unknown), count = 0, whole = 1;
  for (int axis = 0; axis < 3; axis++) {
    const AxisPart part = kind->parts[axis];
    const int64_t inside = (axis < 2 ? point % source->spec.grid.size[axis] : point) - part.first;
    count = CLAMP(inside, 0, part.count) * whole + (inside >= 0 && inside < part.count ? count : 0);
    whole *= part.count;
    point /= source->spec.grid.size[axis];
  }
  return count;
}

static bool stays_inside(const Kind *kind, const StencilEntry *entry, int direction)
{
  bool inside = true;
  for (int axis = 0; axis < 3; axis++)
    inside &= !axis_part_is_left(kind->parts[axis], direction * entry->offset[axis]);
  return inside;
}

/* For so many rows of one kind in the stretch that begins at `row`. */
static void count_entries(const Source *source, int32_t rank, const Kind *kind, int64_t row, double rows,
                          MatrixCounts *counts)
{
  const double coupling_before = counts->coupling_entries;
  for (const StencilEntry *entry = source->stencil.at; entry < source->stencil.at + source->stencil.count; entry++) {
    if (entry->row != kind->unknown || !stays_inside(kind, entry, 1))
      continue;
    const int64_t distance = distance_of(source, entry);
    counts->entries += rows;
    if (row + distance < first_of(source, rank) || row + distance >= first_of(source, rank + 1))
      counts->coupling_entries += rows;
    else if (distance != 0)
      *(distance < 0 ? &counts->lower : &counts->upper) += rows;
  }
  counts->rows += rows;
  counts->coupled_rows += counts->coupling_entries > coupling_before ? rows : 0;
}

static Indices find_peers(const Source *source, int32_t rank, const Kind *kind, int64_t row, int32_t *room)
{
  Indices peers = {room, 0};
  for (const StencilEntry *entry = source->stencil.at; entry < source->stencil.at + source->stencil.count; entry++) {
    if (entry->column != kind->unknown || !stays_inside(kind, entry, -1))
      continue;
    room[peers.count] = owner_of(source, row - distance_of(source, entry));
    peers.count += room[peers.count] != rank;
  }
  return peers;
}

static void add_stretch(const Source *source, int32_t rank, RowRange stretch, RowClasses *classes, MatrixCounts *counts)
{
  const int unknowns = source->spec.generator->unknowns;
  const AxisParts *axes = source->axes;
  int32_t room[MOST_STENCIL_ENTRIES];
  for (int number = 0; number < unknowns * axes[0].count * axes[1].count * axes[2].count; number++) {
    Kind kind = {.unknown = number % unknowns};
    axis_parts_pick(axes, number / unknowns, kind.parts);
    const int64_t rows = count_before(source, &kind, stretch.last + 1) - count_before(source, &kind, stretch.first);
    if (rows == 0)
      continue;
    count_entries(source, rank, &kind, stretch.first, (double)rows, counts);
    row_classes_merge(classes, (RowClass){rows, stretch, find_peers(source, rank, &kind, stretch.first, room)});
  }
}

static void add_slab(Skeleton *skeleton, const Source *source, int32_t rank)
{
  const Rows bounds = find_stretches(source, first_of(source, rank), first_of(source, rank + 1));
  g_auto(RowClasses) classes = {0};
  MatrixCounts counts = {0};
  for (guint k = 1; k < bounds.count; k++)
    if (bounds.at[k] > bounds.at[k - 1])
      add_stretch(source, rank, (RowRange){bounds.at[k - 1], bounds.at[k] - 1}, &classes, &counts);
  g_free(bounds.at);
  const Extent box = extent_of(source, rank);
  Sides sides = {0};
  for (int axis = 0; axis < 3; axis++)
    sides.at[axis][0] = sides.at[axis][1] = box.at[axis] < source->spec.grid.size[axis];
  skeleton_add_rank(skeleton, &classes, matrix_cost_scaled(box_costs_of_matrix(source->costs, box, sides), counts));
}

Skeleton *skeleton_of_slabs(MatrixSpec spec, int32_t ranks)
{
  const Stencil stencil = stencil_of(spec);
  const int32_t *size = spec.grid.size;
  Skeleton *skeleton = skeleton_new(ranks, stencil.symmetric);
  Source *source = POOL_NEW(skeleton->pool, Source, 1);
  *source = (Source){spec,
                     (int64_t)matrix_spec_rows(spec),
                     ranks,
                     stencil,
                     {axis_parts(size[0]), axis_parts(size[1]), axis_parts(size[2])},
                     box_costs_create(skeleton->pool, spec, stencil.symmetric)};
  skeleton->view = (EsrSkeleton){.factor = factor, .context = source};
  for (int32_t rank = 0; rank < ranks; rank++)
    add_slab(skeleton, source, rank);
  return skeleton;
}
