#include "failures/random_failures.h"

#include <math.h>

struct Lottery {
  const Scenario *scenario;
  GRand *generator;
  int32_t vertices, next;
  double *fails_at;
  int drawn;
};

/* Weibull's distribution with the part's mean. */
static double lifetime(const Lottery *lottery, int32_t vertex)
{
  const RandomFailures *random = &lottery->scenario->random;
  const double mean = vertex < lottery->scenario->platform->nodes ? random->node_mtbf : random->switch_mtbf;
  if (mean == 0)
    return INFINITY;
  return mean / tgamma(1 + 1 / random->shape) * pow(-log1p(-g_rand_double(lottery->generator)), 1 / random->shape);
}

static void find_next(Lottery *lottery)
{
  lottery->next = 0;
  for (int32_t vertex = 1; vertex < lottery->vertices; vertex++)
    if (lottery->fails_at[vertex] < lottery->fails_at[lottery->next])
      lottery->next = vertex;
}

Lottery *lottery_create(const Scenario *scenario)
{
  const Platform *platform = scenario->platform;
  const int32_t vertices = platform_is_tree(platform) ? tree_vertex_count(&platform->tree) : platform->nodes;
  Lottery *lottery = g_new(Lottery, 1);
  *lottery = (Lottery){.scenario = scenario,
                       .generator = g_rand_new_with_seed_array(&scenario->random.seed, 1),
                       .vertices = vertices,
                       .fails_at = g_new0(double, (size_t)vertices)};
  for (int32_t vertex = 0; vertex < vertices; vertex++)
    lottery->fails_at[vertex] = lifetime(lottery, vertex);
  find_next(lottery);
  return lottery;
}

void lottery_free(Lottery *lottery)
{
  g_rand_free(lottery->generator);
  g_free(lottery->fails_at);
  g_free(lottery);
}

double lottery_next_time(const Lottery *lottery)
{
  return lottery->fails_at[lottery->next];
}

int lottery_drawn(const Lottery *lottery)
{
  return lottery->drawn;
}

static void add_event(const Lottery *lottery, GPtrArray *events, EventKind kind, double time)
{
  g_autofree char *name = g_strdup_printf("random-%d", lottery->drawn);
  Event *event = event_new(name, kind);
  event->when = WHEN_TIME;
  event->at = time;
  g_array_append_val(event->vertices, lottery->next);
  g_ptr_array_add(events, event);
}

void lottery_draw(Lottery *lottery, GPtrArray *events)
{
  const Scenario *scenario = lottery->scenario;
  const int32_t vertex = lottery->next;
  double back = lottery->fails_at[vertex];
  lottery->drawn++;
  add_event(lottery, events, EVENT_FAIL, back);
  if (vertex >= scenario->platform->nodes && scenario->random.switch_repair >= 0) {
    back += scenario->random.switch_repair;
    add_event(lottery, events, EVENT_REPAIR, back);
  } else if (vertex >= scenario->platform->nodes || scenario->replacement != REPLACE_IN_PLACE) {
    back = INFINITY;
  }
  lottery->fails_at[vertex] = back + lifetime(lottery, vertex);
  find_next(lottery);
}
