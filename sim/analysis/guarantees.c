/* What a plan survives, counted from where its copies lie. */
#include "analysis/plan.h"

#include "base/array.h"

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

/* Whether the copies survive this event by itself. */
static bool survives_event(const Plan *plan, const Event *event, JsonObject *details)
{
  g_autoptr(Cluster) cluster = cluster_create(plan->problem->scenario);
  g_autoptr(GArray) nodes = g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1);
  g_autoptr(GArray) lost = g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1);
  cluster_apply(cluster, event, nodes);
  for (int32_t rank = 0; rank < cluster->scenario->ranks; rank++)
    if (cluster->wiped[cluster->host[rank]])
      g_array_append_val(lost, rank);
  if (details) {
    put_integers(details, "nodes", ELEMENTS(nodes, int32_t), nodes->len);
    Loss *loss = cluster_replace(cluster, nodes);
    put_boolean(details, "replaceable", !loss->exhausted);
    loss_free(loss);
  }
  return plan_survives(plan, lost);
}

static void find_fatal_leaves(const Plan *plan, GArray *fatal)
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
      g_array_append_val(fatal, leaf);
}

static void put_switches(const Plan *plan, const Tree *tree, JsonArray *levels)
{
  for (int level = 1; level <= tree->levels; level++) {
    g_autoptr(GArray) fatal = g_array_sized_new(FALSE, FALSE, sizeof(int32_t), 1);
    const bool alone = tree->peers[level] == 1; /* otherwise its peers take over, and no node is cut off */
    if (alone && level == 1)
      find_fatal_leaves(plan, fatal);
    for (int32_t index = 0; alone && level > 1 && index < tree_width(tree, level); index++) {
      Event *event = event_new("", EVENT_FAIL);
      g_array_append_val(event->vertices, (int32_t){tree->first_vertex[level] + index});
      if (!survives_event(plan, event, NULL))
        g_array_append_val(fatal, index);
      event_free(event);
    }
    JsonObject *entry = list_add_object(levels);
    put_integer(entry, "level", level);
    put_integer(entry, "count", tree_width(tree, level));
    put_integers(entry, "fatal", ELEMENTS(fatal, int32_t), fatal->len);
  }
}

void plan_put_guarantees(const Plan *plan, JsonObject *result)
{
  const Scenario *scenario = plan->problem->scenario;
  const Platform *platform = scenario->platform;
  put_integer(result, "guarantees.nodes", fewest_groups(plan, 1));
  put_integer(result, "guarantees.spares", platform->nodes - scenario->nodes);
  if (platform_is_tree(platform)) {
    put_integer(result, "guarantees.leaves", fewest_groups(plan, platform_leaf_size(platform)));
    put_switches(plan, &platform->tree, put_list(result, "guarantees.switches"));
  }
  JsonArray *failures = put_list(result, "failures");
  for (guint k = 0; k < scenario->events->len; k++) {
    const Event *event = scenario->events->pdata[k];
    if (event->kind == EVENT_FAIL) {
      JsonObject *entry = list_add_object(failures);
      put_text(entry, "name", event->name);
      put_boolean(entry, "copies_remain", survives_event(plan, event, entry));
    }
  }
}
