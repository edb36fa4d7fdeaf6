#include "failures/random_failures.h"

#include <math.h>

struct RandomFailures {
  const Scenario *scenario;
  GRand *generator;
  int32_t vertices, next;
  double *fails_at;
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

static void find_next(RandomFailures *random)
{
  random->next = 0;
  for (int32_t vertex = 1; vertex < random->vertices; vertex++)
    if (random->fails_at[vertex] < random->fails_at[random->next])
      random->next = vertex;
}

RandomFailures *random_failures_create(const Scenario *scenario)
{
  const Platform *platform = scenario->platform;
  const int32_t vertices = platform_is_tree(platform) ? tree_vertex_count(&platform->tree) : platform->nodes;
  RandomFailures *random = g_new(RandomFailures, 1);
  *random = (RandomFailures){.scenario = scenario,
                             .generator = g_rand_new_with_seed_array(&scenario->random.seed, 1),
                             .vertices = vertices,
                             .fails_at = g_new0(double, (size_t)vertices)};
  for (int32_t vertex = 0; vertex < vertices; vertex++)
    random->fails_at[vertex] = lifetime(random, vertex);
  find_next(random);
  return random;
}

void random_failures_free(RandomFailures *random)
{
  g_rand_free(random->generator);
  g_free(random->fails_at);
  g_free(random);
}

double random_failures_next_time(const RandomFailures *random)
{
  return random->fails_at[random->next];
}

int random_failures_drawn(const RandomFailures *random)
{
  return random->drawn;
}

static void add_event(const RandomFailures *random, GPtrArray *events, EventKind kind, double time)
{
  g_autofree char *name = g_strdup_printf("random-%d", random->drawn);
  Event *event = event_new(name, kind);
  event->when = WHEN_TIME;
  event->at = time;
  g_array_append_val(event->vertices, random->next);
  g_ptr_array_add(events, event);
}

void random_failures_draw(RandomFailures *random, GPtrArray *events)
{
  const Scenario *scenario = random->scenario;
  const int32_t vertex = random->next;
  double back = random->fails_at[vertex];
  random->drawn++;
  add_event(random, events, EVENT_FAIL, back);
  if (vertex >= scenario->platform->nodes && scenario->random.switch_repair >= 0) {
    back += scenario->random.switch_repair;
    add_event(random, events, EVENT_REPAIR, back);
  } else if (vertex >= scenario->platform->nodes || scenario->replacement != REPLACE_IN_PLACE) {
    back = INFINITY;
  }
  random->fails_at[vertex] = back + lifetime(random, vertex);
  find_next(random);
}
