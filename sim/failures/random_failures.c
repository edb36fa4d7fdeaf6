#include "failures/random_failures.h"

#include "failures/weibull.h"
#include "runtime/sort.h"

#include <math.h>

/* Parts are numbered through their kinds, so those of nodes and switches are their vertices. */
struct RandomFailures {
  const Scenario *scenario;
  GRand *generator;
  int32_t first[FAILING_KINDS + 1];
  double *fails_at, *down_until;
  GSequence *queue; /* pointers into fails_at, the earliest first */
  int32_t *offsets; /* how far past a burst's first node the others lie, less 1 */
  Event *next;
  double repaired_at; /* of that failure */
  int drawn;
};

static Failing kind_of(const RandomFailures *random, int32_t part)
{
  Failing kind = FAILING_NODE;
  while (part >= random->first[kind + 1])
    kind++;
  return kind;
}

static int earlier_first(gconstpointer a, gconstpointer b, gpointer data)
{
  (void)data;
  const double *left = a, *right = b;
  return *left != *right ? (*left > *right) - (*left < *right) : (left > right) - (left < right);
}

static void schedule(RandomFailures *random, int32_t part, double from, bool aged)
{
  const FailureRates *rates = &random->scenario->random;
  const Failing kind = kind_of(random, part);
  const Weibull law = {failure_rates_mean(rates, kind), rates->shape};
  const Graph *graph = random->scenario->platform->graph;
  if (law.mean == 0 || (kind == FAILING_CABLE && graph->cables.at[part - random->first[kind]].inside))
    return;
  random->fails_at[part] = from + (aged ? weibull_draw_rest : weibull_draw)(law, random->generator);
  if (isfinite(random->fails_at[part]))
    g_sequence_insert_sorted(random->queue, &random->fails_at[part], earlier_first, NULL);
}

/* What is down already cannot fail, and is not mended by this failure's repair. */
static void take_vertex(RandomFailures *random, int32_t vertex)
{
  if (random->down_until[vertex] > random->next->at)
    return;
  const bool restarts = vertex < random->first[FAILING_SWITCH] && scenario_restarts_nodes(random->scenario);
  random->down_until[vertex] = restarts ? random->next->at : random->repaired_at;
  g_array_append_val(random->next->vertices, vertex);
}

static int32_t draw_burst_size(RandomFailures *random)
{
  const FailureRates *rates = &random->scenario->random;
  double share = rates->bursts.count > 1 ? g_rand_double(random->generator) : 0;
  guint k = 0;
  while (k + 1 < rates->bursts.count && (share -= rates->bursts.at[k].share) >= 0)
    k++;
  return rates->bursts.at[k].nodes;
}

static void take_burst(RandomFailures *random, int32_t origin)
{
  const int32_t size = draw_burst_size(random), nodes = random->scenario->platform->nodes;
  take_vertex(random, origin);
  for (int32_t k = 0; k < size - 1; k++) {
    if (random->scenario->random.scattered) {
      const int32_t other = g_rand_int_range(random->generator, k, nodes - 1), offset = random->offsets[other];
      random->offsets[other] = random->offsets[k];
      random->offsets[k] = offset;
    }
    take_vertex(random, (origin + 1 + random->offsets[k]) % nodes);
  }
  g_array_sort(random->next->vertices, compare_indices);
}

/* It can fail again once any of it is back. */
static void take_domain(RandomFailures *random, int32_t part)
{
  const Domain *domain = &random->scenario->domains.declared.at[part - random->first[FAILING_DOMAIN]];
  random->next->domains = g_strdup(domain->name);
  random->down_until[part] = INFINITY;
  for (const int32_t *vertex = domain->vertices.at; vertex < domain->vertices.at + domain->vertices.count; vertex++) {
    take_vertex(random, *vertex);
    random->down_until[part] = fmin(random->down_until[part], random->down_until[*vertex]);
  }
}

