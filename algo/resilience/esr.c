/* Exact state reconstruction: every exchange leaves copies, and a lost state is computed from the last of them.
 *
 * Exchange e of iteration j has the tag j * exchanges + e. */
#include "resilience/strategy.h"

#include "linalg/vector.h"

/* The first of the tags that define an iteration's state. */
static int64_t first_tag(const Method *method, int32_t iteration)
{
  return ((int64_t)iteration + 1) * method->exchanges - method->depth;
}

/* Those of the last finished iteration, and room for those under way. */
static int slots(const EsrSettings *settings)
{
  return settings->method->depth + settings->method->exchanges * (1 + settings->method->lag);
}

EsrStatus esr_multiply(Protection *protection, int exchange, const double *x, double *y)
{
  Solver *s = protection->solver;
  const int64_t tag = (int64_t)s->now->shared.iteration * s->method->exchanges + exchange;
  if (tag <= copies_latest(protection->copies))
    return matrix_multiply(s->A, SCOPE_ALL, x, y);
  return copies_multiply(protection->copies, tag, x, y);
}

EsrStatus esr_reconstruct(Recovery *recovery, int32_t iteration)
{
  Solver *s = recovery->protection->solver;
  if (iteration <= 0)
    return recovery_restart(recovery);
  double *exchanged[MAX_DEPTH] = {NULL};
  for (int k = 0; k < s->method->depth && rank_is_lost(s->rank); k++)
    exchanged[k] = vec_new(s->rank, recovery->pool);
  ESR_TRY(recovery_fetch(recovery, first_tag(s->method, iteration), s->method->depth, exchanged));
  if (s->rank->fault.kind != FAULT_NONE)
    return ESR_OK;
  rank_mark(s->rank, ESR_PHASE_REBUILD, 0);
  ESR_TRY(recovery_share_scalars(recovery, iteration));
  recovery->whole = true;
  return s->method->rebuild(s, exchanged);
}

static EsrStatus recover(Recovery *recovery)
{
  const Protection *protection = recovery->protection;
  Solver *s = protection->solver;
  /* Resume at the last iteration whose exchanges have reached every survivor. */
  int32_t iteration =
      protection->blank ? 0 : (int32_t)((copies_latest(protection->copies) + 1) / s->method->exchanges) - 1;
  if (iteration > s->now->shared.iteration)
    iteration = s->now->shared.iteration;
  ESR_TRY(recovery_agree(recovery, iteration, &iteration));
  if (!protection->blank)
    solver_step_back(s, iteration);
  return esr_reconstruct(recovery, iteration);
}

EsrStatus esr_protect(Recovery *recovery)
{
  Solver *s = recovery->protection->solver;
  const int64_t tag = first_tag(s->method, s->now->shared.iteration);
  for (int k = 0; k < s->method->depth; k++)
    ESR_TRY(copies_send(recovery->copies, tag + k, s->method->exchanged(s, k, s->scratch[0])));
  return ESR_OK;
}

const Strategy strategy_esr = {.name = "esr",
                               .stores = STORES_EXCHANGES,
                               .resumes = RESUMES_AT_LOSS,
                               .slots = slots,
                               .multiply = esr_multiply,
                               .recover = recover,
                               .protect = esr_protect};
