#include "advice/blows.h"

Deck deck_make(const FailureClasses *classes, bool working)
{
  Deck deck = {.all = classes->failures.at, .until = g_new(double, classes->failures.count)};
  for (guint k = 0; k < classes->failures.count; k++) {
    const FailureClass *failure = &deck.all[k];
    if (working ? failure->size > 0 : failure->size == 0 && failure->spares > 0) {
      deck.until[deck.failures.count] = deck.rate += failure->rate;
      *LIST_ADD(deck.failures) = (int32_t)k;
    }
  }
  return deck;
}

void deck_clear(Deck *deck)
{
  g_free(deck->failures.at);
  g_free(deck->until);
}

int32_t deck_draw(const Deck *deck, GRand *generator)
{
  const double point = g_rand_double(generator) * deck->rate;
  guint low = 0, high = deck->failures.count - 1;
  while (low < high) {
    const guint middle = (low + high) / 2;
    if (deck->until[middle] > point)
      high = middle;
    else
      low = middle + 1;
  }
  return deck->failures.at[low];
}

void node_set_strike(NodeSet *set, const FailureClass *failure, GRand *generator)
{
  if (!failure->nodes)
    node_set_scatter(set, failure->size, NULL, generator);
  for (int32_t k = 0; failure->nodes && k < failure->size; k++)
    node_set_add(set, failure->nodes[k]);
}
