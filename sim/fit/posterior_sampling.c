/* Ter Braak's differential evolution Markov chain (2006): each chain steps along the difference of two others, which
 * follows a narrow ridge without any tuning. The same steps, taken only downhill, then find the best values. */
#include "fit/posterior_sampling.h"

#include <math.h>
#include <stdbool.h>

enum { CHAINS = 32, BURN_IN = 1200, GENERATIONS = 2400, THINNING = 20, DESCENT = 500, JUMP_EVERY = 10 };
static const double jitter = 1e-4;

typedef struct {
  int count;
  double (*misfit)(const void *data, Parameters parameters);
  const void *data;
  GRand *random;
  Parameters at[CHAINS];
  double costs[CHAINS];
} Chains;

static double normal(GRand *random)
{
  const double radius = sqrt(-2 * log1p(-g_rand_double(random)));
  return radius * cos(2 * G_PI * g_rand_double(random));
}

static double cost_of(const Chains *chains, Parameters parameters)
{
  double cost = chains->misfit(chains->data, parameters);
  for (int k = 0; k < chains->count; k++)
    cost += parameters.at[k] * parameters.at[k] / 2;
  return isnan(cost) ? INFINITY : cost;
}

/* A step of the whole difference can reach another mode. */
static void advance(Chains *chains, int generation, bool only_downhill)
{
  const double length = generation % JUMP_EVERY == 0 ? 1 : 2.38 / sqrt(2.0 * MAX(chains->count, 1));
  for (int chain = 0; chain < CHAINS; chain++) {
    const Parameters *from = &chains->at[(chain + g_rand_int_range(chains->random, 1, CHAINS)) % CHAINS];
    const Parameters *to = &chains->at[(chain + g_rand_int_range(chains->random, 1, CHAINS)) % CHAINS];
    Parameters step = chains->at[chain];
    for (int k = 0; k < chains->count; k++)
      step.at[k] += length * (to->at[k] - from->at[k]) + jitter * normal(chains->random);
    const double cost = cost_of(chains, step), allowance = only_downhill ? 0 : -log1p(-g_rand_double(chains->random));
    if (cost < chains->costs[chain] + allowance) {
      chains->at[chain] = step;
      chains->costs[chain] = cost;
    }
  }
}

Posterior posterior_sample(int count, double (*misfit)(const void *data, Parameters parameters), const void *data)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(0);
  Chains chains = {count, misfit, data, .random = random};
  for (int chain = 0; chain < CHAINS; chain++) {
    for (int k = 0; k < count; k++)
      chains.at[chain].at[k] = normal(random);
    chains.costs[chain] = cost_of(&chains, chains.at[chain]);
  }
  Posterior posterior = {.cost = INFINITY};
  for (int generation = 0; generation < GENERATIONS + DESCENT; generation++) {
    advance(&chains, generation, generation >= GENERATIONS);
    for (int chain = 0; chain < CHAINS; chain++) {
      if (generation >= BURN_IN && generation < GENERATIONS && generation % THINNING == 0)
        *LIST_ADD(posterior.draws) = chains.at[chain];
      if (chains.costs[chain] < posterior.cost) {
        posterior.cost = chains.costs[chain];
        posterior.best = chains.at[chain];
      }
    }
  }
  return posterior;
}