static void make_failure(RandomFailures *random, int32_t part)
{
  const Scenario *scenario = random->scenario;
  const Failing kind = kind_of(random, part);
  g_autofree char *name = g_strdup_printf("random-%d", ++random->drawn);
  Event *event = random->next = event_new(name, EVENT_FAIL);
  event->when = WHEN_TIME;
  event->at = random->fails_at[part];
  const bool restarts = kind == FAILING_NODE && scenario_restarts_nodes(scenario);
  random->repaired_at = restarts ? INFINITY : event->at + scenario->random.repair[kind];
  if (kind == FAILING_NODE) {
    take_burst(random, part);
  } else if (kind == FAILING_SWITCH) {
    take_vertex(random, part);
  } else if (kind == FAILING_CABLE) {
    g_array_append_val(event->cables, (int32_t){part - random->first[kind]});
    random->down_until[part] = random->repaired_at;
  } else {
    take_domain(random, part);
  }
}

static void prepare(RandomFailures *random)
{
  random->next = NULL;
  while (!random->next && !g_sequence_is_empty(random->queue)) {
    GSequenceIter *head = g_sequence_get_begin_iter(random->queue);
    const int32_t part = (int32_t)((const double *)g_sequence_get(head) - random->fails_at);
    g_sequence_remove(head);
    if (random->down_until[part] <= random->fails_at[part])
      make_failure(random, part);
    schedule(random, part, random->down_until[part], false);
  }
}

void random_failures_postpone(RandomFailures *random, double delay)
{
  for (int32_t part = 0; part < random->first[FAILING_KINDS]; part++) {
    random->fails_at[part] += delay;
    random->down_until[part] += delay;
  }
  if (random->next) {
    random->next->at += delay;
    random->repaired_at += delay;
  }
}

RandomFailures *random_failures_create(const Scenario *scenario)
{
  const Graph *graph = scenario->platform->graph;
  const int32_t wired = graph->vertices + graph_cable_count(graph);
  const int32_t parts = wired + (int32_t)scenario->domains.declared.count;
  RandomFailures *random = g_new(RandomFailures, 1);
  *random = (RandomFailures){.scenario = scenario,
                             .generator = g_rand_new_with_seed_array(&scenario->random.seed, 1),
                             .first = {0, graph->nodes, graph->vertices, wired, parts},
                             .fails_at = g_new0(double, (size_t)parts),
                             .down_until = g_new0(double, (size_t)parts),
                             .queue = g_sequence_new(NULL),
                             .offsets = g_new(int32_t, (size_t)graph->nodes)};
  for (int32_t offset = 0; offset < graph->nodes; offset++)
    random->offsets[offset] = offset;
  for (int32_t part = 0; part < parts; part++)
    schedule(random, part, 0, scenario->random.steady);
  prepare(random);
  return random;
}

void random_failures_free(RandomFailures *random)
{
  g_clear_pointer(&random->next, event_free);
  g_rand_free(random->generator);
  g_sequence_free(random->queue);
  g_free(random->fails_at);
  g_free(random->down_until);
  g_free(random->offsets);
  g_free(random);
}

const Event *random_failures_peek(const RandomFailures *random)
{
  return random->next;
}

static Event *repair_of(const Event *failure, double time)
{
  Event *repair = event_new(failure->name, EVENT_REPAIR);
  repair->when = WHEN_TIME;
  repair->at = time;
  repair->domains = g_strdup(failure->domains);
  g_array_append_vals(repair->vertices, failure->vertices->data, failure->vertices->len);
  g_array_append_vals(repair->cables, failure->cables->data, failure->cables->len);
  return repair;
}

void random_failures_draw(RandomFailures *random, GPtrArray *events)
{
  if (events)
    g_ptr_array_add(events, random->next);
  if (events && isfinite(random->repaired_at))
    g_ptr_array_add(events, repair_of(random->next, random->repaired_at));
  if (!events)
    event_free(random->next);
  prepare(random);
}
