#include "advice/blows.h"

Deck deck_make(const Exposure *exposure, bool working)
{
  Deck deck = {.all = exposure->blows.at, .until = g_new(double, exposure->blows.count)};
  for (guint k = 0; k < exposure->blows.count; k++) {
    const Blow *blow = &deck.all[k];
    if (working ? blow->size > 0 : blow->size == 0 && blow->spares > 0) {
      deck.until[deck.blows.count] = deck.rate += blow->rate;
      *LIST_ADD(deck.blows) = (int32_t)k;
    }
  }
  return deck;
}

void deck_clear(Deck *deck)
{
  g_free(deck->blows.at);
  g_free(deck->until);
}

int32_t deck_draw(const Deck *deck, GRand *generator)
{
  const double point = g_rand_double(generator) * deck->rate;
  guint low = 0, high = deck->blows.count - 1;
  while (low < high) {
    const guint middle = (low + high) / 2;
    if (deck->until[middle] > point)
      high = middle;
    else
      low = middle + 1;
  }
  return deck->blows.at[low];
}

NodeSet node_set_make(int32_t job)
{
  return (NodeSet){job, 0, g_new0(bool, (size_t)job), g_new(int32_t, (size_t)job)};
}

void node_set_clear(NodeSet *set)
{
  g_free(set->has);
  g_free(set->nodes);
}

void node_set_empty(NodeSet *set)
{
  while (set->count > 0)
    set->has[set->nodes[--set->count]] = false;
}

void node_set_add(NodeSet *set, int32_t node)
{
  if (!set->has[node])
    set->nodes[set->count++] = node;
  set->has[node] = true;
}

void node_set_scatter(NodeSet *set, int32_t count, const NodeSet *spared, GRand *generator)
{
  const int32_t all = set->job - (spared ? spared->count : 0);
  for (int32_t k = 0, old = set->count; k < count; k++) {
    if (old > 0 && g_rand_int_range(generator, 0, all - k) < old) {
      old--;
      continue;
    }
    int32_t node = 0;
    do
      node = g_rand_int_range(generator, 0, set->job);
    while (set->has[node] || (spared && spared->has[node]));
    node_set_add(set, node);
  }
}

void node_set_strike(NodeSet *set, const Blow *blow, GRand *generator)
{
  if (!blow->nodes)
    node_set_scatter(set, blow->size, NULL, generator);
  for (int32_t k = 0; blow->nodes && k < blow->size; k++)
    node_set_add(set, blow->nodes[k]);
}
