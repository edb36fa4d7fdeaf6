#include "skeleton/hierarchy_shapes.h"

#include "multigrid/coarse_ownership.h"
#include "skeleton/rank_links.h"

#include <math.h>

Channel coarse_channel(int32_t peer, int64_t elements)
{
  static int32_t first_row;
  return (Channel){peer, 1, &first_row, elements, 0};
}

static LevelLayout *add_levels(Skeleton *skeleton)
{
  LevelLayout *levels = POOL_NEW(skeleton->pool, LevelLayout, MAX_HIERARCHY_LEVELS);
  skeleton->view.levels = levels;
  return levels;
}

void skeleton_take_hierarchy(Skeleton *skeleton, const SampledHierarchy *sample)
{
  LevelLayout *levels = add_levels(skeleton);
  skeleton->view.level_count = sample->count;
  for (int depth = 0; depth < sample->count; depth++)
    levels[depth] = (LevelLayout){1, sample->level[depth].parts, sample->level[depth].coarsening};
}

/* Of one matrix on one level of the sample, over all ranks. */
typedef struct {
  double rows, entries, coupling_entries, ghosts, bytes;
  EsrWork work;
} Totals;

static void add_shape(Totals *totals, const RankShape *shape)
{
  totals->rows += shape->cost.counts.rows;
  totals->entries += shape->cost.counts.entries;
  totals->coupling_entries += shape->cost.counts.coupling_entries;
  totals->bytes += shape->cost.bytes;
  totals->work = work_sum(totals->work, work_sum(shape->cost.block, shape->cost.coupling));
  for (int c = 0; c < shape->needs.count; c++)
    totals->ghosts += (double)shape->needs.channel[c].elements;
}

typedef struct {
  Totals A, P;
  EsrWork solve;
  double factor_bytes;
  double fine_ghosts; /* of the finest level, between the ranks that this level's rows go to */
} Measures;

static Measures measure(const SampledHierarchy *sample, int depth)
{
  const int32_t stride = sample->level[depth].stride;
  Measures measures = {0};
  for (int32_t rank = 0; rank < sample->ranks; rank++) {
    const LevelPart *part = &sample->level[depth].parts[rank];
    add_shape(&measures.A, &part->A);
    add_shape(&measures.P, &part->P);
    measures.solve = work_sum(measures.solve, part->solve);
    measures.factor_bytes += part->factor_bytes;
    const Channels needs = sample->level[0].parts[rank].A.needs;
    for (int c = 0; c < needs.count; c++)
      measures.fine_ghosts += needs.channel[c].peer / stride != rank / stride ? (double)needs.channel[c].elements : 0;
  }
  return measures;
}

static double share(double part, double whole)
{
  return whole > 0 ? part / whole : 0;
}

/* Of so many rows that are like those. No row has more entries than there are columns. */
static RankShape shape_like(Totals like, double rows, double columns, Channels needs)
{
  const double entries = round(rows * fmin(share(like.entries, like.rows), columns));
  double ghosts = 0;
  for (int c = 0; c < needs.count; c++)
    ghosts += (double)needs.channel[c].elements;
  const double coupling = fmin(entries, ghosts * fmax(share(like.coupling_entries, like.ghosts), 1));
  return (RankShape){needs,
                     {.counts = {.rows = rows, .entries = entries, .coupling_entries = coupling},
                      .block = work_times(share(entries - coupling, like.entries), like.work),
                      .coupling = work_times(share(coupling, like.entries), like.work),
                      .bytes = share(entries, like.entries) * like.bytes}};
}

/* One level, as it is being scaled. */
typedef struct {
  int32_t stride;
  double total;
  double *rows;  /* of each rank */
  double ghosts; /* for one on the finest level */
} Spread;

static Spread coarsen(const Skeleton *skeleton, Spread fine, double kept, Pool *scratch)
{
  Spread coarse = {.stride = coarse_stride(kept * fine.total, skeleton->ranks, fine.stride),
                   .rows = POOL_NEW(scratch, double, skeleton->ranks)};
  for (int32_t rank = 0; rank < skeleton->ranks; rank++)
    coarse.rows[rank - rank % coarse.stride] += kept * fine.rows[rank];
  for (int32_t rank = 0; rank < skeleton->ranks; rank++)
    coarse.total += coarse.rows[rank] = ceil(coarse.rows[rank]);
  return coarse;
}

/* What each `stride`th rank needs of that level: so many times the ghosts that it has there, and if `own` is not NULL,
 * the rows that it has made and handed over, which are `kept` times those. */
typedef struct {
  int32_t stride;
  Spread of;
  double reach, kept;
  const double *own;
} Demand;

static Channels *list_needs(const Skeleton *skeleton, RankLinks links, Demand demand)
{
  RankLinks all = {0};
  for (guint k = 0; k < links.count; k++)
    if (links.at[k].to / demand.stride != links.at[k].from / demand.stride)
      *LIST_ADD(all) =
          (RankLink){links.at[k].to, links.at[k].from, links.at[k].elements * demand.reach * demand.of.ghosts};
  for (int32_t rank = 0; demand.own && rank < skeleton->ranks; rank += demand.stride)
    *LIST_ADD(all) = (RankLink){rank, rank, demand.kept * demand.own[rank]};
  rank_links_contract(&all, demand.stride, demand.of.stride);
  Channels *needs = g_new0(Channels, (size_t)skeleton->ranks);
  Channel *channel = POOL_NEW(skeleton->pool, Channel, all.count);
  for (const RankLink *link = all.at; link < all.at + all.count; link++) {
    if (demand.of.rows[link->from] == 0)
      continue;
    *channel = coarse_channel(link->from, (int64_t)CLAMP(link->elements, 1, demand.of.rows[link->from]));
    needs[link->to].channel = channel++ - needs[link->to].count;
    needs[link->to].count++;
  }
  g_free(all.at);
  return needs;
}

