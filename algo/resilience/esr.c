/* Exact state reconstruction: every exchange leaves copies, and a lost state is computed from the last of them.
 *
 * Exchange e of iteration j has the tag j * exchanges + e. accumulation.h has another reconstruction, and its tags,
 * and block_accumulation.h has that of an s-step method. */
#include "resilience/accumulation.h"

#include "linalg/vector.h"
#include "resilience/block_accumulation.h"

static int tags_of_iteration(const EsrSettings *settings)
{
  return settings_accumulate(settings) ? LEAN_VECTORS : settings->method->exchanges;
}

Resumption esr_resumption(const EsrSettings *settings, int32_t iteration)
{
  const int depth = settings->method->depth;
  return (Resumption){iteration, ((int64_t)iteration + 1) * tags_of_iteration(settings) - depth, depth};
}

/* Those of the last finished iteration, and room for those under way. */
static int slots(const EsrSettings *settings)
{
  if (settings->method->steps > 0)
    return block_accumulation_slots(settings->method);
  return settings->method->depth + settings->method->exchanges * (1 + settings->method->lag);
}

static EsrStatus before_iteration(Protection *protection)
{
  const bool lacks_x = settings_accumulate(protection->rank->settings) && copies_latest(protection->copies) < 0;
  if (protection->solver->block && !lacks_x)
    block_accumulation_catch_up(protection);
  return lacks_x ? accumulation_send_x(protection) : ESR_OK;
}

static int64_t tag_of(const Solver *s, int exchange)
{
  return ((int64_t)s->now->shared.iteration + 1) * tags_of_iteration(s->rank->settings) - s->method->exchanges +
         exchange;
}

EsrStatus esr_multiply(Protection *protection, int exchange, const double *x, double *y)
{
  Solver *s = protection->solver;
  if (tag_of(s, exchange) <= copies_latest(protection->copies))
    return matrix_multiply(s->A, SCOPE_ALL, x, y);
  return copies_multiply(protection->copies, tag_of(s, exchange), x, y);
}

static EsrStatus multiply(Protection *protection, int exchange, const double *x, double *y)
{
  if (protection->solver->block)
    return block_accumulation_multiply(protection, exchange, x, y);
  if (settings_accumulate(protection->rank->settings))
    accumulation_advance(protection);
  return esr_multiply(protection, exchange, x, y);
}

EsrStatus esr_reconstruct(Recovery *recovery, Resumption at)
{
  Solver *s = recovery->protection->solver;
  const bool accumulates = settings_accumulate(s->rank->settings);
  double *fetched[MAX_DEPTH] = {NULL};
  for (int k = 0; !accumulates && k < at.count && rank_is_lost(s->rank); k++)
    fetched[k] = vec_new(s->rank, recovery->pool);
  ESR_TRY(recovery_fetch(recovery, at.tag, at.count, accumulates ? s->now->vector : fetched));
  if (s->rank->fault.kind != FAULT_NONE)
    return ESR_OK;
  rank_mark(s->rank, ESR_PHASE_REBUILD, 0);
  ESR_TRY(recovery_share_scalars(recovery, at.iteration));
  recovery->whole = true;
  return accumulates ? s->method->complete(s, SCOPE_TO_LOST) : s->method->rebuild(s, fetched);
}

static EsrStatus roll_back(Recovery *recovery, Resumption *at)
{
  Protection *protection = recovery->protection;
  Solver *s = protection->solver;
  const EsrSettings *settings = s->rank->settings;
  if (s->block)
    return block_accumulation_agree(recovery, at);
  /* Resume at the last iteration whose exchanges have reached every survivor. */
  int32_t iteration =
      protection->blank ? 0 : (int32_t)((copies_latest(protection->copies) + 1) / tags_of_iteration(settings)) - 1;
  if (iteration > s->now->shared.iteration)
    iteration = s->now->shared.iteration;
  ESR_TRY(recovery_agree(recovery, iteration, &iteration));
  if (!protection->blank)
    solver_step_back(s, iteration);
  if (!protection->blank && settings_accumulate(settings))
    accumulation_catch_up(protection, iteration);
  *at = esr_resumption(settings, iteration);
  return ESR_OK;
}

EsrStatus esr_protect(Recovery *recovery)
{
  Solver *s = recovery->protection->solver;
  const bool accumulates = settings_accumulate(s->rank->settings);
  const Resumption at =
      s->block ? block_accumulation_resumption(s) : esr_resumption(s->rank->settings, s->now->shared.iteration);
  for (int k = 0; k < at.count; k++)
    ESR_TRY(copies_send(recovery->copies, at.tag + k,
                        accumulates ? s->now->vector[k] : s->method->exchanged(s, k, s->scratch[0])));
  return ESR_OK;
}

const Strategy strategy_esr = {.name = "esr",
                               .stores = STORES_EXCHANGES,
                               .resumes = RESUMES_AT_LOSS,
                               .slots = slots,
                               .before_iteration = before_iteration,
                               .multiply = multiply,
                               .roll_back = roll_back,
                               .recover = esr_reconstruct,
                               .protect = esr_protect};
