/* Draws a fatal set, and then only failures that bring its loss nearer. Each chain is weighted by its chance over that
 * of the draw, and shared among all the fatal sets that it takes (Karp and Luby, J. Complexity 1, 1985). */
#include "reliability/loss_probability.h"

#include <math.h>

enum { DRAWS = 6000, LARGEST_SET = LONGEST_CHAIN };

/* A failure that takes `hits` of the nodes that are left. */
typedef struct {
  const FailureClass *failure;
  int32_t hits;
  double share;
} Option;

typedef LIST(Option) Options;

typedef struct {
  const FatalSets *sets;
  const FailureSampler *sampler;
  Indices *touching;                  /* for each node, the failures with known nodes that take it and are survived */
  int32_t *hits;                      /* for each failure; 0 between uses */
  Options scattered[LARGEST_SET + 1]; /* by the number of nodes that are left */
  Indices by_size[LARGEST_SET + 1];   /* the sets */
  Options options;
  NodeSet lost, left;
  GRand *generator;
} ChainSampler;

static void list_scattered(ChainSampler *chain, int32_t left)
{
  const FailureSampler *sampler = chain->sampler;
  for (guint k = 0; k < sampler->failures.count; k++) {
    const FailureClass *failure = &sampler->all[sampler->failures.at[k]];
    for (int32_t hits = 1; !failure->nodes && hits <= MIN(left, failure->size); hits++)
      *LIST_ADD(chain->scattered[left]) = (Option){
          failure, hits, failure->rate / sampler->rate * hypergeometric(chain->lost.job, left, failure->size, hits)};
  }
}

static void list_options(ChainSampler *chain)
{
  const FailureSampler *sampler = chain->sampler;
  chain->options.count = 0;
  for (const int32_t *node = chain->left.nodes; node < chain->left.nodes + chain->left.count; node++) {
    for (guint k = 0; k < chain->touching[*node].count; k++) {
      const int32_t index = chain->touching[*node].at[k];
      if (chain->hits[index]++ == 0)
        *LIST_ADD(chain->options) = (Option){&sampler->all[index], 0, sampler->all[index].rate / sampler->rate};
    }
  }
  for (guint k = 0; k < chain->options.count; k++) {
    int32_t *hits = &chain->hits[chain->options.at[k].failure - sampler->all];
    chain->options.at[k].hits = *hits;
    *hits = 0;
  }
  const Options *scattered = &chain->scattered[chain->left.count];
  for (guint k = 0; k < scattered->count; k++)
    *LIST_ADD(chain->options) = scattered->at[k];
}

/* Large failures are rare, but make for short chains, which weigh most. So each number of hits is drawn equally often.
 */
static const Option *choose(ChainSampler *chain, double draw, double *weight)
{
  double share[LARGEST_SET + 1] = {0};
  int32_t kinds[LARGEST_SET], count = 0;
  for (guint k = 0; k < chain->options.count; k++)
    share[chain->options.at[k].hits] += chain->options.at[k].share;
  for (int32_t hits = 1; hits <= chain->left.count; hits++)
    if (share[hits] > 0)
      kinds[count++] = hits;
  if (count == 0)
    return NULL;
  const int32_t hits = kinds[(int32_t)(draw * count)];
  *weight *= share[hits] * count;
  double point = g_rand_double(chain->generator) * share[hits];
  const Option *chosen = NULL;
  for (guint k = 0; k < chain->options.count && point >= 0; k++) {
    if (chain->options.at[k].hits == hits && chain->options.at[k].share > 0) {
      chosen = &chain->options.at[k];
      point -= chosen->share;
    }
  }
  return chosen;
}

static void add_failure(ChainSampler *chain, const Option *option)
{
  if (option->failure->nodes) {
    failure_add_nodes(&chain->lost, option->failure, chain->generator);
    return;
  }
  node_set_scatter(&chain->lost, option->failure->size - option->hits, &chain->left, chain->generator);
  for (const int32_t goal = chain->lost.count + option->hits; chain->lost.count < goal;)
    node_set_add(&chain->lost, chain->left.nodes[g_rand_int_range(chain->generator, 0, chain->left.count)]);
}