typedef struct {
  Skeleton *skeleton;
  const SampledHierarchy *sample;
  RankLinks links;
  int deepest; /* of the sample's levels that are large */
} Scaling;

static void scale_matrix(const Scaling *scaling, int depth, Spread spread, const LevelLayout *level)
{
  const Skeleton *skeleton = scaling->skeleton;
  const Measures like = measure(scaling->sample, MIN(depth, MAX(scaling->deepest, 1)));
  const bool is_last = coarse_is_last(spread.total, skeleton->ranks, spread.stride);
  g_autofree Channels *needs = list_needs(skeleton, scaling->links, (Demand){spread.stride, spread, .reach = 1});
  for (int32_t rank = 0; rank < skeleton->ranks; rank += spread.stride) {
    LevelPart *part = &level->parts[rank / spread.stride];
    part->A = shape_like(like.A, spread.rows[rank], spread.total, needs[rank]);
    const MatrixCounts counts = part->A.cost.counts;
    const double times = share(is_last ? counts.rows * counts.rows : counts.entries - counts.coupling_entries,
                               like.A.entries - like.A.coupling_entries);
    part->solve = work_times(times, like.solve);
    part->factor_bytes = times * like.factor_bytes;
  }
}

/* A sweep's factor has the pattern of IC(0)'s. */
static Spread take_finest(const Skeleton *skeleton, const LevelLayout *level, Pool *scratch)
{
  const Spread spread = {1, (double)skeleton->rows, POOL_NEW(scratch, double, skeleton->ranks), 1};
  for (int32_t rank = 0; rank < skeleton->ranks; rank++) {
    const FactorCost sweep = skeleton->view.factor(skeleton->view.context, rank, false, true);
    level->parts[rank] = (LevelPart){.solve = sweep.solve, .factor_bytes = sweep.bytes};
    spread.rows[rank] = skeleton->shapes[rank].cost.counts.rows;
  }
  return spread;
}

/* Returns the next level. A prolongator reaches half as far as the matrix that it leads to. */
static Spread scale_prolongator(const Scaling *scaling, int depth, Spread fine, int dimensions, LevelLayout *level,
                                Pool *scratch)
{
  const Skeleton *skeleton = scaling->skeleton;
  const SampledHierarchy *sample = scaling->sample;
  const int model = MIN(depth, MIN(scaling->deepest, sample->count - 2));
  const double kept = share((double)sample->level[model + 1].size.rows, (double)sample->level[model].size.rows);
  const Measures like = measure(sample, model), next = measure(sample, model + 1);
  Spread coarse = coarsen(skeleton, fine, kept, scratch);
  coarse.ghosts = depth < scaling->deepest && next.fine_ghosts > 0 ? next.A.ghosts / next.fine_ghosts
                                                                   : fine.ghosts * pow(kept, 1 - 1.0 / dimensions);
  g_autofree Channels *needs =
      list_needs(skeleton, scaling->links, (Demand){fine.stride, coarse, 0.5, kept, fine.rows});
  for (int32_t rank = 0; rank < skeleton->ranks; rank += fine.stride)
    level->parts[rank / fine.stride].P = shape_like(like.P, fine.rows[rank], coarse.total, needs[rank]);
  level->coarsening = sample->level[model].coarsening;
  return coarse;
}

void skeleton_scale_hierarchy(Skeleton *skeleton, const SampledHierarchy *sample, int dimensions)
{
  Scaling scaling = {skeleton, sample, rank_links_of(skeleton), sample->count - 1};
  const bool ends_small = coarse_is_last((double)sample->level[scaling.deepest].size.rows, sample->ranks,
                                         sample->level[scaling.deepest].stride);
  scaling.deepest -= ends_small && scaling.deepest > 0;
  const int most = ends_small && sample->count > 1 ? MAX_HIERARCHY_LEVELS : sample->count;
  Pool *scratch = pool_child(skeleton->pool);
  LevelLayout *levels = add_levels(skeleton);
  Spread spread = {.stride = 1};
  for (int depth = 0;; depth++) {
    LevelLayout *level = &levels[depth];
    level->stride = spread.stride;
    level->parts = POOL_NEW(skeleton->pool, LevelPart, (skeleton->ranks - 1) / spread.stride + 1);
    if (depth == 0)
      spread = take_finest(skeleton, level, scratch);
    else
      scale_matrix(&scaling, depth, spread, level);
    skeleton->view.level_count = depth + 1;
    if (depth + 1 == most || coarse_is_last(spread.total, skeleton->ranks, spread.stride)) {
      level->coarsening = sample->level[sample->count - 1].coarsening;
      break;
    }
    spread = scale_prolongator(&scaling, depth, spread, dimensions, level, scratch);
  }
  pool_destroy(scratch);
  g_free(scaling.links.at);
}
