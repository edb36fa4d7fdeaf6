/* What a plan survives, counted from where its copies lie. */
#include "analysis/plan.h"

/* The fewest groups of `size` nodes, other than its owner's, that hold any one element. The loss of any that many
 * groups is survived, and of one more not always. */
static int32_t fewest_groups(const Plan *plan, int32_t size)
{
  const Scenario *scenario = plan->problem->scenario;
  g_autofree int32_t *group = g_new0(int32_t, (size_t)scenario->ranks);
  for (int rank = 0; rank < scenario->ranks; rank++)
    group[rank] = scenario_home(scenario, rank) / size;
  int32_t fewest = INT32_MAX;
  for (int rank = 0; rank < scenario->ranks; rank++) {
    const HolderCount count = plan_count_holders(plan, rank, true, group);
    fewest = MIN(fewest, count.fewest);
  }
  return fewest;
}

/* Whether the copies survive this event by itself. `details` may be NULL. */
static bool survives_event(const Plan *plan, const Event *event, FailureVerdict *details)
{
  g_autoptr(Cluster) cluster = cluster_create(plan->problem->scenario);
  g_autoptr(GArray) nodes = g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1);
  g_autoptr(GArray) lost = g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1);
  cluster_apply(cluster, event, nodes);
  for (int32_t rank = 0; rank < cluster->scenario->ranks; rank++)
    if (cluster->wiped[cluster->host[rank]])
      g_array_append_val(lost, rank);
  if (details) {
    details->nodes = indices_copy(nodes);
    Loss *loss = cluster_replace(cluster, nodes);
    details->replaceable = !loss->exhausted;
    loss_free(loss);
  }
  return plan_survives(plan, lost);
}

static void find_fatal_leaves(const Plan *plan, Indices *fatal)
{
  const Scenario *scenario = plan->problem->scenario;
  const int32_t leaves = tree_width(&scenario->platform->tree, 1);
  g_autoptr(GPtrArray) under = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  for (int32_t leaf = 0; leaf < leaves; leaf++)
    g_ptr_array_add(under, g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1));
  for (int32_t rank = 0; rank < scenario->ranks; rank++)
    g_array_append_val(under->pdata[scenario_home(scenario, rank) / platform_leaf_size(scenario->platform)], rank);
  for (int32_t leaf = 0; leaf < leaves; leaf++)
    if (!plan_survives(plan, under->pdata[leaf]))
      *LIST_ADD(*fatal) = leaf;
}

static LevelGuarantee check_level(const Plan *plan, const Tree *tree, int level)
{
  LevelGuarantee guarantee = {level, tree_width(tree, level), {0}};
  const bool alone = tree->peers[level] == 1; /* otherwise its peers take over, and no node is cut off */
  if (alone && level == 1)
    find_fatal_leaves(plan, &guarantee.fatal);
  for (int32_t index = 0; alone && level > 1 && index < tree_width(tree, level); index++) {
    Event *event = event_new("", EVENT_FAIL);
    g_array_append_val(event->vertices, (int32_t){tree->first_vertex[level] + index});
    if (!survives_event(plan, event, NULL))
      *LIST_ADD(guarantee.fatal) = index;
    event_free(event);
  }
  return guarantee;
}

void plan_find_guarantees(const Plan *plan, PlanResult *result)
{
  const Scenario *scenario = plan->problem->scenario;
  const Platform *platform = scenario->platform;
  result->guarantees.nodes = fewest_groups(plan, 1);
  result->guarantees.spares = platform->nodes - scenario->nodes;
  result->guarantees.has_switches = platform_is_tree(platform);
  if (platform_is_tree(platform))
    result->guarantees.leaves = fewest_groups(plan, platform_leaf_size(platform));
  for (int level = 1; level <= platform->tree.levels; level++)
    *LIST_ADD(result->guarantees.switches) = check_level(plan, &platform->tree, level);
  for (guint k = 0; k < scenario->events->len; k++) {
    const Event *event = scenario->events->pdata[k];
    if (event->kind == EVENT_FAIL) {
      FailureVerdict *verdict = LIST_ADD(result->failures);
      verdict->name = g_strdup(event->name);
      verdict->copies_remain = survives_event(plan, event, verdict);
    }
  }
}
