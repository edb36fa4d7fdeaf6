#include "fit/free_keys.h"

#include "calibration/record_fitted_keys.h"
#include "platform/read_noise.h"

#include <math.h>

const TermKey term_keys[TERMS] = {
    [TERM_WORK] = {"work-factor", UNIT_NONE, "the code's bytes for a row, against libesr's"},
    [TERM_MEMORY] = {"memory-bandwidth", UNIT_BANDWIDTH, "what the code gets, if it moves libesr's bytes for a row"},
    [TERM_CORE] = {"core-bandwidth", UNIT_BANDWIDTH, "what one rank gets on a node that is not full"},
    [TERM_CACHE_SIZE] = {"cache-size", UNIT_BYTES, "where a node's share of the job begins to fit its caches"},
    [TERM_CACHE_BANDWIDTH] = {"cache-bandwidth", UNIT_BANDWIDTH, "a rank's pace once it does"},
    [TERM_STEEPNESS] = {"cache-steepness", UNIT_NONE, "how suddenly that happens"},
    [TERM_ROUND] = {"reduction-overhead", UNIT_TIME, "all that a round of a reduction costs beyond its message"},
    [TERM_MESSAGE] = {"exchange-overhead", UNIT_TIME, "all that a message of the code costs beyond a benchmark's"},
    [TERM_NOISE] = {"noise-length", UNIT_TIME, "what holds up one rank at a time"}};

const double fitted_noise_rate = 500;

/* A lognormal distribution, in the unit that usual_unit() gives, and cut off at a value that its key cannot pass. */
static const struct {
  double median, spread, least, most;
} priors[TERMS] = {[TERM_WORK] = {1, 1.5, 1e-3, 1e3},
                   [TERM_MEMORY] = {1e11, 2, 1e6, 1e15},
                   [TERM_CORE] = {0.125, 1, 1e3, 1e18},
                   [TERM_CACHE_SIZE] = {1.2e-3, 0.7, 1, 1e15},
                   [TERM_CACHE_BANDWIDTH] = {5, 0.6, 1e3, 1e18},
                   [TERM_STEEPNESS] = {2, 0.25, 0.5, 6},
                   [TERM_ROUND] = {4, 1, 1e-10, 1},
                   [TERM_MESSAGE] = {2, 1, 1e-10, 1},
                   [TERM_NOISE] = {1.5e-5, 1.5, 1e-8, 1e-3}};

static double usual_unit(const FreeKeys *keys, Term term, double memory_bandwidth)
{
  if (term == TERM_CORE || term == TERM_CACHE_SIZE)
    return memory_bandwidth;
  if (term == TERM_CACHE_BANDWIDTH)
    return memory_bandwidth / keys->most_ranks_per_node;
  return term == TERM_ROUND || term == TERM_MESSAGE ? keys->ping_pong : 1;
}

static bool add_if_free(FreeKeys *keys, const Result *result, Term term)
{
  const bool is_free = key_is_free(result, term_keys[term].key);
  if (is_free)
    keys->term[keys->count++] = term;
  return is_free;
}

/* Of two keys that the solves cannot tell apart, only the first that is free is fitted. */
FreeKeys free_keys_find(const Result *result, const GPtrArray *jobs)
{
  const Scenario *scenario = ((const JobAtSize *)jobs->pdata[0])->scenario;
  const Platform *platform = scenario->platform;
  const NodeModel node = platform->node;
  const Messaging *messaging = &platform->messaging;
  FreeKeys keys = {
      .given = {{platform->work_factor, node.memory_bandwidth, node.core_bandwidth, node.cache_bytes,
                 node.cache_bandwidth, node.cache_steepness, messaging->round_overhead, platform->exchange_overhead}},
      .has_speed = !key_is_free(result, "speed"),
      .ping_pong = fmax(2 * setting_numbers(scenario->config, "platform", "latency").at[0] + messaging->overhead +
                            messaging->gap + curve_at(messaging->between, sizeof(double)),
                        1e-7)};
  bool varies = false;
  for (guint k = 0; k < jobs->len; k++) {
    const int32_t ranks_per_node = ((const JobAtSize *)jobs->pdata[k])->run.ranks_per_node;
    keys.most_ranks_per_node = fmax(keys.most_ranks_per_node, ranks_per_node);
    varies |= ranks_per_node != scenario->ranks_per_node;
  }
  if (!add_if_free(&keys, result, TERM_MEMORY))
    add_if_free(&keys, result, TERM_WORK);
  if (varies)
    add_if_free(&keys, result, TERM_CORE);
  if ((add_if_free(&keys, result, TERM_CACHE_SIZE) || node.cache_bytes > 0) &&
      add_if_free(&keys, result, TERM_CACHE_BANDWIDTH))
    add_if_free(&keys, result, TERM_STEEPNESS);
  if (!add_if_free(&keys, result, TERM_ROUND))
    add_if_free(&keys, result, TERM_MESSAGE);
  return keys;
}

