/* Failures of class j come at the rate lambda_j, and each keeps n_j nodes down for the repair time d_j. By the time
 * t, a_j = lambda_j min(d_j, t) of them are in effect on average. So the number N of nodes that are down is a
 * compound Poisson sum, whose distribution follows from Panjer's recursion (ASTIN Bulletin 12, 1981):
 *
 *     P(N = k) = sum_j n_j a_j P(N = k - n_j) / k.
 *
 * With S spares, the job runs out if N > S when the first repairs come, or if a later failure takes N past S. Those
 * are expected c = sum_j lambda_j (t - min(d_j, t)) P(S - n_j < N <= S) times, so
 *
 *     P(out of spares) = 1 - P(N <= S) exp(-c).
 *
 * Where that is not rare, a SparePool counts the spares through each attempt instead. */
#include "advice/spare_exhaustion.h"

#include "failures/weibull.h"

#include <math.h>

SpareModel spare_model_of(const Scenario *scenario, const FailureSampler *working, const FailureSampler *idle,
                          double scale)
{
  return (SpareModel){scenario, working, idle, scale,
                      scenario_goes_on_with_survivors(scenario) ? scenario->nodes - 1 : scenario_spares(scenario)};
}

static double repair_time(const SpareModel *spare_model, Failing kind)
{
  return scenario_goes_on_with_survivors(spare_model->scenario) ? INFINITY : spare_model->scenario->random.repair[kind];
}

static bool loses_spares(const SpareModel *spare_model)
{
  return !scenario_goes_on_with_survivors(spare_model->scenario) && spare_model->spares > 0;
}

/* The failures that take so many nodes out of use: how many are in effect at a time, and how many more come after the
 * first repairs. */
typedef struct {
  int32_t nodes;
  double present, later;
} Jump;

typedef struct {
  LIST(Jump) jumps;
  double mean, variance; /* of the nodes that are down */
  int32_t largest, length;
  double *chance; /* that exactly so many are */
} Downtime;

static void add_jumps(Downtime *down, const SpareModel *spare_model, const FailureSampler *sampler, double idle_share,
                      double time)
{
  for (guint k = 0; k < sampler->failures.count; k++) {
    const FailureClass *failure = &sampler->all[sampler->failures.at[k]];
    const int32_t nodes = (failure->needs_spares ? failure->size : 0) + (idle_share > 0 ? failure->spares : 0);
    const double rate = failure->rate * spare_model->scale * (failure->size > 0 ? 1 : idle_share);
    const double stay = fmin(repair_time(spare_model, failure->kind), time);
    if (nodes == 0)
      continue;
    guint at = 0;
    while (at < down->jumps.count && down->jumps.at[at].nodes != nodes)
      at++;
    Jump *jump = at < down->jumps.count ? &down->jumps.at[at] : LIST_ADD(down->jumps);
    *jump = (Jump){nodes, jump->present + rate * stay, jump->later + rate * (time - stay)};
    down->mean += rate * stay * nodes;
    down->variance += rate * stay * nodes * nodes;
    down->largest = MAX(down->largest, nodes);
  }
}

/* Panjer's recursion, rescaled so that it cannot overflow. It goes well past `spares`, or until nothing is left. */
static void distribute(Downtime *down, int32_t spares)
{
  const int32_t room = spares + (int32_t)(down->mean + 12 * sqrt(down->variance)) + 12 * down->largest + 1;
  double *chance = down->chance = g_new0(double, (size_t)room), sum = chance[0] = 1;
  int32_t n = 1;
  for (int32_t low = 0, last = 0; n < room && n <= last + down->largest; n++) {
    chance[n] = 0;
    for (const Jump *jump = down->jumps.at; jump < down->jumps.at + down->jumps.count; jump++)
      chance[n] += jump->nodes <= n ? jump->nodes * jump->present * chance[n - jump->nodes] / n : 0;
    last = chance[n] > 1e-300 * sum ? n : last;
    if ((sum += chance[n]) < 1e200)
      continue;
    for (int32_t k = low; k <= n; k++)
      chance[k] /= sum;
    while (chance[low] == 0)
      low++;
    sum = 1;
  }
  for (down->length = n; n > 0; n--)
    chance[n - 1] /= sum;
}

