#include "mpi/callers_preconditioner.h"

#include "mpi/ulfm_calls.h"

#include <math.h>

static const CallersPreconditioner *functions_of(const Precond *M)
{
  return (const CallersPreconditioner *)M->type;
}

/* A function that has met a death may have left anything. So this process must take no further step of the solve. */
static EsrStatus status_after_call(const CallersPreconditioner *own)
{
  return own->survives && ulfm_is_revoked(own->ulfm->mpi.transport.lent) ? runtime_ulfm_interrupt(own->ulfm) : ESR_OK;
}

static EsrStatus set_up_on_all(Precond *M)
{
  const CallersPreconditioner *own = functions_of(M);
  Transport *transport = &own->ulfm->mpi.transport;
  MPI_Comm old = transport->lent;
  transport->lent = own->survives ? runtime_ulfm_take_workers(own->ulfm) : runtime_mpi_duplicate(transport->comm);
  if (own->setup && own->setup(own->context, transport->lent) != 0)
    rank_fail(M->A->rank, FAULT_CALLERS_SET_UP, 0);
  if (old != MPI_COMM_NULL)
    MPI_Comm_free(&old);
  ESR_TRY(status_after_call(own));
  return rank_share_fault(M->A->rank);
}

/* The next reduction takes a failure to all ranks, as a breakdown. */
static EsrStatus apply(Precond *M, const double *r, double *z)
{
  const CallersPreconditioner *own = functions_of(M);
  const bool failed = own->apply(own->context, r, z) != 0;
  for (int32_t i = 0; failed && i < M->A->rank->rows; i++)
    z[i] = NAN;
  return status_after_call(own);
}

CallersPreconditioner callers_preconditioner(UlfmRuntime *ulfm, bool survives)
{
  return (CallersPreconditioner){{.name = "function", .holds = HOLDS_UNKNOWN, .connect = set_up_on_all, .apply = apply},
                                 .ulfm = ulfm,
                                 .survives = survives};
}
