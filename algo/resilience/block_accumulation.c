#include "resilience/block_accumulation.h"

#include <math.h>

Resumption block_accumulation_resumption(const Solver *s)
{
  const int32_t iteration = s->now->shared.iteration;
  return (Resumption){iteration, (int64_t)iteration * block_accumulation_slots(s->method),
                      STATE_P + solver_last_stride(s)};
}

static int64_t first_of_basis(const Protection *protection)
{
  return copies_earliest(protection->copies) + method_lean_vectors(protection->solver->method);
}

void block_accumulation_catch_up(Protection *protection)
{
  const Solver *s = protection->solver;
  const BlockStep *step = s->block;
  Copies *copies = protection->copies;
  const int64_t x = copies_earliest(copies), basis = first_of_basis(protection);
  const int64_t next = block_accumulation_resumption(s).tag;
  if (x < 0 || x >= next)
    return;
  double *earlier[MOST_STEPS], *made[MOST_STEPS];
  for (int k = 0; k < step->earlier; k++)
    earlier[k] = copies_values(copies, x + STATE_P + k);
  for (int k = 0; k < step->taken; k++)
    made[k] = copies_values(copies, basis + k);
  double *values = copies_values(copies, x);
  copies_charge(copies, block_step_apply(step, copies_length(copies), (Columns){earlier, made}, 1, values, values));
  copies_retag(copies, x, 1, next);
  copies_retag(copies, basis, step->taken, next + STATE_P);
  copies_drop(copies, x, next);
}

/* A step that was not taken has left its basis behind. */
EsrStatus block_accumulation_multiply(Protection *protection, int exchange, const double *x, double *y)
{
  const int64_t basis = first_of_basis(protection);
  if (exchange == 0)
    copies_drop(protection->copies, basis, INT64_MAX);
  return copies_multiply(protection->copies, basis + exchange, x, y);
}

static EsrStatus take_missed_step(Recovery *recovery, bool has_taken)
{
  const Protection *protection = recovery->protection;
  Solver *s = protection->solver;
  BlockStep *step = s->block;
  const int count = block_step_sums(2 * s->method->steps);
  for (int k = 0; k < count; k++)
    step->parts[k] = has_taken ? step->sums[k] : -INFINITY;
  ESR_TRY(rank_reduce(s->rank, ESR_MAX, step->parts, count));
  if (has_taken || protection->blank)
    return ESR_OK;
  for (int k = 0; k < count; k++)
    step->sums[k] = step->parts[k];
  s->method->take_step(s);
  return ESR_OK;
}

EsrStatus block_accumulation_agree(Recovery *recovery, Resumption *at)
{
  Protection *protection = recovery->protection;
  const Solver *s = protection->solver;
  const double own = s->now->shared.iteration;
  double extremes[] = {protection->blank ? 0 : own, protection->blank ? -INFINITY : -own};
  ESR_TRY(rank_reduce(s->rank, ESR_MAX, extremes, 2));
  if (-extremes[1] < extremes[0])
    ESR_TRY(take_missed_step(recovery, !protection->blank && own == extremes[0]));
  *at = (Resumption){isinf(extremes[1]) ? INT32_MAX : 0, .count = 1}; /* without survivors, no row has a copy */
  if (extremes[0] == 0)
    return ESR_OK;
  if (!protection->blank)
    block_accumulation_catch_up(protection);
  ESR_TRY(recovery_share_scalars(recovery, (int32_t)extremes[0]));
  *at = block_accumulation_resumption(s);
  return ESR_OK;
}
