#include "redundancy/who_holds_which_copies.h"

#include "base/array.h"
#include "base/memory_limit.h"
#include "linalg/distributed_matrix.h"
#include "resilience/count_copy_holders.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"
#include "runtime/sort.h"
#include "solve/in_process_runtime.h"

static Rank view_of(const Problem *problem, const EsrRoster *roster, const EsrSettings *settings, int rank)
{
  Rank view = problem_rank(problem, rank);
  view.roster = roster;
  view.settings = settings;
  return view;
}

/* What each rank needs, turned round. */
static void find_sends(Plan *plan, const EsrRoster *roster)
{
  const Problem *problem = plan->problem;
  g_autofree Channels *needs = g_new0(Channels, (size_t)roster->ranks);
  for (int rank = 0; rank < roster->ranks; rank++) {
    const Rank view = view_of(problem, roster, NULL, rank);
    needs[rank] = problem->skeleton
                      ? problem->skeleton->shapes[rank].needs
                      : matrix_needs(&view, plan->pool, &problem->input.matrix, &(int32_t *){NULL}, &(int32_t){0});
    for (int c = 0; c < needs[rank].count; c++)
      plan->sends[needs[rank].channel[c].peer].count++;
    progress_update(0.5 * rank / roster->ranks, NULL);
  }
  for (int rank = 0; rank < roster->ranks; rank++)
    plan->sends[rank] = (Channels){0, POOL_NEW(plan->pool, Channel, plan->sends[rank].count)};
  for (int rank = 0; rank < roster->ranks; rank++) {
    for (const Channel *need = needs[rank].channel; need < needs[rank].channel + needs[rank].count; need++) {
      Channels *sends = &plan->sends[need->peer];
      sends->channel[sends->count++] = (Channel){rank, need->count, need->rows, need->elements, 0};
    }
  }
}

Plan *plan_create(const Problem *problem)
{
  const Scenario *scenario = problem->scenario;
  g_auto(EsrRoster) roster = roster_create(scenario, &scenario->settings);
  Pool *pool = pool_create(memory_exhausted, NULL);
  Plan *plan = POOL_NEW(pool, Plan, 1);
  *plan = (Plan){problem, pool, POOL_NEW(pool, Channels, roster.ranks), POOL_NEW(pool, Channels, roster.ranks), 0};
  progress_begin("planning");
  find_sends(plan, &roster);
  for (int rank = 0; rank < roster.ranks; rank++) {
    const Rank view = view_of(problem, &roster, &scenario->settings, rank);
    plan->backups[rank] = placement_plan(&view, pool, plan->sends[rank]);
    progress_update(0.5 + 0.5 * rank / roster.ranks, NULL);
  }
  progress_end();
  plan->rounds = plan->backups[0].count;
  return plan;
}

void plan_free(Plan *plan)
{
  pool_destroy(plan->pool);
}

typedef struct {
  const int32_t *group;
  int owner;
} Grouping;

static int64_t other_group(const void *context, int peer)
{
  const Grouping *grouping = context;
  return grouping->group[peer] == grouping->group[grouping->owner] ? NO_GROUP : grouping->group[peer];
}

static HolderCount count_holders(const Plan *plan, int rank, Channels sends, Channels extra, GroupOf group_of,
                                 const void *context)
{
  const Rank owner = problem_rank(plan->problem, rank);
  Pool *scratch = pool_child(plan->pool);
  const int32_t *holders = holders_count(scratch, owner.rows, sends, extra, group_of, context);
  HolderCount count = {INT32_MAX, 0};
  for (int32_t s = 0; s < owner.rows; s++)
    count = (HolderCount){MIN(count.fewest, holders[s]),
                          count.below_phi + (holders[s] < plan->rounds) * rank_weight(&owner, s)};
  pool_destroy(scratch);
  return count;
}

