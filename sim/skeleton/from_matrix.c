/* A matrix that is really there, and perhaps stands for its mesh refined K times along each of d axes.
 *
 * The refined mesh has the same parts. A rank has K^d times the rows and the entries. A peer across a face needs
 * K^(d-1) times as many of them. Rows that go to several peers lie on an edge, and become K^(d-2) times as many, which
 * is all that a peer across an edge needs. */
#include "skeleton/sources.h"

#include "base/memory_limit.h"
#include "linalg/distributed_matrix.h"
#include "skeleton/kernel_costs.h"

typedef struct {
  const EsrInput *input;
  int32_t ranks;
  Refinement refinement;
} Source;

/* K^(d - fewer) */
static int64_t growth(Refinement refinement, int fewer)
{
  int64_t product = 1;
  for (int axis = fewer; axis < refinement.dimensions; axis++)
    product *= refinement.factor;
  return product;
}

static double entries_of_block(MatrixCounts counts)
{
  return counts.entries - counts.coupling_entries;
}

static MatrixCounts refine_counts(MatrixCounts counts, Refinement refinement)
{
  const double volume = (double)growth(refinement, 0), face = (double)growth(refinement, 1);
  const double joined = (volume - face) * counts.coupling_entries / 2;
  return (MatrixCounts){volume * counts.rows,           volume * counts.entries,        face * counts.coupled_rows,
                        face * counts.coupling_entries, volume * counts.lower + joined, volume * counts.upper + joined};
}

static FactorCost factor(void *context, int rank, bool exact, bool definite)
{
  const Source *source = context;
  const Refinement refinement = source->refinement;
  const FactorCost cost = kernel_costs_of_factor(source->input, source->ranks, rank, exact, definite);
  const int32_t rows = source->input->partition[rank + 1] - source->input->partition[rank];
  if (refinement.factor == 1 || rows == 0)
    return cost;
  if (exact) {
    const double side = pow(rows, 1.0 / refinement.dimensions), refined = side * refinement.factor;
    const bool flat = refinement.dimensions == 2;
    return dissection_scale(cost, (Extent){{side, side, flat ? 1 : side}},
                            (Extent){{refined, refined, flat ? 1 : refined}});
  }
  /* A solve moves the bytes of the block's entries, and for each row those of about four more. */
  const MatrixCounts counts = kernel_costs_of_matrix(source->input, source->ranks, rank).counts;
  const MatrixCounts refined = refine_counts(counts, refinement);
  const double times = (entries_of_block(refined) + 4 * refined.rows) / (entries_of_block(counts) + 4 * counts.rows);
  return (FactorCost){work_times(times, cost.set_up), work_times(times, cost.solve), times * cost.bytes, cost.fault};
}

/* For each row, the ranks that need it. */
static Indices *find_peers(const Source *source)
{
  const int32_t *partition = source->input->partition;
  Indices *peers = g_new0(Indices, (size_t)partition[source->ranks]);
  const EsrRoster roster = {.ranks = source->ranks};
  for (int32_t rank = 0; rank < source->ranks; rank++) {
    Rank view = {.roster = &roster, .input = source->input, .id = rank};
    rank_locate(&view);
    Pool *scratch = pool_create(memory_exhausted, NULL);
    int32_t *columns = NULL, count = 0;
    matrix_needs(&view, scratch, &source->input->matrix, &columns, &count);
    for (int32_t k = 0; k < count; k++)
      *LIST_ADD(peers[columns[k]]) = rank;
    pool_destroy(scratch);
  }
  return peers;
}

/* What one peer needs of a rank. */
typedef struct {
  int32_t peer;
  int64_t rows, alone; /* all, and those that no other peer needs */
} Need;

typedef LIST(Need) Needs;

static Needs list_needs(const RowClasses *classes)
{
  Needs needs = {0};
  for (const RowClass *group = classes->list.at; group < classes->list.at + classes->list.count; group++) {
    for (guint p = 0; p < group->peers.count; p++) {
      guint k = 0;
      while (k < needs.count && needs.at[k].peer != group->peers.at[p])
        k++;
      Need *need = k < needs.count ? &needs.at[k] : LIST_ADD(needs);
      *need = (Need){group->peers.at[p], need->rows + group->rows, group->peers.count == 1 ? group->rows : need->alone};
    }
  }
  return needs;
}

/* A peer that has no row to itself is across a face if it needs more than lie between a face and an edge of a cube. */
static bool is_across_face(Need need, int64_t rows, Refinement refinement)
{
  return need.alone > 0 ||
         (double)need.rows >= pow((double)rows, (refinement.dimensions - 1.5) / refinement.dimensions);
}

static void refine_classes(RowClasses *classes, int64_t rows, RowRange range, Refinement refinement)
{
  const int64_t face = growth(refinement, 1), edge = growth(refinement, 2);
  const Needs needs = list_needs(classes);
  int64_t left = rows * growth(refinement, 0);
  for (RowClass *group = classes->list.at; group < classes->list.at + classes->list.count; group++) {
    group->rows *= group->peers.count > 1 ? edge : 0;
    left -= group->rows;
  }
  for (Need *need = needs.at; need < needs.at + needs.count; need++) {
    const int64_t wanted =
        is_across_face(*need, rows, refinement) ? face * need->rows - edge * (need->rows - need->alone) : 0;
    row_classes_merge(classes, (RowClass){MIN(wanted, left), range, {&need->peer, 1}});
    left -= MIN(wanted, left);
  }
  row_classes_merge(classes, (RowClass){left, range, {0}});
  g_free(needs.at);
}

static void add_rank(Skeleton *skeleton, const Source *source, Indices *peers, const int32_t *order, int32_t rank)
{
  const int32_t first = source->input->partition[rank], end = source->input->partition[rank + 1];
  g_auto(RowClasses) classes = {0};
  RowRange all = {INT64_MAX, 0};
  for (int32_t row = first; row < end; row++) {
    const int32_t users = order ? order[row] : row;
    row_classes_merge(&classes, (RowClass){1, {users, users}, peers[row]});
    all = (RowRange){MIN(all.first, users), MAX(all.last, users)};
    g_free(peers[row].at);
  }
  MatrixCost cost = kernel_costs_of_matrix(source->input, source->ranks, rank);
  if (source->refinement.factor > 1 && end > first) {
    refine_classes(&classes, end - first, all, source->refinement);
    cost = matrix_cost_scaled(cost, refine_counts(cost.counts, source->refinement));
  }
  skeleton_add_rank(skeleton, &classes, cost);
}

Skeleton *skeleton_of_matrix(const EsrInput *input, int32_t ranks, const int32_t *order, Refinement refinement)
{
  Skeleton *skeleton = skeleton_new(ranks, input->symmetric);
  Source *source = POOL_NEW(skeleton->pool, Source, 1);
  *source = (Source){input, ranks, refinement};
  skeleton->view = (EsrSkeleton){.factor = factor, .context = source};
  g_autofree Indices *peers = find_peers(source);
  for (int32_t rank = 0; rank < ranks; rank++)
    add_rank(skeleton, source, peers, order, rank);
  return skeleton;
}
