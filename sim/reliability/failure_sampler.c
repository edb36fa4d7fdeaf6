#include "reliability/failure_sampler.h"

FailureSampler failure_sampler_make(const FailureClasses *classes, bool working)
{
  FailureSampler sampler = {.all = classes->failures.at, .until = g_new(double, classes->failures.count)};
  for (guint k = 0; k < classes->failures.count; k++) {
    const FailureClass *failure = &sampler.all[k];
    if (working ? failure->size > 0 : failure->size == 0 && failure->spares > 0) {
      sampler.until[sampler.failures.count] = sampler.rate += failure->rate;
      *LIST_ADD(sampler.failures) = (int32_t)k;
    }
  }
  return sampler;
}

void failure_sampler_clear(FailureSampler *sampler)
{
  g_free(sampler->failures.at);
  g_free(sampler->until);
}

int32_t failure_sampler_draw(const FailureSampler *sampler, GRand *generator)
{
  const double point = g_rand_double(generator) * sampler->rate;
  guint low = 0, high = sampler->failures.count - 1;
  while (low < high) {
    const guint middle = (low + high) / 2;
    if (sampler->until[middle] > point)
      high = middle;
    else
      low = middle + 1;
  }
  return sampler->failures.at[low];
}

void failure_add_nodes(NodeSet *set, const FailureClass *failure, GRand *generator)
{
  if (!failure->nodes)
    node_set_scatter(set, failure->size, NULL, generator);
  for (int32_t k = 0; failure->nodes && k < failure->size; k++)
    node_set_add(set, failure->nodes[k]);
}
