/* Consecutive rows of a grid that is numbered box after box. Into one box, an entry of the stencil leads from the rows
 * of another in their order. So a rank's rows fall into a few stretches, within each of which every entry leads to one
 * rank. Into which box it leads from a row depends only on the row's unknown, and on the faces of its box that its
 * point touches. The rows of each such kind are counted by formula.
 *
 * The kernels take what they would on a box of as many points, scaled to the exact numbers of entries. */
#include "skeleton/sources.h"

#include "skeleton/axis_parts.h"
#include "skeleton/box_costs.h"
#include "skeleton/kernel_costs.h"
#include "skeleton/stencil.h"

enum { AROUND = 27, MIDDLE = AROUND / 2 };

typedef struct {
  MatrixSpec spec;
  Boxes boxes;
  int64_t *firsts; /* the first row of each box, and past the last */
  int64_t rows;
  int32_t ranks, unknowns;
  Stencil stencil;
  BoxCosts *costs;
} Source;

/* A row's unknown, and then its point in its box; or the numbers of those. */
typedef struct {
  int64_t at[4];
} Digits;

typedef struct {
  int64_t first; /* -1 beyond the grid */
  Digits size;
} Box;

/* A box with those around it, x fastest. */
typedef struct {
  Triple place;
  Box at[AROUND];
} Surroundings;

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

/* It is no wider than the first box, and as long as it takes. */
static Extent extent_of(const Source *source, int32_t rank)
{
  MatrixSpec box = source->spec;
  for (int axis = 0; axis < 3 && triple_product(source->boxes.count) > 1; axis++)
    box.grid.size[axis] =
        axis + 1 == box.grid.dimensions ? INT32_MAX : boxes_size(&source->boxes, (Triple){0}).at[axis];
  return slab_as_box(box, (double)(first_of(source, rank + 1) - first_of(source, rank)));
}

static FactorCost factor(void *context, int rank, bool exact, bool definite)
{
  const Source *source = context;
  return box_costs_of_factor(source->costs, extent_of(source, rank), exact, definite);
}

static Surroundings surroundings_of(const Source *source, int32_t box)
{
  Surroundings around = {.place = boxes_place(&source->boxes, box)};
  for (int k = 0; k < AROUND; k++) {
    const Triple place = {
        {around.place.at[0] + k % 3 - 1, around.place.at[1] + k / 3 % 3 - 1, around.place.at[2] + k / 9 - 1}};
    const Triple size = boxes_size(&source->boxes, place);
    const bool exists = boxes_have(&source->boxes, place) && triple_product(size) > 0;
    around.at[k] = (Box){exists ? source->firsts[boxes_rank(&source->boxes, place)] : -1,
                         {{source->unknowns, size.at[0], size.at[1], size.at[2]}}};
  }
  return around;
}

static Digits digits_of(const Box *box, int64_t row)
{
  Digits digits = {{0, 0, 0, row - box->first}};
  for (int k = 0; k < 3; digits.at[3] /= box->size.at[k], k++)
    digits.at[k] = digits.at[3] % box->size.at[k];
  return digits;
}

/* The first row of a box that does not come before these digits plus `sign` times the shift, which may lie outside. */
static int64_t row_from(const Box *box, Digits digits, int sign, Digits shift)
{
  int64_t row = 0;
  bool inside = true;
  for (int k = 3; k >= 0; k--) {
    const int64_t digit = digits.at[k] + sign * shift.at[k];
    row = row * box->size.at[k] + (inside ? CLAMP(digit, 0, box->size.at[k]) : 0);
    inside &= digit >= 0 && digit < box->size.at[k];
  }
  return box->first + row;
}

/* From the digits of an entry's row to those of its column in that box, or for the direction -1 the reverse. */
static Digits shift_into(const Surroundings *around, int box, const StencilEntry *entry, int direction)
{
  Digits shift = {{(int64_t)direction * (entry->column - entry->row)}};
  for (int axis = 0, rest = box; axis < 3; axis++, rest /= 3)
    shift.at[axis + 1] = (int64_t)direction * entry->offset[axis] +
                         (rest % 3 == 0 ? around->at[box].size.at[axis + 1] : 0) -
                         (rest % 3 == 2 ? around->at[MIDDLE].size.at[axis + 1] : 0);
  return shift;
}

