#include "advice/crossover_rates.h"

#include "advice/candidate_model.h"
#include "base/progress_bar.h"
#include "base/thread_pool.h"

#include <math.h>

/* Two steps make a factor of ten. */
enum { STEPS = 6, HALVINGS = 6 };

typedef struct {
  const GPtrArray *candidates;
  ThreadPool *threads;
  double factor;
  bool *wanted;
  RuntimeEstimate *estimates;
} Scan;

bool is_clearly_better(const RuntimeEstimate *one, const RuntimeEstimate *other)
{
  return one->expected_time.high < other->expected_time.low &&
         one->expected_time.value < (1 - clear_gain) * other->expected_time.value;
}

static void look_at(int index, void *data)
{
  const Scan *scan = data;
  const Candidate *candidate = scan->candidates->pdata[index];
  if (scan->wanted[index])
    scan->estimates[index] =
        scan->factor == 1 ? candidate->estimate : candidate_estimate(candidate, (Conditions){scan->factor, 0}, true);
}

/* The best of those that are clearly better than the winner, or 0. */
static guint find_rival(Scan *scan, double factor)
{
  scan->factor = factor;
  thread_pool_run(scan->threads, (int)scan->candidates->len, look_at, scan);
  guint rival = 0;
  for (guint k = 1; k < scan->candidates->len; k++)
    if (scan->wanted[k] && candidate_fits(scan->candidates->pdata[k]) &&
        is_clearly_better(&scan->estimates[k], &scan->estimates[0]) &&
        scan->estimates[k].expected_time.value < scan->estimates[rival].expected_time.value)
      rival = k;
  return rival;
}

/* The scan stands at `far`, where there is a rival. */
static Crossing narrow(Scan *scan, double near, double far, guint rival)
{
  for (guint k = 1; k < scan->candidates->len; k++)
    scan->wanted[k] = is_clearly_better(&scan->estimates[k], &scan->estimates[0]);
  for (int k = 0; k < HALVINGS; k++) {
    const double middle = sqrt(near * far);
    const guint found = find_rival(scan, middle);
    *(found > 0 ? &far : &near) = middle;
    rival = found > 0 ? found : rival;
  }
  return (Crossing){far, rival + 1};
}

static bool note_trends(const Scan *scan, AdviceResult *advice)
{
  bool hope = false;
  for (guint k = 0; k < scan->candidates->len; k++) {
    const RuntimeEstimate *estimate = &scan->estimates[k];
    *LIST_ADD(advice->candidates.at[k].trend) = (TrendPoint){scan->factor, estimate->expected_time.value};
    hope |= estimate->expected_time.value < HOPELESS * advice->candidates.at[k].plain_time;
  }
  return hope;
}

static Crossing scan_from_here(Scan *scan, int direction, AdviceResult *advice)
{
  Crossing crossover = {1, 0};
  bool hope = true;
  for (int step = direction > 0; step <= STEPS && (hope || direction < 0); step++) {
    const double factor = pow(10, direction * step / 2.0);
    for (guint k = 0; k < scan->candidates->len; k++)
      scan->wanted[k] = true;
    const guint rival = find_rival(scan, factor);
    hope = note_trends(scan, advice);
    if (crossover.rival == 0)
      crossover = rival > 0 ? narrow(scan, crossover.factor, factor, rival) : (Crossing){factor, 0};
    progress_update((step + (direction > 0) * STEPS) / (2.0 * STEPS), NULL);
  }
  return crossover;
}

static int rarer_first(const void *a, const void *b)
{
  return ((const TrendPoint *)a)->factor < ((const TrendPoint *)b)->factor ? -1 : 1;
}

void crossover_rates_find(const GPtrArray *candidates, AdviceResult *advice)
{
  g_autofree bool *wanted = g_new(bool, candidates->len);
  g_autofree RuntimeEstimate *estimates = g_new(RuntimeEstimate, candidates->len);
  Scan scan = {candidates, thread_pool_create(thread_pool_default_size()), 1, wanted, estimates};
  progress_begin("trying other rates");
  advice->below = scan_from_here(&scan, -1, advice);
  advice->above = scan_from_here(&scan, 1, advice);
  progress_end();
  thread_pool_destroy(scan.threads);
  for (guint k = 0; k < candidates->len; k++)
    qsort(advice->candidates.at[k].trend.at, advice->candidates.at[k].trend.count, sizeof(TrendPoint), rarer_first);
}
