/* Draws a fatal set, and then only failures that bring its loss nearer. Each chain is weighted by its chance over that
 * of the draw, and shared among all the fatal sets that it takes (Karp and Luby, J. Complexity 1, 1985). */
#include "advice/odds.h"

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
} Aim;

static void list_scattered(Aim *aim, int32_t left)
{
  const FailureSampler *sampler = aim->sampler;
  for (guint k = 0; k < sampler->failures.count; k++) {
    const FailureClass *failure = &sampler->all[sampler->failures.at[k]];
    for (int32_t hits = 1; !failure->nodes && hits <= MIN(left, failure->size); hits++)
      *LIST_ADD(aim->scattered[left]) = (Option){
          failure, hits, failure->rate / sampler->rate * hypergeometric(aim->lost.job, left, failure->size, hits)};
  }
}

static void list_options(Aim *aim)
{
  const FailureSampler *sampler = aim->sampler;
  aim->options.count = 0;
  for (const int32_t *node = aim->left.nodes; node < aim->left.nodes + aim->left.count; node++) {
    for (guint k = 0; k < aim->touching[*node].count; k++) {
      const int32_t index = aim->touching[*node].at[k];
      if (aim->hits[index]++ == 0)
        *LIST_ADD(aim->options) = (Option){&sampler->all[index], 0, sampler->all[index].rate / sampler->rate};
    }
  }
  for (guint k = 0; k < aim->options.count; k++) {
    int32_t *hits = &aim->hits[aim->options.at[k].failure - sampler->all];
    aim->options.at[k].hits = *hits;
    *hits = 0;
  }
  const Options *scattered = &aim->scattered[aim->left.count];
  for (guint k = 0; k < scattered->count; k++)
    *LIST_ADD(aim->options) = scattered->at[k];
}

/* Large failures are rare, but make for short chains, which weigh most. So each number of hits is drawn equally often.
 */
static const Option *choose(Aim *aim, double draw, double *weight)
{
  double share[LARGEST_SET + 1] = {0};
  int32_t kinds[LARGEST_SET], count = 0;
  for (guint k = 0; k < aim->options.count; k++)
    share[aim->options.at[k].hits] += aim->options.at[k].share;
  for (int32_t hits = 1; hits <= aim->left.count; hits++)
    if (share[hits] > 0)
      kinds[count++] = hits;
  if (count == 0)
    return NULL;
  const int32_t hits = kinds[(int32_t)(draw * count)];
  *weight *= share[hits] * count;
  double point = g_rand_double(aim->generator) * share[hits];
  const Option *chosen = NULL;
  for (guint k = 0; k < aim->options.count && point >= 0; k++) {
    if (aim->options.at[k].hits == hits && aim->options.at[k].share > 0) {
      chosen = &aim->options.at[k];
      point -= chosen->share;
    }
  }
  return chosen;
}

static void strike(Aim *aim, const Option *option)
{
  if (option->failure->nodes) {
    failure_add_nodes(&aim->lost, option->failure, aim->generator);
    return;
  }
  node_set_scatter(&aim->lost, option->failure->size - option->hits, &aim->left, aim->generator);
  for (const int32_t goal = aim->lost.count + option->hits; aim->lost.count < goal;)
    node_set_add(&aim->lost, aim->left.nodes[g_rand_int_range(aim->generator, 0, aim->left.count)]);
}

/* A chain that ends early, at another set, is counted when that one is drawn. */
static void draw_chain(Aim *aim, const FatalSet *set, double first_draw, double weight, double *chains)
{
  node_set_empty(&aim->lost);
  for (int length = 0;; length++) {
    node_set_empty(&aim->left);
    for (int32_t k = 0; k < set->size; k++)
      if (!aim->lost.has[set->nodes[k]])
        node_set_add(&aim->left, set->nodes[k]);
    const int32_t taken = fatal_sets_count(aim->sets, &aim->lost, aim->left.count > 0 ? 1 : INT32_MAX);
    if (aim->left.count == 0)
      chains[length] += weight / taken;
    if (taken > 0)
      return;
    list_options(aim);
    const Option *option = choose(aim, length == 0 ? first_draw : g_rand_double(aim->generator), &weight);
    if (!option)
      return;
    strike(aim, option);
  }
}

/* The smallest sets get half of the draws, the next ones a quarter, and so on. */
static void draw_chains(Aim *aim, double *chains)
{
  for (guint k = 0; k < aim->sets->sets.count; k++)
    if (aim->sets->sets.at[k].size <= LARGEST_SET)
      *LIST_ADD(aim->by_size[aim->sets->sets.at[k].size]) = (int32_t)k;
  for (int32_t size = 1, draws = DRAWS; size <= MIN(LARGEST_SET, aim->lost.job) && draws > 1; size++) {
    const Indices sets = aim->by_size[size];
    list_scattered(aim, size);
    draws /= sets.count > 0 ? 2 : 1;
    for (int32_t k = 0; sets.count > 0 && k < draws; k++)
      draw_chain(aim, &aim->sets->sets.at[sets.at[g_rand_int_range(aim->generator, 0, (int32_t)sets.count)]],
                 (k + 0.5) / draws, (double)sets.count / draws, chains);
  }
}

Odds odds_find(const FatalSets *sets, const FailureClasses *classes, const FailureSampler *sampler, int32_t job,
               uint32_t seed)
{
  Odds odds = {.fatal = g_new0(bool, classes->failures.count)};
  Aim aim = {sets,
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
    node_set_empty(&aim.lost);
    failure_add_nodes(&aim.lost, failure, NULL);
    odds.fatal[index] = fatal_sets_count(sets, &aim.lost, 1) > 0;
    fatal_rate += odds.fatal[index] ? failure->rate : 0;
    for (int32_t n = 0; !odds.fatal[index] && n < failure->size; n++)
      *LIST_ADD(aim.touching[failure->nodes[n]]) = index;
  }
  odds.certain = fatal_rate > 0 ? fatal_rate / sampler->rate : 0;
  draw_chains(&aim, odds.chains);

  for (int32_t node = 0; node < job; node++)
    g_free(aim.touching[node].at);
  for (int size = 0; size <= LARGEST_SET; size++) {
    g_free(aim.scattered[size].at);
    g_free(aim.by_size[size].at);
  }
  g_free(aim.touching);
  g_free(aim.hits);
  g_free(aim.options.at);
  node_set_clear(&aim.lost);
  node_set_clear(&aim.left);
  g_rand_free(aim.generator);
  return odds;
}

double odds_of_chains(const Odds *odds, double overlap)
{
  double chance = 0;
  for (int length = LONGEST_CHAIN; length > 0; length--)
    chance = chance * overlap + odds->chains[length];
  return fmax(chance, 1e-300);
}
