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

void node_set_strike(NodeSet *set, const Blow *blow, GRand *generator)
{
  if (!blow->nodes)
    node_set_scatter(set, blow->size, NULL, generator);
  for (int32_t k = 0; blow->nodes && k < blow->size; k++)
    node_set_add(set, blow->nodes[k]);
}