/* That more are down when the first repairs come, or that a later failure makes it so. */
static double chance_above(const Downtime *down, int32_t spares)
{
  double above = 0, crossings = 0;
  for (int32_t n = down->length - 1; n > spares; n--)
    above += down->chance[n];
  for (const Jump *jump = down->jumps.at; jump < down->jumps.at + down->jumps.count; jump++)
    for (int32_t n = MAX(spares - jump->nodes + 1, 0); n <= MIN(spares, down->length - 1); n++)
      crossings += jump->later * down->chance[n];
  return fmin(above - (1 - above) * expm1(-crossings), 1);
}

static bool is_hopeless(const Downtime *down)
{
  return down->mean > MAX_PLATFORM_NODES;
}

/* On the way to running out, half of the spares are there to fail, on average. */
double spares_shortage(const SpareModel *spare_model, double time)
{
  Downtime down = {0};
  add_jumps(&down, spare_model, spare_model->working, loses_spares(spare_model) ? 0.5 : 0, time);
  double chance = down.jumps.count > 0;
  if (loses_spares(spare_model))
    add_jumps(&down, spare_model, spare_model->idle, 0.5, time);
  if (chance > 0 && !is_hopeless(&down)) {
    distribute(&down, spare_model->spares);
    chance = fmax(chance_above(&down, spare_model->spares), 1e-300);
  }
  g_free(down.jumps.at);
  g_free(down.chance);
  return chance;
}

/* Spares are taken to be down as often as working nodes are. */
double spares_needed(const SpareModel *spare_model, double time)
{
  Downtime down = {0};
  if (!scenario_goes_on_with_survivors(spare_model->scenario))
    add_jumps(&down, spare_model, spare_model->working, 0, time);
  double needed = down.mean;
  if (down.jumps.count > 0 && !is_hopeless(&down)) {
    distribute(&down, 0);
    int32_t spares = (int32_t)down.mean;
    while (spares < down.length && chance_above(&down, spares) > 0.01)
      spares++;
    needed = spares;
  }
  g_free(down.jumps.at);
  g_free(down.chance);
  return round(needed * (1 + fmin(down.mean / spare_model->scenario->nodes, 1) / 2));
}

void spare_pool_fill(SparePool *pool, double now)
{
  pool->left = pool->spare_model->spares;
  pool->now = now;
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    pool->repairs[kind].count = pool->repaired[kind] = 0;
}

void spare_pool_clear(SparePool *pool)
{
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    g_free(pool->repairs[kind].at);
}

static void pass(SparePool *pool, double time)
{
  pool->now = time;
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    for (guint *next = &pool->repaired[kind];
         *next < pool->repairs[kind].count && pool->repairs[kind].at[*next].time <= time; ++*next)
      pool->left += pool->repairs[kind].at[*next].nodes;
}

static void take(SparePool *pool, Failing kind, int32_t nodes)
{
  pool->left -= nodes;
  if (nodes > 0 && isfinite(repair_time(pool->spare_model, kind)))
    *LIST_ADD(pool->repairs[kind]) = (Repair){pool->now + repair_time(pool->spare_model, kind), nodes};
}

/* Only those that are still idle and up can go. */
static void take_idle(SparePool *pool, Failing kind, int32_t nodes, GRand *generator)
{
  if (nodes > 0 && loses_spares(pool->spare_model))
    take(pool, kind,
         MIN((int32_t)((double)nodes * pool->left / pool->spare_model->spares + g_rand_double(generator)), pool->left));
}

bool spare_pool_take(SparePool *pool, const RecoverySample *recovery, double time, GRand *generator)
{
  const FailureSampler *idle = pool->spare_model->idle;
  while (idle->rate > 0 && loses_spares(pool->spare_model)) {
    const double next = pool->now + draw_exponential(generator) / (idle->rate * pool->spare_model->scale);
    if (next >= time)
      break;
    const FailureClass *failure = &idle->all[failure_sampler_draw(idle, generator)];
    pass(pool, next);
    take_idle(pool, failure->kind, failure->spares, generator);
  }
  pass(pool, time);
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    take_idle(pool, kind, recovery->idle[kind], generator);
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    take(pool, kind, recovery->replaced[kind]);
  return pool->left >= 0;
}
