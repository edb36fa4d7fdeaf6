#include "analysis/young_daly.h"

#include "analysis/exposure.h"

#include <math.h>

double job_mtbf(const Scenario *scenario)
{
  g_autoptr(Exposure) exposure = exposure_create(scenario);
  const double leaf_mtbf = exposure->mean[FAILING_SWITCH];
  return 1 / (exposure_rate(exposure, FAILING_NODE) + (leaf_mtbf > 0 ? scenario_leaves(scenario) / leaf_mtbf : 0) +
              exposure_rate(exposure, FAILING_CABLE) + exposure_rate(exposure, FAILING_DOMAIN));
}

int32_t best_interval(double cost, double mtbf, double iteration_time)
{
  const double ratio = cost / (2 * mtbf);
  const double period = ratio < 1 ? sqrt(2 * cost * mtbf) * (1 + sqrt(ratio) / 3 + ratio / 9) - cost : mtbf;
  return (int32_t)fmax(fmin(round(period / iteration_time), 1e9), 1);
}
