#include "solve/recording.h"

#include "base/progress.h"
#include "base/thread_pool.h"
#include "base/version.h"
#include "failures/injector.h"
#include "methods/solver.h"
#include "resilience/placement.h"
#include "resilience/strategy.h"
#include "solve/cache.h"

#include <unistd.h>

typedef struct {
  guint visit; /* within its segment */
  const Strike *strike;
} Loss;

struct History {
  Problem *problem;
  EsrSettings settings;
  double cache_bytes;
  GPtrArray *segments; /* all that were used: their steps must stay valid */
  Segment *segment;
  guint visit;
  char *key;
  GArray *losses;
  /* Once the cache has run out, the arithmetic stands at the coming step. */
  Stage *stage;
  Lockstep *lockstep;
  int lock;
};

static void use(History *history, Segment *segment)
{
  g_ptr_array_add(history->segments, segment);
  history->segment = segment;
}

static char *first_key(const History *history, GError **error)
{
  const Scenario *scenario = history->problem->scenario;
  const EsrSettings *s = &history->settings;
  g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
  if (history->cache_bytes > 0 && !problem_digest(scenario->config, checksum, error))
    return NULL;
  g_autofree char *text = g_strdup_printf(
      "%s %s %s %s %s %a %d %a %d %d %d %a %d", esrsim_source_digest, s->method->name, s->preconditioner->name,
      s->strategy->name, s->placement->name, s->tolerance, s->max_iterations, s->omega, s->copies, s->interval,
      s->checkpoint_to_storage, s->inner_tolerance, s->inner_incomplete);
  g_auto(EsrRoster) roster = roster_create(scenario, s);
  g_checksum_update(checksum, (const guchar *)text, -1);
  g_checksum_update(checksum, (const guchar *)roster.node, (gssize)sizeof(int32_t) * roster.ranks);
  g_checksum_update(checksum, (const guchar *)roster.domain, (gssize)sizeof(int32_t) * roster.ranks);
  return g_strdup(g_checksum_get_string(checksum));
}

static void extend_key(History *history, const Strike *strike)
{
  g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
  g_autofree char *text =
      g_strdup_printf("%s %u %d %d ", history->key, history->visit, strike->inside, strike->exhausted);
  g_checksum_update(checksum, (const guchar *)text, -1);
  g_checksum_update(checksum, (const guchar *)strike->moves->data, (gssize)(strike->moves->len * sizeof(Move)));
  g_free(history->key);
  history->key = g_strdup(g_checksum_get_string(checksum));
}

static void unlock(History *history)
{
  if (history->lock >= 0)
    close(history->lock);
  history->lock = -1;
}

/* Uses the cached segment of the present key. On a miss, keeps others from computing it too. */
static bool load(History *history)
{
  if (history->cache_bytes == 0)
    return false;
  history->lock = cache_lock(history->key);
  g_autoptr(GBytes) bytes = cache_load(history->key);
  if (!bytes)
    return false;
  unlock(history);
  use(history, segment_deserialize(bytes));
  return true;
}

static void store(History *history)
{
  if (history->cache_bytes > 0) {
    g_autoptr(GBytes) bytes = segment_serialize(history->segment);
    cache_store(history->key, bytes, history->cache_bytes);
  }
  unlock(history);
}

static void record(History *history)
{
  if (segment_record(history->segment, history->lockstep, history->stage))
    return;
  g_clear_pointer(&history->lockstep, lockstep_free);
  g_clear_pointer(&history->stage, stage_free);
  store(history);
}

static void pass(History *history, const Strike *strike)
{
  const int32_t *members = NULL;
  lockstep_members(history->lockstep, &members);
  progress_show_residual(history->stage->ports[members[0]].call.mark, history->settings.tolerance);
  lockstep_advance(history->lockstep, strike);
}

/* Does the arithmetic from the start, through the losses so far, up to the coming step. */
static bool compute(History *history, GError **error)
{
  if (!problem_load(history->problem, error))
    return false;
  history->stage = stage_create(history->problem, &history->settings);
  history->lockstep = lockstep_start(history->stage, crew_default_size());
  for (guint k = 0; k < history->losses->len; k++) {
    const Loss loss = g_array_index(history->losses, Loss, k);
    for (guint visit = 0; visit <= loss.visit; visit++)
      pass(history, visit == loss.visit ? loss.strike : NULL);
  }
  for (guint visit = 0; visit < history->visit; visit++)
    pass(history, NULL);
  record(history);
  return true;
}

History *history_open(Problem *problem, const EsrSettings *settings, GError **error)
{
  g_autoptr(History) history = g_new(History, 1);
  *history = (History){.problem = problem,
                       .settings = *settings,
                       .cache_bytes = problem->scenario->cache_bytes,
                       .segments = g_ptr_array_new_with_free_func((GDestroyNotify)segment_free),
                       .losses = g_array_new(FALSE, FALSE, sizeof(Loss)),
                       .lock = -1};
  history->key = first_key(history, error);
  if (!history->key)
    return NULL;
  if (!load(history)) {
    use(history, segment_new());
    if (!compute(history, error))
      return NULL;
  }
  while (history->lockstep)
    history_advance(history, NULL);
  history_rewind(history);
  return g_steal_pointer(&history);
}

void history_free(History *history)
{
  unlock(history);
  g_ptr_array_unref(history->segments);
  g_array_unref(history->losses);
  g_free(history->key);
  g_free(history);
}

void history_rewind(History *history)
{
  g_assert(history->losses->len == 0);
  history->visit = 0;
}

const Step *history_peek(History *history, EsrMark *mark)
{
  g_autoptr(GError) error = NULL;
  if (history->visit == history->segment->visits->len && !history->segment->solution && !compute(history, &error)) {
    complain("%s", error->message); /* the input was there a moment ago, and a simulation cannot be left half way */
    _exit((int)error_status(error));
  }
  return history->visit < history->segment->visits->len ? segment_visit(history->segment, history->visit, mark) : NULL;
}

void history_advance(History *history, const Strike *strike)
{
  if (strike) {
    if (history->lockstep)
      store(history);
    g_array_append_val(history->losses, ((Loss){history->visit, strike}));
    extend_key(history, strike);
    if (history->lockstep || !load(history))
      use(history, segment_new());
  }
  history->visit = strike ? 0 : history->visit + 1;
  if (history->lockstep) {
    pass(history, strike);
    record(history);
  }
}

const Solution *history_solution(const History *history)
{
  return history->segment->solution;
}