/* A chain that ends early, at another set, is counted when that one is drawn. */
static void draw_chain(ChainSampler *chain, const FatalSet *set, double first_draw, double weight, double *chains)
{
  node_set_empty(&chain->lost);
  for (int length = 0;; length++) {
    node_set_empty(&chain->left);
    for (int32_t k = 0; k < set->size; k++)
      if (!chain->lost.has[set->nodes[k]])
        node_set_add(&chain->left, set->nodes[k]);
    const int32_t taken = fatal_sets_count(chain->sets, &chain->lost, chain->left.count > 0 ? 1 : INT32_MAX);
    if (chain->left.count == 0)
      chains[length] += weight / taken;
    if (taken > 0)
      return;
    list_options(chain);
    const Option *option = choose(chain, length == 0 ? first_draw : g_rand_double(chain->generator), &weight);
    if (!option)
      return;
    add_failure(chain, option);
  }
}

/* The smallest sets get half of the draws, the next ones a quarter, and so on. */
static void draw_chains(ChainSampler *chain, double *chains)
{
  for (guint k = 0; k < chain->sets->sets.count; k++)
    if (chain->sets->sets.at[k].size <= LARGEST_SET)
      *LIST_ADD(chain->by_size[chain->sets->sets.at[k].size]) = (int32_t)k;
  for (int32_t size = 1, draws = DRAWS; size <= MIN(LARGEST_SET, chain->lost.job) && draws > 1; size++) {
    const Indices sets = chain->by_size[size];
    list_scattered(chain, size);
    draws /= sets.count > 0 ? 2 : 1;
    for (int32_t k = 0; sets.count > 0 && k < draws; k++)
      draw_chain(chain, &chain->sets->sets.at[sets.at[g_rand_int_range(chain->generator, 0, (int32_t)sets.count)]],
                 (k + 0.5) / draws, (double)sets.count / draws, chains);
  }
}

LossProbability loss_probability_find(const FatalSets *sets, const FailureClasses *classes,
                                      const FailureSampler *sampler, int32_t job, uint32_t seed)
{
  LossProbability loss_probability = {.fatal = g_new0(bool, classes->failures.count)};
  ChainSampler chain = {sets,
                        sampler,
                        g_new0(Indices, (size_t)job),
                        g_new0(int32_t, classes->failures.count),
                        .lost = node_set_make(job),
                        .left = node_set_make(job),
                        .generator = g_rand_new_with_seed_array(&seed, 1)};
  double fatal_rate = 0;
  for (guint k = 0; k < sampler->failures.count; k++) {
    const int32_t index = sampler->failures.at[k];
    const FailureClass *failure = &sampler->all[index];
    if (!failure->nodes)
      continue;
    node_set_empty(&chain.lost);
    failure_add_nodes(&chain.lost, failure, NULL);
    loss_probability.fatal[index] = fatal_sets_count(sets, &chain.lost, 1) > 0;
    fatal_rate += loss_probability.fatal[index] ? failure->rate : 0;
    for (int32_t n = 0; !loss_probability.fatal[index] && n < failure->size; n++)
      *LIST_ADD(chain.touching[failure->nodes[n]]) = index;
  }
  loss_probability.certain = fatal_rate > 0 ? fatal_rate / sampler->rate : 0;
  draw_chains(&chain, loss_probability.chains);

  for (int32_t node = 0; node < job; node++)
    g_free(chain.touching[node].at);
  for (int size = 0; size <= LARGEST_SET; size++) {
    g_free(chain.scattered[size].at);
    g_free(chain.by_size[size].at);
  }
  g_free(chain.touching);
  g_free(chain.hits);
  g_free(chain.options.at);
  node_set_clear(&chain.lost);
  node_set_clear(&chain.left);
  g_rand_free(chain.generator);
  return loss_probability;
}

double loss_probability_of_chains(const LossProbability *loss_probability, double overlap)
{
  double chance = 0;
  for (int length = LONGEST_CHAIN; length > 0; length--)
    chance = chance * overlap + loss_probability->chains[length];
  return fmax(chance, 1e-300);
}
