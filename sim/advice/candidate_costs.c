#include "advice/candidate_costs.h"

#include <math.h>

static double group_recovery(const Costs *costs, int32_t nodes)
{
  if (costs->losses < 2)
    return costs->recovery[0];
  int k = 1;
  while (k + 1 < costs->losses && costs->nodes[k] < nodes)
    k++;
  const double slope = (costs->recovery[k] - costs->recovery[k - 1]) / (costs->nodes[k] - costs->nodes[k - 1]);
  return costs->recovery[k] + (nodes > costs->nodes[k] ? fmax(slope, 0) : slope) * (nodes - costs->nodes[k]);
}

double costs_recovery(const Costs *costs, int32_t nodes, int32_t group)
{
  return group_recovery(costs, group) + costs->further * (nodes - (costs->losses < 2 ? 1 : group));
}

LossPattern loss_pattern(int index)
{
  const double first = 0.5 / POSITIONS;
  if (index < POSITIONS)
    return (LossPattern){first + (double)index / POSITIONS, 0, 1};
  return index == LONG_STRETCH ? (LossPattern){first, 0.5, 2} : (LossPattern){first, 0.1, 9};
}

static double inverse_kept(const Costs *costs, int index)
{
  const LossPattern pattern = loss_pattern(index);
  return 1 / fmin(fmax(1 - (costs->extra[index] - costs->extra[0]) / (pattern.gap * (pattern.losses - 1)), 0.01), 1);
}

/* 1 / kept = a + b / stretch, through both measurements. */
double costs_kept(const Costs *costs, double stretch)
{
  const double over_long = 1 / loss_pattern(LONG_STRETCH).gap, over_short = 1 / loss_pattern(SHORT_STRETCH).gap;
  const double of_long = inverse_kept(costs, LONG_STRETCH);
  const double b = fmax(inverse_kept(costs, SHORT_STRETCH) - of_long, 0) / (over_short - over_long);
  return 1 / fmin(fmax(of_long + b * (1 / fmax(stretch, 1e-9) - over_long), 1), 100);
}

/* Linear between the positions, and on to nothing at both ends of the solve. */
double costs_first_setback(const Costs *costs, double position)
{
  const double at = fmin(fmax(position, 0), 1) * POSITIONS - 0.5;
  if (at <= 0 || at >= POSITIONS - 1)
    return at <= 0 ? costs->extra[0] * (1 + 2 * at) : costs->extra[POSITIONS - 1] * (2 * (POSITIONS - at) - 1);
  const int k = (int)at;
  return costs->extra[k] + (at - k) * (costs->extra[k + 1] - costs->extra[k]);
}

double costs_later_setback(const Costs *costs, double position, double stretch)
{
  const double here = costs_first_setback(costs, position);
  double most = here;
  for (int k = 0; k < POSITIONS && loss_pattern(k).first < position; k++)
    most = fmax(most, costs->extra[k]);
  return stretch * (1 - costs_kept(costs, stretch)) * (most > 0 ? here / most : 1);
}
