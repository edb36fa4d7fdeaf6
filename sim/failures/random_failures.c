#include "failures/random_failures.h"

#include <math.h>

struct RandomFailures {
  const Scenario *scenario;
  GRand *generator;
  double *fails_at;
  GSequence *queue; /* pointers into fails_at, the earliest first */
  int drawn;
};

/* Weibull's distribution with the part's mean. */
static double lifetime(const RandomFailures *random, int32_t vertex)
{
  const FailureRates *rates = &random->scenario->random;
  const double mean = vertex < random->scenario->platform->nodes ? rates->node_mtbf : rates->switch_mtbf;
  if (mean == 0)
    return INFINITY;
  return mean / tgamma(1 + 1 / rates->shape) * pow(-log1p(-g_rand_double(random->generator)), 1 / rates->shape);
}

static int earlier_first(gconstpointer a, gconstpointer b, gpointer data)
{
  (void)data;
  const double *left = a, *right = b;
  return *left != *right ? (*left > *right) - (*left < *right) : (left > right) - (left < right);
}

static void schedule(RandomFailures *random, int32_t vertex, double new_at)
{
  random->fails_at[vertex] = new_at + lifetime(random, vertex);
  if (isfinite(random->fails_at[vertex]))
    g_sequence_insert_sorted(random->queue, &random->fails_at[vertex], earlier_first, NULL);
}

RandomFailures *random_failures_create(const Scenario *scenario)
{
  const int32_t vertices = scenario->platform->graph->vertices;
  RandomFailures *random = g_new(RandomFailures, 1);
  *random = (RandomFailures){.scenario = scenario,
                             .generator = g_rand_new_with_seed_array(&scenario->random.seed, 1),
                             .queue = g_sequence_new(NULL),
                             .fails_at = g_new0(double, (size_t)vertices)};
  for (int32_t vertex = 0; vertex < vertices; vertex++)
    schedule(random, vertex, 0);
  return random;
}

void random_failures_free(RandomFailures *random)
{
  g_rand_free(random->generator);
  g_sequence_free(random->queue);
  g_free(random->fails_at);
  g_free(random);
}

double random_failures_next_time(const RandomFailures *random)
{
  return g_sequence_is_empty(random->queue) ? INFINITY : random->fails_at[random_failures_next_vertex(random)];
}

int32_t random_failures_next_vertex(const RandomFailures *random)
{
  return (int32_t)((const double *)g_sequence_get(g_sequence_get_begin_iter(random->queue)) - random->fails_at);
}

static void add_event(const RandomFailures *random, GPtrArray *events, EventKind kind, double time)
{
  if (!events)
    return;
  g_autofree char *name = g_strdup_printf("random-%d", random->drawn);
  Event *event = event_new(name, kind);
  event->when = WHEN_TIME;
  event->at = time;
  g_array_append_val(event->vertices, (int32_t){random_failures_next_vertex(random)});
  g_ptr_array_add(events, event);
}

void random_failures_draw(RandomFailures *random, GPtrArray *events)
{
  const Scenario *scenario = random->scenario;
  const int32_t vertex = random_failures_next_vertex(random);
  double back = random->fails_at[vertex];
  random->drawn++;
  add_event(random, events, EVENT_FAIL, back);
  if (vertex >= scenario->platform->nodes && scenario->random.switch_repair >= 0) {
    back += scenario->random.switch_repair;
    add_event(random, events, EVENT_REPAIR, back);
  } else if (vertex >= scenario->platform->nodes || scenario->replacement != REPLACE_IN_PLACE) {
    back = INFINITY;
  }
  g_sequence_remove(g_sequence_get_begin_iter(random->queue));
  schedule(random, vertex, back);
}
