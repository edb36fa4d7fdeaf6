#include "runtime/rank_context.h"

#include "runtime/sort.h"

#include <math.h>

void rank_locate(Rank *rank)
{
  rank->first_row = rank->input->partition[rank->id];
  rank->rows = rank->input->partition[rank->id + 1] - rank->first_row;
  rank->size = rank->input->weights ? 0 : rank->rows;
  for (int32_t row = 0; rank->input->weights && row < rank->rows; row++)
    rank->size += rank_weight(rank, row);
}

int rank_owner(const Rank *rank, int32_t row)
{
  return lower_bound(rank->input->partition, rank->roster->ranks, row + 1) - 1;
}

double *rank_doubles(const Rank *rank, Pool *pool, int64_t count, int64_t counted)
{
  if (!rank->input->skeleton)
    return POOL_NEW_FOR(pool, double, count, counted);
  pool_count(pool, (double)counted * sizeof(double));
  return pool_zeros(rank->pool, (size_t)count);
}

void rank_charge_reload(const Rank *rank, double bytes)
{
  rank_charge_work(rank, (EsrWork){.memory_bytes = bytes, .storage_bytes = bytes * rank->roster->lost_count});
}

void rank_note_peak(Rank *rank)
{
  rank->peak_bytes = fmax(rank->peak_bytes, pool_bytes(rank->pool));
}

void rank_fail(Rank *rank, FaultKind kind, int32_t row)
{
  if (rank->fault.kind == FAULT_NONE)
    rank->fault = (Fault){kind, row};
}

EsrStatus rank_share_fault(Rank *rank)
{
  /* Kind and row fit one double exactly. Of equal kinds, the lowest row wins. */
  double code = (double)((int64_t)rank->fault.kind << 32 | (INT32_MAX - rank->fault.row));
  ESR_TRY(rank_reduce(rank, ESR_MAX, &code, 1));
  rank->fault = (Fault){(FaultKind)((int64_t)code >> 32), INT32_MAX - (int32_t)((int64_t)code & INT32_MAX)};
  return ESR_OK;
}

const char *fault_describe(FaultKind kind)
{
  static const char *const sentences[] = {
      [FAULT_NONE] = "nothing went wrong",
      [FAULT_NOT_FINITE] = "the iteration diverged until the residual was no longer a finite number",
      [FAULT_LANCZOS] = "BiCGSTAB broke down again after each of many restarts with other shadow residuals",
      [FAULT_INDEFINITE_PRECONDITIONER] = "the preconditioner is not positive definite: r'z <= 0",
      [FAULT_INDEFINITE] = "the matrix is not positive definite (it is indefinite or singular): p'Ap <= 0",
      [FAULT_INNER_SOLVE] = "an inner solve did not reach inner-tolerance",
      [FAULT_SINGULAR_BLOCK] = "a diagonal block of the matrix is singular",
      [FAULT_PIVOT] = "the matrix is not positive definite (it is indefinite or singular): a pivot is <= 0",
      [FAULT_CALLERS_SET_UP] = "the set-up function of the preconditioner has failed",
      [FAULT_UNPROTECTED] = "nodes were lost, and strategy = none keeps nothing to recover from",
      [FAULT_NO_COPY] = "some rows had no copy left",
      [FAULT_NO_REPLACEMENT] = "no spare node was left to take over",
  };
  return sentences[kind];
}
