#include "resilience/accumulation.h"

EsrStatus accumulation_send_x(Protection *protection)
{
  Solver *s = protection->solver;
  const int64_t tag = (int64_t)s->now->shared.iteration * LEAN_VECTORS;
  if (tag <= copies_latest(protection->copies))
    return ESR_OK;
  if (tag == 0 && !s->guess) {
    copies_hold_zero(protection->copies, tag);
    return ESR_OK;
  }
  solver_mark(s, ESR_PHASE_CHECKPOINT);
  ESR_TRY(copies_send(protection->copies, tag, s->now->vector[STATE_X]));
  solver_mark(s, ESR_PHASE_OTHER);
  return ESR_OK;
}

/* To the x that belongs with the latest p. */
static void step(Protection *protection)
{
  const int64_t x = copies_earliest(protection->copies), p = copies_latest(protection->copies);
  if (p > x + 1)
    copies_add(protection->copies, x, protection->alpha, p - 1);
}

void accumulation_advance(Protection *protection)
{
  step(protection);
  protection->alpha = protection->solver->now->shared.scalar[STATE_ALPHA];
}

void accumulation_catch_up(Protection *protection, int32_t iteration)
{
  if (copies_earliest(protection->copies) < (int64_t)iteration * LEAN_VECTORS)
    step(protection);
}
