#include "run/reference_and_protected_solves.h"

#include "base/progress_bar.h"
#include "base/thread_pool.h"
#include "direct/engine.h"
#include "resilience/strategy.h"
#include "run/engine_choice.h"

#include <malloc.h>
#include <math.h>

void solves_free(Solves *solves)
{
  g_ptr_array_unref(solves->timelines);
  g_ptr_array_unref(solves->solutions);
  g_clear_pointer(&solves->recording, recording_free);
  g_free(solves);
}

/* One of the three. */
typedef struct {
  const char *label;
  bool plain, disturbed;
  FILE *trace;
  double weight; /* how long it takes to simulate, against the plain one */
  Timeline *timeline;
} Variant;

/* Solves that are timed one after another. */
typedef struct {
  Solves *solves;
  Problem *problem;
  Network *network;
  Recording *recording; /* NULL in full mode */
  Variant *first, *end;
  double arithmetic; /* the seconds that the solve with failures will compute */
} Series;

/* A failure at some progress counts the iterations of the solve before. */
static Injector *injector_for(const Series *series, const Variant *variant)
{
  const GPtrArray *solutions = series->solves->solutions;
  const Solution *before = series->recording ? recording_solution(series->recording)
                                             : (variant->disturbed ? solutions->pdata[solutions->len - 1] : NULL);
  return injector_create(series->network->scenario, variant->disturbed ? before->facts.result.iterations : -1);
}

static Timeline *simulate_in_full(const Series *series, const Variant *variant)
{
  Solves *solves = series->solves;
  EsrSettings settings = solves->settings;
  if (variant->plain)
    settings.strategy = &strategy_none;
  const bool balanced = series->problem->scenario->platform->routing == ROUTING_BALANCED;
  g_autoptr(Recording) foresight = balanced ? recording_open(series->problem, &settings, 0, NULL) : NULL;
  g_autoptr(LocalJob) job = local_job_create(series->problem, &settings);
  Timeline *timeline = simulate_full(series->network, injector_for(series, variant), job, foresight, variant->trace);
  g_ptr_array_add(solves->solutions, local_job_solution(job));
  return timeline;
}

static void simulate_series(const Series *series)
{
  double seconds = 0; /* of the weight 1 */
  for (Variant *variant = series->first; variant < series->end; variant++) {
    double left = 0;
    for (const Variant *later = variant; later < series->end; later++)
      left += later->weight;
    if (variant->disturbed)
      progress_expect(0, series->arithmetic + left * seconds);
    else
      progress_expect(left, series->arithmetic);
    progress_begin(variant->label);
    variant->timeline = series->recording ? simulate_fast(series->network, injector_for(series, variant),
                                                          series->recording, variant->plain, variant->trace)
                                          : simulate_in_full(series, variant);
    seconds = progress_end();
    if (variant->plain && series->network->noise) {
      series->network->noise->sampling.open = false;
      series->solves->noise = series->network->noise->sampling;
    }
  }
}

/* What the network has kept of its routes is freed at once, since the last solve may need the memory. */
static void simulate_and_forget(const Series *series)
{
  simulate_series(series);
  network_start(series->network, &engine_direct, NULL);
  malloc_trim(0);
}

static gpointer simulate_quietly(gpointer series)
{
  progress_disable();
  simulate_and_forget(series);
  return NULL;
}

/* The last solve gets a network of its own, so that another thread can time the others. The results are the same
 * whether or not there is one. Under noise, the plain solve comes first, since it decides the samples. */
static void simulate_side_by_side(Series series)
{
  const Scenario *scenario = series.network->scenario;
  if (series.network->noise) {
    Series plain = series;
    plain.end = ++series.first;
    simulate_series(&plain);
  }
  g_autoptr(Recording) again = recording_again(series.recording);
  g_autoptr(Network) network = network_create(scenario, &engine_direct, NULL);
  Series earlier = series, last = series;
  earlier.end = last.first = series.end - 1;
  earlier.recording = again;
  last.network = network;
  if (series.network->noise)
    network->noise = rank_noise_create(series.solves->noise, scenario->random.seed);
  GThread *thread = thread_start_spare("solves", simulate_quietly, &earlier);
  if (!thread)
    simulate_and_forget(&earlier);
  simulate_series(&last);
  if (thread)
    g_thread_join(thread);
  g_clear_pointer(&network->noise, rank_noise_free);
}

static void begin_sampling(Network *network)
{
  const Scenario *scenario = network->scenario;
  g_clear_pointer(&network->noise, rank_noise_free);
  if (scenario->platform->noise)
    network->noise = rank_noise_create(
        noise_sampling_begin(scenario->platform->noise, scenario->ranks, method_stride(scenario->settings.method),
                             setting_integer(scenario->config, "simulation", "noise-samples")),
        scenario->random.seed);
}

Solves *solves_run(Problem *problem, Network *network, EsrSettings settings, bool full, bool disturbed, FILE *trace,
                   GError **error)
{
  g_autoptr(Solves) solves = g_new(Solves, 1);
  *solves = (Solves){.settings = settings,
                     .timelines = g_ptr_array_new_with_free_func((GDestroyNotify)timeline_free),
                     .solutions = g_ptr_array_new_with_free_func((GDestroyNotify)solution_free)};
  /* With failures, about half of the arithmetic is done again. */
  const Scenario *scenario = problem->scenario;
  const bool protects = strategy_stores(settings.strategy);
  const double again = disturbed && !full ? 0.5 : 0,
               failing = !disturbed ? 0 : (full ? 1 : engine_expected_repeats(scenario) - 2);
  const double timing = (1 + protects + failing) * engine_expected_seconds(scenario);
  progress_expect(1 + again, timing);
  progress_begin("solving");
  const bool ready =
      full ? problem_load(problem, error)
           : (solves->recording = recording_open(problem, &settings, scenario->cache_bytes, error)) != NULL;
  const double arithmetic = again * progress_end();
  if (!ready)
    return NULL;
  progress_expect(1, arithmetic + timing);
  begin_sampling(network);
  if (network->counts_effort) {
    engine_choose_for_solves(network, solves->recording);
    begin_sampling(network);
  }
  solves->engine = network->engine->name;

  Variant variants[3] = {{"timing the plain solve", .plain = true, .weight = 1}};
  int count = 1;
  if (protects)
    variants[count++] = (Variant){"timing the copies", .weight = 1};
  if (disturbed)
    variants[count++] = (Variant){"timing the failures", .disturbed = true, .weight = failing};
  variants[count - 1].trace = trace;
  const Series series = {solves, problem, network, solves->recording, variants, variants + count, arithmetic};
  const Solution *undisturbed = full ? NULL : recording_solution(solves->recording);
  if (network->engine == &engine_direct && scenario->ranks > FEW_RANKS && count > 1 + (network->noise != NULL))
    simulate_side_by_side(series);
  else
    simulate_series(&series);
  g_clear_pointer(&network->noise, rank_noise_free);

  for (int k = 0; k < count; k++)
    g_ptr_array_add(solves->timelines, variants[k].timeline);
  solves->reference = variants[0].timeline;
  solves->undisturbed = variants[protects].timeline;
  solves->actual = variants[count - 1].timeline;
  solves->reference_solution.facts = (full ? (const Solution *)solves->solutions->pdata[0] : undisturbed)->facts;
  solves->solution = full ? solves->solutions->pdata[count - 1] : recording_solution(solves->recording);
  return g_steal_pointer(&solves);
}