HolderCount plan_count_holders(const Plan *plan, int rank, bool with_extra, const int32_t *group)
{
  return count_holders(plan, rank, plan->sends[rank], with_extra ? plan->backups[rank] : (Channels){0}, other_group,
                       &(Grouping){group, rank});
}

static int64_t survivor(const void *context, int peer)
{
  const GArray *lost = context;
  return bsearch(&peer, lost->data, lost->len, sizeof(int32_t), compare_indices) ? NO_GROUP : 0;
}

bool plan_survives(const Plan *plan, const GArray *lost)
{
  for (guint k = 0; k < lost->len; k++) {
    const int32_t rank = g_array_index(lost, int32_t, k);
    if (count_holders(plan, rank, plan->sends[rank], plan->backups[rank], survivor, lost).fewest == 0)
      return false;
  }
  return true;
}

Holders plan_holders(const Plan *plan, const EsrRoster *roster, const EsrSettings *settings, int rank, Pool *pool)
{
  const Rank view = view_of(plan->problem, roster, settings, rank);
  const Channels sends = settings->strategy->stores == STORES_STATES ? (Channels){0} : plan->sends[rank];
  return (Holders){sends, placement_plan(&view, pool, sends)};
}

bool plan_would_survive(const Plan *plan, const EsrRoster *roster, const EsrSettings *settings, const GArray *lost)
{
  const int32_t *ranks = ELEMENTS(lost, int32_t);
  bool survives = true;
  for (guint k = 0; k < lost->len && survives; k++) {
    Pool *scratch = pool_child(plan->pool);
    const Holders holders = plan_holders(plan, roster, settings, ranks[k], scratch);
    survives = count_holders(plan, ranks[k], holders.sends, holders.extra, survivor, lost).fewest > 0;
    pool_destroy(scratch);
  }
  return survives;
}

static MatrixCounts count_entries(const Problem *problem, int32_t rank)
{
  if (problem->skeleton)
    return problem->skeleton->shapes[rank].cost.counts;
  const Sparse *A = problem->A;
  const int32_t first = problem->partition[rank], end = problem->partition[rank + 1];
  MatrixCounts counts = {.rows = end - first, .entries = (double)(A->start[end] - A->start[first])};
  for (int64_t k = A->start[first]; k < A->start[end]; k++)
    counts.coupling_entries += A->column[k] < first || A->column[k] >= end;
  return counts;
}

PartitionResult plan_describe_partition(const Plan *plan)
{
  const int32_t ranks = plan->problem->scenario->ranks;
  PartitionResult result = {.known = true};
  double fullest = 0;
  for (int32_t rank = 0; rank < ranks; rank++) {
    const MatrixCounts counts = count_entries(plan->problem, rank);
    result.cut += (int64_t)counts.coupling_entries;
    fullest = MAX(fullest, counts.entries);
    result.most_rows = MAX(result.most_rows, (int64_t)counts.rows);
    result.empty_ranks += counts.rows == 0;
  }
  result.imbalance = fullest > 0 ? fullest * ranks / (double)problem_nonzeros(plan->problem) : 1;
  return result;
}

GArray *plan_flows(const Plan *plan, int round, bool extra)
{
  GArray *flows = g_array_new(FALSE, FALSE, sizeof(Flow));
  for (int32_t rank = 0; rank < plan->problem->scenario->ranks; rank++) {
    Pool *scratch = pool_child(plan->pool);
    const Channels all = channels_merge(scratch, plan->sends[rank], extra ? plan->backups[rank] : (Channels){0});
    for (const Channel *c = all.channel; c < all.channel + all.count; c++)
      if (round == ALL_ROUNDS || c->peer == plan->backups[rank].channel[round].peer)
        g_array_append_val(
            flows, ((Flow){rank, c->peer, (size_t)c->elements * sizeof(double), (size_t)c->extra * sizeof(double)}));
    pool_destroy(scratch);
  }
  return flows;
}
