#include "solve/step_recording.h"

#include "base/array.h"
#include "base/memory_limit.h"
#include "base/progress_bar.h"
#include "base/thread_pool.h"
#include "base/version.h"
#include "config/solver_settings.h"
#include "resilience/strategy.h"
#include "solve/disk_cache.h"
#include "solve/hierarchy_estimate.h"
#include "solve/iteration_estimates.h"
#include "solve/repeated_iterations.h"
#include "solve/saved_states.h"

#include <unistd.h>

static const double most_saved_bytes = 6e8;

typedef struct {
  guint visit; /* within its segment */
  const Loss *loss;
} Cut;

struct Recording {
  Problem *problem;
  EsrSettings settings;
  double cache_bytes;
  GPtrArray *segments; /* all that were used: their steps must stay valid */
  Segment *segment;
  guint visit;
  char *key;
  GArray *cuts;
  SavedStates *saved;
  /* Once the cache has run out, the arithmetic stands at the coming step. */
  LocalJob *job;
  Lockstep *lockstep;
  Repeats repeats;          /* but ranks may stay behind */
  MergedIterations *merged; /* may be NULL */
  bool needs_all_copies;    /* so that ranks may not */
  bool repartitioned;       /* since the last iteration, so that it needs other merged ranks */
  int32_t last_loss;        /* the iteration that it struck */
  bool estimates_length, is_quick;
  int lock;
};

static void use(Recording *recording, Segment *segment)
{
  g_ptr_array_add(recording->segments, segment);
  recording->segment = segment;
}

static char *first_key(const Recording *recording, GError **error)
{
  const Scenario *scenario = recording->problem->scenario;
  const EsrSettings *s = &recording->settings;
  g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
  if (recording->cache_bytes > 0 && !problem_digest(scenario->config, s, checksum, error))
    return NULL;
  g_checksum_update(checksum, (const guchar *)esrsim_arithmetic_digest, -1);
  solver_settings_digest(s, checksum);
  g_auto(EsrRoster) roster = roster_create(scenario, s);
  g_checksum_update(checksum, (const guchar *)roster.node, (gssize)sizeof(int32_t) * roster.ranks);
  g_checksum_update(checksum, (const guchar *)roster.domain, (gssize)sizeof(int32_t) * roster.ranks);
  const EsrOverlaps overlaps = roster.overlaps;
  if (overlaps.domains > 0) {
    g_checksum_update(checksum, (const guchar *)overlaps.first, (gssize)sizeof(int32_t) * (overlaps.domains + 1));
    g_checksum_update(checksum, (const guchar *)overlaps.causes,
                      (gssize)sizeof(int32_t) * overlaps.first[overlaps.domains]);
  }
  return g_strdup(g_checksum_get_string(checksum));
}

static void extend_key(Recording *recording, const Loss *loss)
{
  g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
  g_autofree char *text = g_strdup_printf("%s %u %d %d %d ", recording->key, recording->visit, loss->inside,
                                          loss->exhausted, recording->settings.rebalance);
  g_checksum_update(checksum, (const guchar *)text, -1);
  g_checksum_update(checksum, (const guchar *)loss->moves->data, (gssize)(loss->moves->len * sizeof(Move)));
  g_free(recording->key);
  recording->key = g_strdup(g_checksum_get_string(checksum));
}

static void unlock(Recording *recording)
{
  if (recording->lock >= 0)
    close(recording->lock);
  recording->lock = -1;
}

/* Uses the cached segment of the present key. On a miss, keeps others from computing it too. */
static bool load(Recording *recording)
{
  if (recording->cache_bytes == 0)
    return false;
  recording->lock = cache_lock(recording->key);
  g_autoptr(GBytes) bytes = cache_load(recording->key);
  if (!bytes)
    return false;
  unlock(recording);
  use(recording, segment_deserialize(bytes));
  return true;
}

static void store(Recording *recording)
{
  if (recording->cache_bytes > 0) {
    g_autoptr(GBytes) bytes = segment_serialize(recording->segment);
    cache_store(recording->key, bytes, recording->cache_bytes);
  }
  unlock(recording);
}

static void record(Recording *recording)
{
  recording->repeats.reached = recording->visit;
  if (segment_record(recording->segment, recording->lockstep, recording->job))
    return;
  g_clear_pointer(&recording->lockstep, lockstep_free);
  g_clear_pointer(&recording->job, local_job_free);
  if (recording->cuts->len > 0 || !scenario_is_disturbed(recording->problem->scenario))
    g_clear_pointer(&recording->merged, merged_iterations_free);
  store(recording);
}

