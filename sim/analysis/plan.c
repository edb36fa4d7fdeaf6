#include "analysis/plan.h"

#include "base/array.h"
#include "linalg/matrix.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"
#include "runtime/sort.h"
#include "solve/local_job.h"

static Rank view_of(const Problem *problem, const EsrRoster *roster, const EsrSettings *settings, int rank)
{
  return (Rank){.roster = roster,
                .input = &problem->input,
                .settings = settings,
                .id = rank,
                .first_row = problem->partition[rank],
                .rows = problem->partition[rank + 1] - problem->partition[rank]};
}

/* What each rank needs, turned round. */
static void find_sends(Plan *plan, const EsrRoster *roster)
{
  const Problem *problem = plan->problem;
  g_autofree Channels *needs = g_new0(Channels, (size_t)roster->ranks);
  for (int rank = 0; rank < roster->ranks; rank++) {
    const Rank view = view_of(problem, roster, NULL, rank);
    needs[rank] = matrix_needs(&view, plan->pool, &problem->input.matrix, &(int32_t *){NULL}, &(int32_t){0});
    for (int c = 0; c < needs[rank].count; c++)
      plan->sends[needs[rank].channel[c].peer].count++;
  }
  for (int rank = 0; rank < roster->ranks; rank++)
    plan->sends[rank] = (Channels){0, POOL_NEW(plan->pool, Channel, plan->sends[rank].count)};
  for (int rank = 0; rank < roster->ranks; rank++) {
    for (const Channel *need = needs[rank].channel; need < needs[rank].channel + needs[rank].count; need++) {
      Channels *sends = &plan->sends[need->peer];
      sends->channel[sends->count++] = (Channel){rank, need->count, 0, need->rows};
    }
  }
}

Plan *plan_create(const Problem *problem)
{
  const Scenario *scenario = problem->scenario;
  g_auto(EsrRoster) roster = roster_create(scenario, &scenario->settings);
  Pool *pool = pool_create(exit_out_of_memory, NULL);
  Plan *plan = POOL_NEW(pool, Plan, 1);
  *plan = (Plan){problem, pool, POOL_NEW(pool, Channels, roster.ranks), POOL_NEW(pool, Channels, roster.ranks), 0};
  find_sends(plan, &roster);
  for (int rank = 0; rank < roster.ranks; rank++) {
    const Rank view = view_of(problem, &roster, &scenario->settings, rank);
    plan->backups[rank] = placement_plan(&view, pool, plan->sends[rank]);
  }
  plan->rounds = plan->backups[0].count;
  return plan;
}

void plan_free(Plan *plan)
{
  pool_destroy(plan->pool);
}

static bool rank_survives(int32_t rows, Channels sends, Channels backups, const int32_t *lost, int32_t count)
{
  g_autofree bool *held = g_new0(bool, (size_t)rows + 1);
  for (int c = 0; c < sends.count + backups.count; c++) {
    const Channel *channel = c < sends.count ? &sends.channel[c] : &backups.channel[c - sends.count];
    const int32_t place = lower_bound(lost, count, channel->peer);
    for (int32_t k = 0; (place == count || lost[place] != channel->peer) && k < channel->count; k++)
      held[channel->rows[k]] = true;
  }
  return memchr(held, false, (size_t)rows) == NULL;
}

bool plan_survives(const Plan *plan, const int32_t *lost, int32_t count)
{
  const int32_t *partition = plan->problem->partition;
  for (const int32_t *rank = lost; rank < lost + count; rank++)
    if (!rank_survives(partition[*rank + 1] - partition[*rank], plan->sends[*rank], plan->backups[*rank], lost, count))
      return false;
  return true;
}

static bool would_survive(const Plan *plan, const EsrRoster *roster, const EsrSettings *settings, const GArray *lost)
{
  const int32_t *ranks = ELEMENTS(lost, int32_t);
  bool survives = true;
  for (guint k = 0; k < lost->len && survives; k++) {
    const Rank view = view_of(plan->problem, roster, settings, ranks[k]);
    const Channels sends = settings->strategy == &strategy_checkpoint ? (Channels){0} : plan->sends[ranks[k]];
    Pool *scratch = pool_child(plan->pool);
    survives = rank_survives(view.rows, sends, placement_plan(&view, scratch, sends), ranks, (int32_t)lost->len);
    pool_destroy(scratch);
  }
  return survives;
}

int plan_copies_needed(const Plan *plan, EsrSettings settings, const GArray *lost)
{
  g_auto(EsrRoster) roster = roster_create(plan->problem->scenario, &settings);
  const int groups = settings.placement->by_domain ? roster.domain_count : roster.node_count;
  int too_few = 0, enough = settings.copies = MIN((int)lost->len, groups - 1);
  if (enough == 0 || !would_survive(plan, &roster, &settings, lost))
    return 0;
  while (enough - too_few > 1) {
    settings.copies = (too_few + enough) / 2;
    *(would_survive(plan, &roster, &settings, lost) ? &enough : &too_few) = settings.copies;
  }
  return enough;
}
