#include "reliability/failure_classes.h"

#include "failures/weibull.h"
#include "reliability/single_points_of_failure.h"

#include <math.h>

typedef struct {
  const Scenario *scenario;
  FailureClasses *classes;
  int32_t *place;   /* for each node of the platform, its index in the job plus 1 */
  Indices harmless; /* the failures that take no working node */
} Enumeration;

static double log_binomial(double n, double k)
{
  return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1);
}

double hypergeometric(int32_t all, int32_t marked, int32_t drawn, int32_t hits)
{
  if (hits > marked || hits > drawn || drawn - hits > all - marked)
    return 0;
  return exp(log_binomial(marked, hits) + log_binomial(all - marked, drawn - hits) - log_binomial(all, drawn));
}

static void add(Enumeration *enumeration, FailureClass failure)
{
  for (guint k = 0; failure.size == 0 && k < enumeration->harmless.count; k++) {
    FailureClass *same = &enumeration->classes->failures.at[enumeration->harmless.at[k]];
    if (same->kind == failure.kind && same->spares == failure.spares && same->reroutes == failure.reroutes) {
      same->rate += failure.rate;
      return;
    }
  }
  if (failure.rate == 0 || (failure.size == 0 && failure.spares == 0 && !failure.reroutes))
    return;
  if (failure.size == 0)
    *LIST_ADD(enumeration->harmless) = (int32_t)enumeration->classes->failures.count;
  *LIST_ADD(enumeration->classes->failures) = failure;
}

static FailureClass class_of(const Enumeration *enumeration, Failing kind, double share)
{
  return (FailureClass){kind, share / enumeration->classes->mean[kind],
                        .needs_spares = !scenario_restarts_nodes(enumeration->scenario)};
}

static void add_near_bursts(Enumeration *enumeration, Burst burst)
{
  const Scenario *scenario = enumeration->scenario;
  const int32_t all = scenario->platform->nodes;
  for (int32_t origin = 0; origin < all; origin++) {
    FailureClass failure = class_of(enumeration, FAILING_NODE, burst.share);
    Indices nodes = {0};
    for (int32_t k = 0; k < burst.nodes; k++) {
      const int32_t node = (origin + k) % all;
      if (enumeration->place[node] > 0)
        *LIST_ADD(nodes) = enumeration->place[node] - 1;
      else
        failure.spares += failure.needs_spares && scenario->usable[node] && scenario->connected[node];
    }
    failure.nodes = nodes.at;
    failure.size = (int32_t)nodes.count;
    add(enumeration, failure);
  }
}

/* One failure for each number of working nodes, with the spares that go on average. */
static void add_scattered_bursts(Enumeration *enumeration, Burst burst)
{
  const Scenario *scenario = enumeration->scenario;
  const int32_t all = scenario->platform->nodes;
  const double spare_share = scenario_spares(scenario) / fmax(all - scenario->nodes, 1);
  for (int32_t size = 0; size <= burst.nodes; size++) {
    FailureClass failure = class_of(enumeration, FAILING_NODE,
                                    all * burst.share * hypergeometric(all, scenario->nodes, burst.nodes, size));
    failure.size = size;
    failure.spares = failure.needs_spares ? (int32_t)lround((burst.nodes - size) * spare_share) : 0;
    add(enumeration, failure);
  }
}

static void add_part_loss(Enumeration *enumeration, Failing kind, const PartLoss *part_loss)
{
  const Scenario *scenario = enumeration->scenario;
  const Indices *domain = kind == FAILING_DOMAIN ? &scenario->domains.declared.at[part_loss->part].vertices : NULL;
  FailureClass failure = class_of(enumeration, kind, 1);
  failure.size = (int32_t)part_loss->nodes.count;
  failure.nodes = g_new(int32_t, part_loss->nodes.count);
  for (int32_t k = 0; k < failure.size; k++)
    failure.nodes[k] = enumeration->place[part_loss->nodes.at[k]] - 1;
  failure.spares = part_loss->spares;
  failure.reroutes = !domain || domain->at[domain->count - 1] >= scenario->platform->nodes;
  failure.needs_spares |= failure.reroutes;
  failure.part = part_loss->part;
  add(enumeration, failure);
}

/* A switch or a cable that cuts nothing off still changes the routes. */
static void add_parts(Enumeration *enumeration, Failing kind, const GArray *part_losses)
{
  static const PartKind kinds[] = {
      [FAILING_SWITCH] = PART_SWITCH, [FAILING_CABLE] = PART_CABLE, [FAILING_DOMAIN] = PART_DOMAIN};
  const Graph *graph = enumeration->scenario->platform->graph;
  const int32_t end = kind == FAILING_SWITCH ? graph->vertices : (kind == FAILING_CABLE ? graph_cable_count(graph) : 0);
  g_autofree bool *cuts = g_new0(bool, (size_t)end);
  for (guint k = 0; k < part_losses->len; k++) {
    const PartLoss *part_loss = &g_array_index(part_losses, PartLoss, k);
    if (part_loss->kind != kinds[kind])
      continue;
    if (kind != FAILING_CABLE || !graph->cables.at[part_loss->part].inside)
      add_part_loss(enumeration, kind, part_loss);
    if (kind != FAILING_DOMAIN)
      cuts[part_loss->part] = true;
  }
  for (int32_t part = kind == FAILING_SWITCH ? graph->nodes : 0; part < end; part++)
    if (!cuts[part] && (kind == FAILING_SWITCH || !graph->cables.at[part].inside))
      add_part_loss(enumeration, kind, &(PartLoss){.part = part});
}

FailureClasses *failure_classes_create(const Scenario *scenario)
{
  const FailureRates *rates = &scenario->random;
  FailureClasses *classes = g_new0(FailureClasses, 1);
  classes->shape = rates->steady ? 1 : rates->shape;
  g_autofree int32_t *place = g_new0(int32_t, (size_t)scenario->platform->nodes);
  for (int32_t k = 0; k < scenario->nodes; k++)
    place[scenario->homes[k]] = k + 1;
  Enumeration enumeration = {scenario, classes, place, {0}};
  g_autoptr(GArray) part_losses = NULL;
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++) {
    classes->mean[kind] = failure_rates_mean(rates, kind);
    if (classes->mean[kind] == 0)
      continue;
    for (guint k = 0; kind == FAILING_NODE && k < rates->bursts.count; k++) {
      const Burst burst = rates->bursts.at[k];
      (rates->scattered && burst.nodes > 1 ? add_scattered_bursts : add_near_bursts)(&enumeration, burst);
    }
    if (kind != FAILING_NODE)
      add_parts(&enumeration, kind, part_losses = part_losses ? part_losses : single_points_of_failure(scenario));
  }
  g_free(enumeration.harmless.at);
  return classes;
}

void failure_classes_free(FailureClasses *classes)
{
  for (guint k = 0; k < classes->failures.count; k++)
    g_free(classes->failures.at[k].nodes);
  g_free(classes->failures.at);
  g_free(classes);
}

double failure_classes_rate(const FailureClasses *classes, Failing kind)
{
  double rate = 0;
  for (guint k = 0; k < classes->failures.count; k++)
    if (classes->failures.at[k].kind == kind && classes->failures.at[k].size > 0)
      rate += classes->failures.at[k].rate;
  return rate;
}

double failure_classes_expected(const FailureClasses *classes, double time)
{
  double count = 0;
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    if (classes->mean[kind] > 0)
      count += failure_classes_rate(classes, kind) *
               weibull_cumulative_hazard((Weibull){classes->mean[kind], classes->shape}, time);
  return count;
}
