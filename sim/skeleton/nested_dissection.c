#include "skeleton/nested_dissection.h"

Dissection dissection_of(Extent box, int unknowns)
{
  Dissection total = {0};
  for (int64_t count = 1;; count *= 2) {
    const double pieces = (double)count;
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
      longest = box.at[axis] > box.at[longest] ? axis : longest;
    const double separator = unknowns * box.at[0] * box.at[1] * box.at[2] / box.at[longest];
    /* The last level counts in part, so that the sums grow steadily with the box. */
    const double share = box.at[longest] > 2 ? 1 : box.at[longest] / 2;
    total.fill += share * pieces * separator * separator;
    total.flops += share * pieces * separator * separator * separator;
    if (box.at[longest] <= 2)
      return total;
    box.at[longest] /= 2;
  }
}

FactorCost dissection_scale(FactorCost cost, Extent from, Extent to)
{
  const Dissection before = dissection_of(from, 1), after = dissection_of(to, 1);
  const double fill = after.fill / before.fill;
  FactorCost scaled = {work_times(fill, cost.set_up), work_times(fill, cost.solve), fill * cost.bytes, cost.fault};
  scaled.set_up.flops = after.flops / before.flops * cost.set_up.flops;
  scaled.solve.rows = to.at[0] * to.at[1] * to.at[2] / (from.at[0] * from.at[1] * from.at[2]) * cost.solve.rows;
  return scaled;
}
