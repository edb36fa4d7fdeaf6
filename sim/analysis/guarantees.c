/* What a plan survives, counted from where its copies lie. */
#include "analysis/plan.h"

/* The fewest nodes or leaves, other than its owner's, that hold any one element. The loss of any that many is survived,
 * and of one more not always. */
static int32_t fewest_groups(const Plan *plan, bool leaves)
{
  const Scenario *scenario = plan->problem->scenario;
  g_autofree int32_t *group = g_new0(int32_t, (size_t)scenario->ranks);
  for (int rank = 0; rank < scenario->ranks; rank++)
    group[rank] = leaves ? graph_leaf_of(scenario->platform->graph, scenario_home(scenario, rank))
                         : scenario_home(scenario, rank);
  int32_t fewest = INT32_MAX;
  for (int rank = 0; rank < scenario->ranks; rank++) {
    const HolderCount count = plan_count_holders(plan, rank, true, group);
    fewest = MIN(fewest, count.fewest);
  }
  return fewest;
}

/* What an event does by itself. */
static FailureVerdict judge_event(const Plan *plan, const Event *event)
{
  g_autoptr(Cluster) cluster = cluster_create(plan->problem->scenario);
  g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(int32_t));
  g_autoptr(GArray) lost = g_array_new(FALSE, FALSE, sizeof(int32_t));
  cluster_apply(cluster, event, nodes);
  FailureVerdict verdict = {.nodes = indices_copy(nodes)};
  Loss *loss = cluster_replace(cluster, nodes);
  for (guint k = 0; k < loss->moves->len; k++)
    g_array_append_val(lost, g_array_index(loss->moves, Move, k).rank);
  verdict.replaceable = !loss->exhausted;
  verdict.copies_remain = plan_survives(plan, lost);
  loss_free(loss);
  return verdict;
}

static LevelGuarantee check_level(const Plan *plan, const Graph *graph, int level)
{
  LevelGuarantee guarantee = {.level = level, .count = graph_width(graph, level), .tells_spares = true};
  bool alone = true; /* otherwise its peers take over, and no node is cut off */
  for (int l = 0; l < level; l++)
    alone &= graph->shape.up[l] <= 1;
  for (int32_t index = 0; alone && index < graph_width(graph, level); index++) {
    Event *event = event_new("", EVENT_FAIL);
    g_array_append_val(event->vertices, (int32_t){graph_vertex_at(graph, level, index)});
    const FailureVerdict verdict = judge_event(plan, event);
    if (!verdict.copies_remain || !verdict.replaceable)
      *LIST_ADD(guarantee.fatal) = index;
    if (verdict.copies_remain && !verdict.replaceable)
      *LIST_ADD(guarantee.short_of_spares) = index;
    g_free(verdict.nodes.at);
    event_free(event);
  }
  return guarantee;
}

void plan_find_guarantees(const Plan *plan, PlanResult *result)
{
  const Scenario *scenario = plan->problem->scenario;
  const Platform *platform = scenario->platform;
  result->guarantees.nodes = fewest_groups(plan, false);
  result->guarantees.spares = platform->nodes - scenario->nodes;
  result->guarantees.has_switches = graph_has_switches(platform->graph);
  if (graph_has_switches(platform->graph))
    result->guarantees.leaves = fewest_groups(plan, true);
  for (int level = 1; level <= platform->graph->levels; level++)
    *LIST_ADD(result->guarantees.switches) = check_level(plan, platform->graph, level);
  for (guint k = 0; k < scenario->events->len; k++) {
    const Event *event = scenario->events->pdata[k];
    if (event->kind == EVENT_FAIL) {
      FailureVerdict *verdict = LIST_ADD(result->failures);
      *verdict = judge_event(plan, event);
      verdict->name = g_strdup(event->name);
    }
  }
}