static int compare_rows(gconstpointer a, gconstpointer b, gpointer unused)
{
  (void)unused;
  return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

static bool may_lead_into(const StencilEntry *entry, int box)
{
  bool may = true;
  for (int axis = 0; axis < 3; axis++, box /= 3)
    may &= box % 3 == 1 || box % 3 - 1 == entry->offset[axis];
  return may;
}

/* Where the stretches of some rows of the middle box begin and end, in order and with repeats. The stencil's pattern is
 * symmetric. */
static Rows find_stretches(const Source *source, const Surroundings *around, int64_t first, int64_t end)
{
  const Box *own = &around->at[MIDDLE];
  const Digits lowest = digits_of(own, first), highest = digits_of(own, end - 1);
  Rows bounds = {0};
  *LIST_ADD(bounds) = first;
  *LIST_ADD(bounds) = end;
  for (int k = 0; k < source->stencil.count * AROUND; k++) {
    const StencilEntry *entry = &source->stencil.at[k / AROUND];
    const Box *other = &around->at[k % AROUND];
    if (other->first < 0 || !may_lead_into(entry, k % AROUND))
      continue;
    const Digits shift = shift_into(around, k % AROUND, entry, 1);
    const int64_t last = MIN(row_from(other, highest, 1, shift), source->rows - 1);
    for (int32_t rank = owner_of(source, MIN(row_from(other, lowest, 1, shift), last)) + 1;
         first_of(source, rank) <= last; rank++) {
      const int64_t bound = row_from(own, digits_of(other, first_of(source, rank)), -1, shift);
      *LIST_ADD(bounds) = CLAMP(bound, first, end);
    }
  }
  list_sort(bounds.at, bounds.count, sizeof *bounds.at, compare_rows, NULL);
  return bounds;
}

static int64_t count_before(const Kind *kind, Digits row)
{
  int64_t count = row.at[0] > kind->unknown, whole = 1;
  for (int axis = 0; axis < 3; axis++) {
    const AxisPart part = kind->parts[axis];
    const int64_t inside = row.at[axis + 1] - part.first;
    count = CLAMP(inside, 0, part.count) * whole + (inside >= 0 && inside < part.count ? count : 0);
    whole *= part.count;
  }
  return count;
}

/* A row with the owner of all that an entry leads to from the rows of one kind in a stretch; or -1 beyond the grid. */
static int64_t follow(const Surroundings *around, const Kind *kind, Digits stretch, const StencilEntry *entry,
                      int direction)
{
  int box = MIDDLE;
  for (int axis = 0, stride = 1; axis < 3; axis++, stride *= 3)
    box += axis_part_is_left(kind->parts[axis], direction * entry->offset[axis]) * stride * direction *
           entry->offset[axis];
  return around->at[box].first < 0 ? -1
                                   : row_from(&around->at[box], stretch, 1, shift_into(around, box, entry, direction));
}

/* What is known of one rank so far. */
typedef struct {
  int32_t rank;
  RowClasses classes;
  MatrixCounts counts;
} Slab;

/* For so many rows of one kind in a stretch. Only the sum of the entries below and above the diagonal is exact. */
static void count_entries(const Source *source, const Surroundings *around, const Kind *kind, Digits stretch,
                          double rows, Slab *slab)
{
  MatrixCounts *counts = &slab->counts;
  const double coupling_before = counts->coupling_entries;
  for (const StencilEntry *entry = source->stencil.at; entry < source->stencil.at + source->stencil.count; entry++) {
    const int64_t column = entry->row == kind->unknown ? follow(around, kind, stretch, entry, 1) : -1;
    const int order = ((entry->offset[2] * 3 + entry->offset[1]) * 3 + entry->offset[0]) * source->unknowns +
                      entry->column - entry->row;
    if (column < 0)
      continue;
    counts->entries += rows;
    if (owner_of(source, column) != slab->rank)
      counts->coupling_entries += rows;
    else if (order != 0)
      *(order < 0 ? &counts->lower : &counts->upper) += rows;
  }
  counts->rows += rows;
  counts->coupled_rows += counts->coupling_entries > coupling_before ? rows : 0;
}

static Indices find_peers(const Source *source, const Surroundings *around, const Kind *kind, Digits stretch,
                          int32_t rank, int32_t *room)
{
  Indices peers = {room, 0};
  for (const StencilEntry *entry = source->stencil.at; entry < source->stencil.at + source->stencil.count; entry++) {
    const int64_t row = entry->column == kind->unknown ? follow(around, kind, stretch, entry, -1) : -1;
    if (row >= 0 && owner_of(source, row) != rank)
      room[peers.count++] = owner_of(source, row);
  }
  return peers;
}

static int64_t users_row(const Source *source, const Surroundings *around, int64_t row)
{
  const Digits digits = digits_of(&around->at[MIDDLE], row);
  int64_t point = 0;
  for (int axis = 2; axis >= 0; axis--)
    point = point * source->boxes.points.at[axis] + boxes_first(&source->boxes, axis, around->place.at[axis]) +
            digits.at[axis + 1];
  return point * source->unknowns + digits.at[0];
}

static void add_stretch(const Source *source, const Surroundings *around, int64_t first, int64_t end, Slab *slab)
{
  const Box *own = &around->at[MIDDLE];
  const Digits from = digits_of(own, first), to = digits_of(own, end);
  const RowRange range = {users_row(source, around, first), users_row(source, around, end - 1)};
  const AxisParts axes[] = {axis_parts((int32_t)own->size.at[1]), axis_parts((int32_t)own->size.at[2]),
                            axis_parts((int32_t)own->size.at[3])};
  int32_t room[MOST_STENCIL_ENTRIES];
  for (int number = 0; number < source->unknowns * axes[0].count * axes[1].count * axes[2].count; number++) {
    Kind kind = {.unknown = number % source->unknowns};
    axis_parts_pick(axes, number / source->unknowns, kind.parts);
    const int64_t rows = count_before(&kind, to) - count_before(&kind, from);
    if (rows == 0)
      continue;
    count_entries(source, around, &kind, from, (double)rows, slab);
    row_classes_merge(&slab->classes,
                      (RowClass){rows, range, find_peers(source, around, &kind, from, slab->rank, room)});
  }
}

/* `box` has no row after the rank's first, and moves on. */
static void add_slab(Skeleton *skeleton, const Source *source, int32_t rank, int32_t *box)
{
  Slab slab = {.rank = rank};
  for (int64_t first = first_of(source, rank), end = 0; first < first_of(source, rank + 1); first = end) {
    while (source->firsts[*box + 1] <= first)
      ++*box;
    end = MIN(first_of(source, rank + 1), source->firsts[*box + 1]);
    const Surroundings around = surroundings_of(source, *box);
    const Rows bounds = find_stretches(source, &around, first, end);
    for (guint k = 1; k < bounds.count; k++)
      if (bounds.at[k] > bounds.at[k - 1])
        add_stretch(source, &around, bounds.at[k - 1], bounds.at[k], &slab);
    g_free(bounds.at);
  }
  const Extent extent = extent_of(source, rank);
  Sides sides = {0};
  for (int axis = 0; axis < 3; axis++)
    sides.at[axis][0] = sides.at[axis][1] = extent.at[axis] < source->spec.grid.size[axis];
  skeleton_add_rank(skeleton, &slab.classes,
                    matrix_cost_scaled(box_costs_of_matrix(source->costs, extent, sides), slab.counts));
  row_classes_clear(&slab.classes);
}

Skeleton *skeleton_of_slabs(MatrixSpec spec, Boxes boxes, int32_t ranks)
{
  const Stencil stencil = stencil_of(spec);
  const int32_t count = (int32_t)triple_product(boxes.count), unknowns = spec.generator->unknowns;
  Skeleton *skeleton = skeleton_new(ranks, stencil.symmetric);
  int64_t *firsts = POOL_NEW(skeleton->pool, int64_t, count + 1);
  for (int32_t box = 0; box < count; box++)
    firsts[box + 1] = firsts[box] + unknowns * triple_product(boxes_size(&boxes, boxes_place(&boxes, box)));
  Source *source = POOL_NEW(skeleton->pool, Source, 1);
  *source = (Source){spec,  boxes,    firsts,  firsts[count],
                     ranks, unknowns, stencil, box_costs_create(skeleton->pool, spec, stencil.symmetric)};
  skeleton->view = (EsrSkeleton){.factor = factor, .context = source};
  for (int32_t rank = 0, box = 0; rank < ranks; rank++)
    add_slab(skeleton, source, rank, &box);
  return skeleton;
}
