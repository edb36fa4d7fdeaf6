#include "analysis/exposure.h"

#include "analysis/hazards.h"
#include "failures/weibull.h"

#include <math.h>

typedef struct {
  const Scenario *scenario;
  Exposure *exposure;
  int32_t *place;   /* for each node of the platform, its index in the job plus 1 */
  Indices harmless; /* the blows that take no working node */
} Census;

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

static void add(Census *census, Blow blow)
{
  for (guint k = 0; blow.size == 0 && k < census->harmless.count; k++) {
    Blow *same = &census->exposure->blows.at[census->harmless.at[k]];
    if (same->kind == blow.kind && same->spares == blow.spares && same->reroutes == blow.reroutes) {
      same->rate += blow.rate;
      return;
    }
  }
  if (blow.rate == 0 || (blow.size == 0 && blow.spares == 0 && !blow.reroutes))
    return;
  if (blow.size == 0)
    *LIST_ADD(census->harmless) = (int32_t)census->exposure->blows.count;
  *LIST_ADD(census->exposure->blows) = blow;
}

static Blow blow_of(const Census *census, Failing kind, double share)
{
  return (Blow){kind, share / census->exposure->mean[kind],
                .needs_spares = census->scenario->replacement != REPLACE_IN_PLACE};
}

static void add_near_bursts(Census *census, Burst burst)
{
  const Scenario *scenario = census->scenario;
  const int32_t all = scenario->platform->nodes;
  for (int32_t origin = 0; origin < all; origin++) {
    Blow blow = blow_of(census, FAILING_NODE, burst.share);
    Indices nodes = {0};
    for (int32_t k = 0; k < burst.nodes; k++) {
      const int32_t node = (origin + k) % all;
      if (census->place[node] > 0)
        *LIST_ADD(nodes) = census->place[node] - 1;
      else
        blow.spares += blow.needs_spares && scenario->usable[node] && scenario->connected[node];
    }
    blow.nodes = nodes.at;
    blow.size = (int32_t)nodes.count;
    add(census, blow);
  }
}

/* One blow for each number of working nodes, with the spares that go on average. */
static void add_scattered_bursts(Census *census, Burst burst)
{
  const Scenario *scenario = census->scenario;
  const int32_t all = scenario->platform->nodes;
  const double spare_share = scenario_spares(scenario) / fmax(all - scenario->nodes, 1);
  for (int32_t size = 0; size <= burst.nodes; size++) {
    Blow blow =
        blow_of(census, FAILING_NODE, all * burst.share * hypergeometric(all, scenario->nodes, burst.nodes, size));
    blow.size = size;
    blow.spares = blow.needs_spares ? (int32_t)lround((burst.nodes - size) * spare_share) : 0;
    add(census, blow);
  }
}

static void add_hazard(Census *census, Failing kind, const Hazard *hazard)
{
  const Scenario *scenario = census->scenario;
  const Indices *domain = kind == FAILING_DOMAIN ? &scenario->domains.declared.at[hazard->part].vertices : NULL;
  Blow blow = blow_of(census, kind, 1);
  blow.size = (int32_t)hazard->nodes.count;
  blow.nodes = g_new(int32_t, hazard->nodes.count);
  for (int32_t k = 0; k < blow.size; k++)
    blow.nodes[k] = census->place[hazard->nodes.at[k]] - 1;
  blow.spares = hazard->spares;
  blow.reroutes = !domain || domain->at[domain->count - 1] >= scenario->platform->nodes;
  blow.needs_spares |= blow.reroutes;
  blow.part = hazard->part;
  add(census, blow);
}

/* A switch or a cable that cuts nothing off still changes the routes. */
static void add_parts(Census *census, Failing kind, const GArray *hazards)
{
  static const PartKind kinds[] = {
      [FAILING_SWITCH] = PART_SWITCH, [FAILING_CABLE] = PART_CABLE, [FAILING_DOMAIN] = PART_DOMAIN};
  const Graph *graph = census->scenario->platform->graph;
  const int32_t end = kind == FAILING_SWITCH ? graph->vertices : (kind == FAILING_CABLE ? graph_cable_count(graph) : 0);
  g_autofree bool *cuts = g_new0(bool, (size_t)end);
  for (guint k = 0; k < hazards->len; k++) {
    const Hazard *hazard = &g_array_index(hazards, Hazard, k);
    if (hazard->kind != kinds[kind])
      continue;
    if (kind != FAILING_CABLE || !graph->cables.at[hazard->part].inside)
      add_hazard(census, kind, hazard);
    if (kind != FAILING_DOMAIN)
      cuts[hazard->part] = true;
  }
  for (int32_t part = kind == FAILING_SWITCH ? graph->nodes : 0; part < end; part++)
    if (!cuts[part] && (kind == FAILING_SWITCH || !graph->cables.at[part].inside))
      add_hazard(census, kind, &(Hazard){.part = part});
}

Exposure *exposure_create(const Scenario *scenario)
{
  const FailureRates *rates = &scenario->random;
  Exposure *exposure = g_new0(Exposure, 1);
  exposure->shape = rates->steady ? 1 : rates->shape;
  g_autofree int32_t *place = g_new0(int32_t, (size_t)scenario->platform->nodes);
  for (int32_t k = 0; k < scenario->nodes; k++)
    place[scenario->homes[k]] = k + 1;
  Census census = {scenario, exposure, place, {0}};
  g_autoptr(GArray) hazards = NULL;
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++) {
    exposure->mean[kind] = failure_rates_mean(rates, kind);
    if (exposure->mean[kind] == 0)
      continue;
    for (guint k = 0; kind == FAILING_NODE && k < rates->bursts.count; k++) {
      const Burst burst = rates->bursts.at[k];
      (rates->scattered && burst.nodes > 1 ? add_scattered_bursts : add_near_bursts)(&census, burst);
    }
    if (kind != FAILING_NODE)
      add_parts(&census, kind, hazards = hazards ? hazards : hazards_list(scenario));
  }
  g_free(census.harmless.at);
  return exposure;
}

void exposure_free(Exposure *exposure)
{
  for (guint k = 0; k < exposure->blows.count; k++)
    g_free(exposure->blows.at[k].nodes);
  g_free(exposure->blows.at);
  g_free(exposure);
}

double exposure_rate(const Exposure *exposure, Failing kind)
{
  double rate = 0;
  for (guint k = 0; k < exposure->blows.count; k++)
    if (exposure->blows.at[k].kind == kind && exposure->blows.at[k].size > 0)
      rate += exposure->blows.at[k].rate;
  return rate;
}

double exposure_expected(const Exposure *exposure, double time)
{
  double count = 0;
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    if (exposure->mean[kind] > 0)
      count += exposure_rate(exposure, kind) * weibull_wear((Weibull){exposure->mean[kind], exposure->shape}, time);
  return count;
}
