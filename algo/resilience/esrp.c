/* ESR with periodic storage (Pachajoa, Pacher, Levonyak and Gansterer, arXiv:2007.04066). Only the exchanges that
 * define every `interval`th state carry copies. Each rank keeps that state of its own, and all roll back to it. */
#include "resilience/accumulation.h"

/* Those of the stored state, and room for the next one's. */
static int slots(const EsrSettings *settings)
{
  return 2 * settings->method->depth + settings->method->lag;
}

static EsrStatus before_iteration(Protection *protection)
{
  const EsrSettings *settings = protection->rank->settings;
  const int32_t iteration = protection->solver->now->shared.iteration;
  const bool due = settings_accumulate(settings) && iteration > 0 && iteration % settings->interval == 0;
  return due ? accumulation_send_x(protection) : ESR_OK;
}

static EsrStatus multiply(Protection *protection, int exchange, const double *x, double *y)
{
  Solver *s = protection->solver;
  const int64_t iteration = s->now->shared.iteration, interval = protection->rank->settings->interval;
  const int64_t stored = iteration == 0 ? interval : (iteration + interval - 1) / interval * interval;
  const int64_t exchanges_left = (stored - iteration + 1) * s->method->exchanges - 1 - exchange;
  if (exchanges_left >= (settings_accumulate(s->rank->settings) ? 1 : s->method->depth))
    return matrix_multiply(s->A, SCOPE_ALL, x, y);
  ESR_TRY(esr_multiply(protection, exchange, x, y));
  if (exchanges_left == 0)
    snapshot_take(protection);
  return ESR_OK;
}

static EsrStatus roll_back(Recovery *recovery, Resumption *at)
{
  Protection *protection = recovery->protection;
  int32_t iteration = 0;
  ESR_TRY(recovery_agree(recovery, snapshot_latest(protection), &iteration));
  snapshot_roll_back(protection, iteration);
  *at = esr_resumption(protection->rank->settings, iteration);
  return ESR_OK;
}

static EsrStatus protect(Recovery *recovery)
{
  snapshot_take(recovery->protection);
  return esr_protect(recovery);
}

const Strategy strategy_esrp = {.name = "esrp",
                                .stores = STORES_EXCHANGES,
                                .resumes = RESUMES_AT_STORED_STATE,
                                .slots = slots,
                                .before_iteration = before_iteration,
                                .multiply = multiply,
                                .roll_back = roll_back,
                                .recover = esr_reconstruct,
                                .protect = protect};
