#include "skeleton/box_costs.h"

#include <pthread.h>

#include "partition/partition.h"
#include "partition/row_ordering.h"
#include "skeleton/kernel_costs.h"

enum { LINEAR_FROM = 8, MIDDLE = 13, BOXES_AROUND = 27 };
/* An exact factor is computed for a box up to the first size, which is about 24^3 points or 500^2. A larger box is
 * scaled from one of the second size. */
static const struct {
  double flops, rows;
} largest_factorised = {3.5e8, 3e5}, factorised_instead = {3e7, 5e4};

typedef enum { COUNT_MATRIX, COUNT_IC0, COUNT_DEFINITE, COUNT_EXACT } Counted;

/* Without padding, so that it can be compared as bytes. */
typedef struct {
  int32_t size[3], counted;
  int32_t sides[3][2];
} Sample;

typedef struct {
  MatrixCost matrix;
  FactorCost factor;
} Cost;

struct BoxCosts {
  MatrixSpec spec;
  bool symmetric;
  pthread_mutex_t mutex;
  GHashTable *known; /* a Cost for each Sample */
};

static void release(void *object)
{
  BoxCosts *costs = object;
  pthread_mutex_destroy(&costs->mutex);
  g_hash_table_unref(costs->known);
}

BoxCosts *box_costs_create(Pool *pool, MatrixSpec spec, bool symmetric)
{
  BoxCosts *costs = POOL_NEW(pool, BoxCosts, 1);
  *costs =
      (BoxCosts){.spec = spec,
                 .symmetric = symmetric,
                 .known = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, g_free)};
  pthread_mutex_init(&costs->mutex, NULL);
  pool_defer(pool, release, costs);
  return costs;
}

/* The box is the middle one of 3 x 3 x 3, whose others are one point thick or empty. */
static int32_t owner_of(const Sample *sample, const int32_t *size, int32_t point)
{
  int32_t owner = 0;
  for (int axis = 0, stride = 1; axis < 3; point /= size[axis], stride *= 3, axis++) {
    const int32_t inside = point % size[axis] - sample->sides[axis][0];
    owner += stride * ((inside >= 0) + (inside >= sample->size[axis]));
  }
  return owner;
}

static Cost measure(const BoxCosts *costs, const Sample *sample)
{
  Grid grid = costs->spec.grid;
  for (int axis = 0; axis < 3; axis++)
    grid.size[axis] = sample->sides[axis][0] + sample->size[axis] + sample->sides[axis][1];
  g_autoptr(Sparse) whole = costs->spec.generator->build(&grid);
  g_autofree int32_t *owner = g_new(int32_t, (size_t)whole->rows);
  for (int32_t row = 0; row < whole->rows; row++)
    owner[row] = owner_of(sample, grid.size, row / costs->spec.generator->unknowns);
  const Partition partition = partition_by_owners(owner, whole->rows, BOXES_AROUND);
  g_autoptr(Sparse) A = sparse_reordered(whole, partition.order);
  const EsrInput input = {.partition = partition.first, .matrix = sparse_rows(A), .symmetric = costs->symmetric};
  Cost cost = {0};
  if (sample->counted == COUNT_MATRIX)
    cost.matrix = kernel_costs_of_matrix(&input, BOXES_AROUND, MIDDLE);
  else
    cost.factor = kernel_costs_of_factor(&input, BOXES_AROUND, MIDDLE, sample->counted != COUNT_IC0,
                                         sample->counted == COUNT_DEFINITE);
  g_free(partition.first);
  g_free(partition.order);
  return cost;
}

static Cost cost_of(BoxCosts *costs, const Sample *sample)
{
  g_autoptr(GBytes) key = g_bytes_new(sample, sizeof *sample);
  pthread_mutex_lock(&costs->mutex);
  Cost *known = g_hash_table_lookup(costs->known, key);
  if (!known) {
    known = g_new(Cost, 1);
    *known = measure(costs, sample);
    g_hash_table_insert(costs->known, g_steal_pointer(&key), known);
  }
  pthread_mutex_unlock(&costs->mutex);
  return *known;
}

/* The sample has its sizes below that axis. */
static Cost interpolate(BoxCosts *costs, Extent box, Sample sample, int axis)
{
  if (axis == 3)
    return cost_of(costs, &sample);
  sample.size[axis] = (int32_t)CLAMP(box.at[axis], 1, LINEAR_FROM);
  const double beyond = box.at[axis] - sample.size[axis];
  const Cost low = interpolate(costs, box, sample, axis + 1);
  if (beyond <= 0)
    return low;
  sample.size[axis]++;
  const Cost high = interpolate(costs, box, sample, axis + 1);
  return (Cost){matrix_cost_between(low.matrix, high.matrix, beyond),
                factor_cost_between(low.factor, high.factor, beyond)};
}

MatrixCost box_costs_of_matrix(BoxCosts *costs, Extent box, Sides sides)
{
  Sample sample = {.counted = COUNT_MATRIX};
  for (int axis = 0; axis < 3; axis++)
    for (int side = 0; side < 2; side++)
      sample.sides[axis][side] = sides.at[axis][side];
  return interpolate(costs, box, sample, 0).matrix;
}

static Extent rounded(Extent box, double scale)
{
  for (int axis = 0; axis < 3; axis++)
    box.at[axis] = fmax(round(scale * box.at[axis]), fmin(ceil(box.at[axis]), scale < 1 ? 2 : 1));
  return box;
}

static bool is_within(Extent box, int unknowns, double flops, double rows)
{
  return dissection_of(box, unknowns).flops <= flops && unknowns * box.at[0] * box.at[1] * box.at[2] <= rows;
}

Extent box_costs_factorised(Extent box, int unknowns)
{
  if (is_within(rounded(box, 1), unknowns, largest_factorised.flops, largest_factorised.rows))
    return rounded(box, 1);
  double scale = 1;
  while (!is_within(rounded(box, scale), unknowns, factorised_instead.flops, factorised_instead.rows))
    scale *= 0.9;
  return rounded(box, scale);
}

FactorCost box_costs_of_factor(BoxCosts *costs, Extent box, bool exact, bool definite)
{
  if (!exact)
    return interpolate(costs, box, (Sample){.counted = COUNT_IC0}, 0).factor;
  const Extent real = box_costs_factorised(box, costs->spec.generator->unknowns);
  const Sample sample = {.size = {(int32_t)real.at[0], (int32_t)real.at[1], (int32_t)real.at[2]},
                         .counted = definite ? COUNT_DEFINITE : COUNT_EXACT};
  return dissection_scale(cost_of(costs, &sample).factor, real, box);
}
