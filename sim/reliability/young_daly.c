#include "reliability/young_daly.h"

#include "reliability/failure_classes.h"

#include <math.h>

double job_mtbf(const Scenario *scenario)
{
  g_autoptr(FailureClasses) classes = failure_classes_create(scenario);
  const double leaf_mtbf = classes->mean[FAILING_SWITCH];
  return 1 /
         (failure_classes_rate(classes, FAILING_NODE) + (leaf_mtbf > 0 ? scenario_leaves(scenario) / leaf_mtbf : 0) +
          failure_classes_rate(classes, FAILING_CABLE) + failure_classes_rate(classes, FAILING_DOMAIN));
}

double best_period(double cost, double mtbf)
{
  const double ratio = cost / (2 * mtbf);
  return ratio < 1 ? sqrt(2 * cost * mtbf) * (1 + sqrt(ratio) / 3 + ratio / 9) - cost : mtbf;
}

int32_t best_interval(double cost, double mtbf, double iteration_time)
{
  return (int32_t)fmax(fmin(round(best_period(cost, mtbf) / iteration_time), 1e9), 1);
}
