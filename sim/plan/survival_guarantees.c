/* What a plan survives, counted from where its copies lie. */
#include "plan/plan_result.h"
#include "reliability/single_points_of_failure.h"

#include "platform/node_and_switch_names.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"
#include "solve/in_process_runtime.h"

/* Placing copies takes time with the square of their number, and nobody would keep more. */
enum { MOST_COPIES_TRIED = 256 };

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

static bool is_hopeless(const Scenario *scenario, const PartLoss *part_loss)
{
  return !part_loss->replaceable || (int32_t)part_loss->nodes.count == scenario->nodes;
}

/* Doubles from a number that is too few, and then halves the gap. Returns 0 if not even `most` are enough. */
static int32_t raise_copies(const Plan *plan, const EsrRoster *roster, EsrSettings settings, int32_t most,
                            const GArray *lost)
{
  int32_t too_few = settings.copies, enough = 0;
  while (enough == 0 ? too_few < most : enough - too_few > 1) {
    settings.copies = enough == 0 ? MIN(2 * too_few, most) : (too_few + enough) / 2;
    *(plan_would_survive(plan, roster, &settings, lost) ? &enough : &too_few) = settings.copies;
  }
  return enough;
}

/* For all parts that are not hopeless, or 0. Any copy survives the loss of one node. */
static int32_t fewest_copies(const Plan *plan, const GArray *part_losses, const Placement *placement)
{
  Scenario variant = *plan->problem->scenario;
  EsrSettings *settings = &variant.settings;
  settings->strategy = &strategy_esr;
  settings->placement = placement;
  g_auto(EsrRoster) roster = roster_create(&variant, settings);
  const int32_t most = MIN(scenario_most_copies(&variant), MOST_COPIES_TRIED);
  settings->copies = MIN(most, 1);
  /* More copies choose other elements, so after each raise all must pass again. */
  for (guint k = 0, passed = 0; settings->copies > 0 && passed < part_losses->len;
       k = (k + 1) % part_losses->len, passed++) {
    const PartLoss *part_loss = &g_array_index(part_losses, PartLoss, k);
    progress_update((double)passed / part_losses->len, NULL);
    if (part_loss->nodes.count > 1 && !is_hopeless(&variant, part_loss) &&
        !plan_would_survive(plan, &roster, settings, part_loss->ranks)) {
      settings->copies = raise_copies(plan, &roster, *settings, most, part_loss->ranks);
      passed = 0;
    }
  }
  return settings->copies;
}

static void find_enough(const Plan *plan, const GArray *part_losses, WeakSpots *weak)
{
  const Placement *const placements[] = {plan->problem->scenario->settings.placement, &placement_topology};
  for (size_t k = 0; k < (placements[0] == placements[1] ? 1U : 2U); k++) {
    progress_begin("fewest copies");
    const int32_t copies = fewest_copies(plan, part_losses, placements[k]);
    progress_end();
    if (copies > 0)
      *LIST_ADD(weak->enough) = (EnoughCopies){g_strdup(placements[k]->name), copies};
    if (k == 0 && weak->hopeless == 0)
      weak->fewest_copies = copies;
  }
}

/* As a [failure] would name it. A node's only cable goes by the node. */
static char *name_part(const Scenario *scenario, const PartLoss *part_loss)
{
  const Platform *platform = scenario->platform;
  const Graph *graph = platform->graph;
  if (part_loss->kind == PART_DOMAIN)
    return g_strdup(scenario->domains.declared.at[part_loss->part].name);
  if (part_loss->kind == PART_SWITCH)
    return names_of_vertex(platform, part_loss->part);
  const int32_t end = graph->cables.at[part_loss->part].end[0];
  const bool only = end < graph->nodes && graph->first_exit[end + 1] - graph->first_exit[end] == 1;
  return only ? names_of_vertex(platform, end) : names_of_link(platform, part_loss->part);
}

static void find_weak_spots(const Plan *plan, PlanResult *result)
{
  const Scenario *scenario = plan->problem->scenario;
  const Graph *graph = scenario->platform->graph;
  WeakSpots *weak = &result->guarantees.weak;
  g_autoptr(GArray) part_losses = single_points_of_failure(scenario);
  *weak = (WeakSpots){.known = true, .cables = graph_cable_count(graph), .domains = scenario->domains.declared.count};
  for (int32_t level = 1; level <= graph->levels; level++)
    *LIST_ADD(result->guarantees.switches) =
        (LevelGuarantee){.level = level, .count = graph_width(graph, level), .tells_spares = true};
  progress_begin("weak spots");
  for (guint k = 0; k < part_losses->len; k++) {
    progress_update((double)k / part_losses->len, NULL);
    const PartLoss *part_loss = &g_array_index(part_losses, PartLoss, k);
    const bool copies_remain = plan_survives(plan, part_loss->ranks);
    if (copies_remain && part_loss->replaceable)
      continue;
    weak->hopeless += is_hopeless(scenario, part_loss);
    *LIST_ADD(weak->spots) = (WeakSpot){
        part_loss->kind,
        {name_part(scenario, part_loss), indices_again(part_loss->nodes), part_loss->replaceable, copies_remain}};
    LevelGuarantee *level =
        part_loss->kind == PART_SWITCH ? &result->guarantees.switches.at[graph->level[part_loss->part] - 1] : NULL;
    if (level)
      *LIST_ADD(level->fatal) = graph->place[part_loss->part];
    if (level && copies_remain)
      *LIST_ADD(level->short_of_spares) = graph->place[part_loss->part];
  }
  progress_end();
  find_enough(plan, part_losses, weak);
}

void plan_find_guarantees(const Plan *plan, PlanResult *result)
{
  const Scenario *scenario = plan->problem->scenario;
  result->guarantees.nodes = fewest_groups(plan, false);
  result->guarantees.spares = scenario_spares(scenario);
  result->guarantees.has_switches = graph_has_switches(scenario->platform->graph);
  if (result->guarantees.has_switches)
    result->guarantees.leaves = fewest_groups(plan, true);
  if (scenario_has_domains(scenario))
    find_weak_spots(plan, result);
  for (guint k = 0; k < scenario->events->len; k++) {
    const Event *event = scenario->events->pdata[k];
    if (event->kind != EVENT_FAIL)
      continue;
    g_auto(PartLoss) part_loss = part_loss_of_event(scenario, event);
    *LIST_ADD(result->failures) = (FailureVerdict){g_strdup(event->name), indices_again(part_loss.nodes),
                                                   part_loss.replaceable, plan_survives(plan, part_loss.ranks)};
  }
}