FreeKeys free_keys_with_noise(FreeKeys keys, const Result *result)
{
  if (key_is_free(result, "noise") && key_is_free(result, "noise-rate"))
    add_if_free(&keys, result, TERM_NOISE);
  return keys;
}

Terms free_keys_terms(const FreeKeys *keys, Parameters parameters)
{
  Terms terms = keys->given;
  for (int k = 0; k < keys->count; k++) {
    const Term term = keys->term[k];
    const double value = priors[term].median * usual_unit(keys, term, terms.of[TERM_MEMORY]) *
                         exp(priors[term].spread * parameters.at[k]);
    terms.of[term] = CLAMP(value, priors[term].least, priors[term].most);
  }
  return terms;
}

double free_keys_speed(const FreeKeys *keys, const JobAtSize *job, Terms terms)
{
  static const double flops_for_a_byte = 2;
  return keys->has_speed ? job->scenario->platform->node.speed : flops_for_a_byte * terms.of[TERM_MEMORY];
}

static NodeModel node_of(const FreeKeys *keys, const JobAtSize *job, Terms terms)
{
  NodeModel node = job->scenario->platform->node;
  node.speed = free_keys_speed(keys, job, terms);
  node.memory_bandwidth = terms.of[TERM_MEMORY];
  node.core_bandwidth = terms.of[TERM_CORE];
  node.cache_bytes = terms.of[TERM_CACHE_SIZE];
  node.cache_bandwidth = terms.of[TERM_CACHE_BANDWIDTH];
  node.cache_steepness = terms.of[TERM_STEEPNESS];
  return node;
}

/* Of so many Poisson counts with that mean. */
static double expected_maximum(double mean, double count)
{
  static const double large = 30;
  if (mean > large)
    return mean + sqrt(2 * mean * log(count));
  double maximum = 0, term = exp(-mean), below = term;
  for (int k = 1; k < 4 * large && count * (1 - below) > 1e-3; k++) {
    maximum += 1 - pow(below, count);
    below += term *= mean / k;
  }
  return maximum;
}

/* Each reduction waits for the rank that was interrupted most often since the last. */
double free_keys_estimate(const FreeKeys *keys, const JobAtSize *job, Terms terms)
{
  const NodeModel node = node_of(keys, job, terms);
  const Workload *load = &job->load;
  const double factor = terms.of[TERM_WORK], length = terms.of[TERM_NOISE];
  double time = node_time_of_all(&node, work_times(factor, load->work), factor * load->held, job->run.ranks_per_node) +
                load->rounds * terms.of[TERM_ROUND] + load->messages * terms.of[TERM_MESSAGE];
  if (length > 0)
    time += load->reductions * length *
            expected_maximum(fitted_noise_rate / (1 - fitted_noise_rate * length) * time / load->reductions,
                             job->run.ranks);
  /* A rest below 0 is overlap, which cannot hide more than the lesser half. */
  return fmax(time + job->rest, time / 2);
}

double free_keys_simulate(const FreeKeys *keys, JobAtSize *job, Terms terms)
{
  Platform *platform = job->scenario->platform;
  platform->node = node_of(keys, job, terms);
  platform->work_factor = terms.of[TERM_WORK];
  platform->messaging.round_overhead = terms.of[TERM_ROUND];
  platform->exchange_overhead = terms.of[TERM_MESSAGE];
  g_autoptr(NoiseTrace) fitted =
      terms.of[TERM_NOISE] > 0 ? noise_trace_of_process(fitted_noise_rate, &(NoiseLength){terms.of[TERM_NOISE], 1}, 1)
                               : NULL;
  NoiseTrace *own = platform->noise;
  platform->noise = fitted ? fitted : own;
  const double time = job_at_size_simulate(job);
  platform->noise = own;
  job->rest = 0;
  job->rest = time - free_keys_estimate(keys, job, terms);
  return time;
}