/* Tells a skeleton's ranks what only arithmetic would show, just before they need it. */
static void estimate_lengths(Recording *recording, const Call *call, const Loss *loss)
{
  EsrSettings *settings = &recording->job->settings;
  const bool interpolates =
      settings->rebalance && call->mark.phase == ESR_PHASE_REBUILD && settings->strategy->needs_inner_solves;
  if ((call->kind == CALL_SPLIT_LOST || interpolates) && recording->settings.inner_iterations == 0)
    settings->inner_iterations = estimate_inner_iterations(recording->problem, recording->job->roster.is_lost);
  if (loss && call->mark.phase < ESR_PHASE_RELOAD && recording->estimates_length && settings_resume_from_x(settings)) {
    const int32_t extra =
        estimate_interpolation(recording->problem, (double)call->mark.iteration / settings->iterations);
    const int32_t most = MIN(settings->max_iterations, MAX_SKELETON_ITERATIONS);
    settings->iterations =
        MAX(settings->iterations,
            MIN(settings->iterations + MIN(extra, call->mark.iteration - recording->last_loss), most));
    recording->last_loss = call->mark.iteration;
  }
}

static double bytes_to_save(void)
{
  return fmin(most_saved_bytes, memory_spare() / 4);
}

static bool sums_all_copies(const EsrSettings *settings)
{
  return settings_accumulate(settings) && !strategy_rolls_back(settings->strategy);
}

void recording_show_progress(const Recording *recording, EsrMark mark)
{
  if (recording->is_quick)
    progress_tick();
  else
    progress_show_residual(mark, &recording->settings);
}

static void pass(Recording *recording, const Loss *loss)
{
  const int32_t *members = NULL;
  lockstep_members(recording->lockstep, &members);
  const Call *call = &recording->job->endpoints[members[0]].call;
  recording_show_progress(recording, call->mark);
  if (recording->problem->skeleton)
    estimate_lengths(recording, call, loss);
  if (recording->repartitioned && call->mark.phase < ESR_PHASE_RELOAD) {
    recording->merged =
        merged_iterations_create(local_job_problem(recording->job), &recording->settings, bytes_to_save(), false);
    recording->repartitioned = false;
  }
  if (recording->merged && !loss && call->mark.phase < ESR_PHASE_RELOAD)
    merged_iterations_watch(recording->merged, recording->lockstep, recording->job);
  else
    lockstep_advance(recording->lockstep, loss);
  if (!loss)
    return;
  lockstep_count_copies(recording->lockstep, loss->last);
  recording->needs_all_copies = sums_all_copies(&recording->settings) && !loss->last;
  recording->repartitioned = recording->settings.rebalance;
  if (recording->repartitioned)
    g_clear_pointer(&recording->merged, merged_iterations_free);
  if (recording->merged)
    merged_iterations_forget(recording->merged);
}

/* Goes through the undisturbed steps before the first loss, and returns at which visit it is. The copies and the stored
 * states that a recovery can use are from the last two intervals, and so are made for real. An accumulated x follows
 * from all copies. */
static guint approach(Recording *recording, guint struck)
{
  const Segment *undisturbed = recording->segments->pdata[0];
  guint visit = 0;
  if (!recording->problem->skeleton && sums_all_copies(&recording->settings))
    return 0;
  for (; recording->merged && !merged_iterations_have_begun(recording->merged) && visit < struck; visit++)
    pass(recording, NULL);
  if (recording->problem->skeleton || recording->merged) {
    repeats_catch_up(recording->lockstep, recording->job, recording->merged, undisturbed, visit, struck);
    return struck;
  }
  const Visit *visits = ELEMENTS(undisturbed->visits, Visit);
  const int64_t interval = strategy_rolls_back(recording->settings.strategy) ? recording->settings.interval : 1;
  const int32_t early = (int32_t)MAX(visits[struck].iteration - 2 * interval - 2, -1);
  if (saved_states_resume(recording->saved, recording->job, early))
    while (!saved_states_resumed(recording->saved, &visit))
      pass(recording, NULL);
  lockstep_count_copies(recording->lockstep, true);
  for (; visits[visit].iteration < early; visit++)
    pass(recording, NULL);
  lockstep_count_copies(recording->lockstep, false);
  return visit;
}

/* The states that merged ranks have kept go before the job's own ranks take their memory. */
static void settle_before_first_loss(const Recording *recording)
{
  EsrMark mark = {0};
  segment_visit(recording->segments->pdata[0], g_array_index(recording->cuts, Cut, 0).visit, &mark);
  if (!sums_all_copies(&recording->settings))
    merged_iterations_settle(recording->merged, repeats_first_sought(&recording->settings, mark.iteration));
}

