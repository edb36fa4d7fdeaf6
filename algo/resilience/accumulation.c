#include "resilience/accumulation.h"

#include "linalg/vector.h"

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
  Copies *copies = protection->copies;
  const int64_t x = copies_earliest(copies), p = copies_latest(copies);
  if (p <= x + 1)
    return;
  double *values = copies_values(copies, x);
  vec_waxpy_uncharged(copies_length(copies), values, protection->alpha, copies_values(copies, x + 1), values);
  copies_charge(copies, (EsrWork){.flops = 2, .memory_bytes = 3 * sizeof(double)});
  copies_drop(copies, x + 1, x + 2);
  copies_retag(copies, x, 1, p - 1);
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
