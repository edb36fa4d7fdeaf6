/* The preconditioner that libesr's caller gives as two functions. */
#pragma once

#include "esr.h"
#include "mpi/runtime_ulfm.h"
#include "precond/precond.h"

typedef struct {
  PrecondType type; /* first, so that the solver's pointer to it leads to the rest */
  EsrPreconditionerSetup setup;
  EsrPreconditionerApply apply; /* NULL if the caller has given none */
  void *context;
  UlfmRuntime *ulfm; /* without ULFM, only its runtime */
  bool survives;
} CallersPreconditioner;

/* Without functions yet. */
CallersPreconditioner callers_preconditioner(UlfmRuntime *ulfm, bool survives);
