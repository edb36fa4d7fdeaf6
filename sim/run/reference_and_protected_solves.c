#include "run/reference_and_protected_solves.h"

#include "base/progress_bar.h"
#include "resilience/strategy.h"
#include "run/engine_choice.h"

#include <math.h>

void solves_free(Solves *solves)
{
  g_ptr_array_unref(solves->timelines);
  g_ptr_array_unref(solves->solutions);
  g_clear_pointer(&solves->recording, recording_free);
  g_free(solves);
}

typedef struct {
  const char *label;
  bool plain;
  int32_t undisturbed_iterations; /* negative for no failures */
  FILE *trace;
} Variant;

/* `seconds` gets the time that this took, for the progress bar. */
static const Timeline *simulate(Solves *solves, Problem *problem, Network *network, Variant variant, double *seconds)
{
  Injector *injector = injector_create(problem->scenario, variant.undisturbed_iterations);
  Timeline *timeline = NULL;
  progress_begin(variant.label);
  if (solves->recording) {
    timeline = simulate_fast(network, injector, solves->recording, variant.plain, variant.trace);
    solves->solution = recording_solution(solves->recording);
  } else {
    EsrSettings settings = solves->settings;
    if (variant.plain)
      settings.strategy = &strategy_none;
    const bool balanced = problem->scenario->platform->routing == ROUTING_BALANCED;
    g_autoptr(Recording) foresight = balanced ? recording_open(problem, &settings, 0, NULL) : NULL;
    g_autoptr(LocalJob) job = local_job_create(problem, &settings);
    timeline = simulate_full(network, injector, job, foresight, variant.trace);
    g_ptr_array_add(solves->solutions, local_job_solution(job));
    solves->solution = solves->solutions->pdata[solves->solutions->len - 1];
  }
  *seconds = progress_end();
  g_ptr_array_add(solves->timelines, timeline);
  return timeline;
}

static void begin_sampling(Network *network)
{
  const Scenario *scenario = network->scenario;
  g_clear_pointer(&network->noise, rank_noise_free);
  if (scenario->platform->noise)
    network->noise =
        rank_noise_create(noise_sampling_begin(scenario->platform->noise, scenario->ranks,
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
  const bool protects = strategy_stores(settings.strategy);
  const double again = disturbed && !full ? 0.5 : 0,
               failing = !disturbed ? 0 : (full ? 1 : engine_expected_repeats(problem->scenario) - 2);
  double timing = engine_expected_seconds(problem->scenario);
  progress_expect(1 + again, (1 + protects + failing) * timing);
  progress_begin("solving");
  const bool ready =
      full ? problem_load(problem, error)
           : (solves->recording = recording_open(problem, &settings, problem->scenario->cache_bytes, error)) != NULL;
  const double arithmetic = again * progress_end();
  if (!ready)
    return NULL;
  progress_expect(1, arithmetic + (1 + protects + failing) * timing);
  begin_sampling(network);
  if (network->counts_effort) {
    engine_choose_for_solves(network, solves->recording);
    begin_sampling(network);
  }
  solves->engine = network->engine->name;
  progress_expect(1 + protects + failing, arithmetic);
  solves->actual = solves->undisturbed = solves->reference =
      simulate(solves, problem, network,
               (Variant){"timing the plain solve", true, -1, protects || disturbed ? NULL : trace}, &timing);
  solves->reference_solution.facts = solves->solution->facts;
  if (network->noise) {
    network->noise->sampling.open = false;
    solves->noise = network->noise->sampling;
  }
  if (protects) {
    g_free(g_array_steal(solves->reference->traffic, NULL)); /* a report shows that with the copies */
    progress_expect(1 + failing, arithmetic);
    solves->actual = solves->undisturbed = simulate(
        solves, problem, network, (Variant){"timing the copies", false, -1, disturbed ? NULL : trace}, &timing);
  }
  if (disturbed) {
    progress_expect(0, arithmetic + failing * timing);
    solves->actual =
        simulate(solves, problem, network,
                 (Variant){"timing the failures", false, solves->solution->facts.result.iterations, trace}, &timing);
  }
  g_clear_pointer(&network->noise, rank_noise_free);
  return g_steal_pointer(&solves);
}