/* Does the arithmetic from the start, through the losses so far, up to the coming step. */
static bool compute(Recording *recording, GError **error)
{
  if (!problem_load(recording->problem, error))
    return false;
  estimate_hierarchy(recording->problem);
  if (recording->merged && recording->cuts->len > 0)
    settle_before_first_loss(recording);
  recording->job = local_job_create(recording->problem, &recording->settings);
  recording->lockstep = lockstep_start(recording->job, thread_pool_default_size());
  if (!recording->merged)
    recording->merged =
        merged_iterations_create(recording->problem, &recording->settings, bytes_to_save(),
                                 recording->cuts->len == 0 && scenario_is_disturbed(recording->problem->scenario));
  if (recording->cuts->len == 0 && !recording->problem->skeleton) {
    lockstep_count_copies(recording->lockstep, true);
    const bool resumes = scenario_is_disturbed(recording->problem->scenario) && !sums_all_copies(&recording->settings);
    saved_states_watch(recording->saved, recording->job, resumes && !recording->merged ? bytes_to_save() : 0);
  }
  for (guint k = 0; k < recording->cuts->len; k++) {
    const Cut cut = g_array_index(recording->cuts, Cut, k);
    for (guint visit = k == 0 ? approach(recording, cut.visit) : 0; visit <= cut.visit; visit++)
      pass(recording, visit == cut.visit ? cut.loss : NULL);
  }
  for (guint visit = 0; visit < recording->visit; visit++)
    pass(recording, NULL);
  record(recording);
  return true;
}

Recording *recording_open(Problem *problem, const EsrSettings *settings, double cache_bytes, GError **error)
{
  g_autoptr(Recording) recording = g_new(Recording, 1);
  *recording = (Recording){.problem = problem,
                           .settings = *settings,
                           .cache_bytes = problem->scenario->skeleton ? 0 : cache_bytes,
                           .estimates_length = problem->scenario->skeleton && settings->iterations == 0,
                           .segments = g_ptr_array_new_with_free_func((GDestroyNotify)segment_free),
                           .cuts = g_array_new(FALSE, FALSE, sizeof(Cut)),
                           .saved = saved_states_create(),
                           .lock = -1};
  recording->key = first_key(recording, error);
  if (!recording->key ||
      (recording->estimates_length && !estimate_iterations(problem, &recording->settings.iterations, error)))
    return NULL;
  if (!load(recording)) {
    use(recording, segment_new());
    if (!compute(recording, error))
      return NULL;
  }
  while (recording->lockstep) {
    recording_advance(recording, NULL);
    saved_states_note_visit(recording->saved, recording->visit);
  }
  recording->is_quick = problem->skeleton || recording->merged;
  recording_rewind(recording);
  return g_steal_pointer(&recording);
}

void recording_free(Recording *recording)
{
  unlock(recording);
  g_ptr_array_unref(recording->segments);
  g_array_unref(recording->cuts);
  saved_states_free(recording->saved);
  g_clear_pointer(&recording->merged, merged_iterations_free);
  g_free(recording->key);
  g_free(recording);
}

Recording *recording_again(const Recording *recording)
{
  g_assert(recording->cuts->len == 0);
  Recording *again = g_new(Recording, 1);
  *again = (Recording){.segments = g_ptr_array_new(),
                       .segment = recording->segment,
                       .cuts = g_array_new(FALSE, FALSE, sizeof(Cut)),
                       .saved = saved_states_create(),
                       .lock = -1};
  return again;
}

void recording_rewind(Recording *recording)
{
  g_assert(recording->cuts->len == 0);
  recording->visit = 0;
}

const Step *recording_peek(Recording *recording, EsrMark *mark)
{
  g_autoptr(GError) error = NULL;
  if (recording->visit == recording->segment->visits->len && !recording->segment->solution &&
      !compute(recording, &error)) {
    complain("%s", error->message); /* the input was there a moment ago, and a simulation cannot be left half way */
    _exit((int)error_status(error));
  }
  return recording->visit < recording->segment->visits->len ? segment_visit(recording->segment, recording->visit, mark)
                                                            : NULL;
}

void recording_advance(Recording *recording, const Loss *loss)
{
  if (recording->lockstep && (recording->problem->skeleton || (recording->merged && !recording->needs_all_copies))) {
    if (!loss &&
        repeats_extend(&recording->repeats, recording->segment, &recording->job->settings, recording->merged)) {
      EsrMark mark = {0};
      segment_visit(recording->segment, recording->visit++, &mark);
      recording_show_progress(recording, mark);
      return;
    }
    repeats_catch_up(recording->lockstep, recording->job, recording->merged, recording->segment,
                     recording->repeats.reached, recording->visit);
  }
  if (loss) {
    recording->repeats = (Repeats){0};
    if (recording->lockstep)
      store(recording);
    g_array_append_val(recording->cuts, ((Cut){recording->visit, loss}));
    extend_key(recording, loss);
    if (recording->lockstep || !load(recording))
      use(recording, segment_new());
  }
  recording->visit = loss ? 0 : recording->visit + 1;
  if (recording->lockstep) {
    pass(recording, loss);
    record(recording);
  }
}

bool recording_is_quick(const Recording *recording)
{
  return recording->is_quick;
}

bool recording_is_computing(const Recording *recording)
{
  return recording->lockstep != NULL;
}

const Solution *recording_solution(const Recording *recording)
{
  return recording->segment->solution;
}
