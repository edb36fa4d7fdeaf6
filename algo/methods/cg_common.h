/* The state of the two conjugate-gradient methods. In SPCG, r stands for L^-1 r. */
#pragma once

#include "linalg/vector.h"
#include "methods/method_common.h"

enum { CG_P = STATE_P, CG_R, CG_Z, CG_VECTORS };
enum { CG_RZ, CG_BETA }; /* r'z, and the beta that made p */

typedef struct {
  double *x, *r, *p, *z;
  double *rz, *beta, *alpha;
} CgState;

static inline CgState cg_state(State *state)
{
  double *const *vector = state->vector, *scalar = state->shared.scalar;
  return (CgState){vector[STATE_X], vector[CG_R],     vector[CG_P],        vector[CG_Z],
                   &scalar[CG_RZ],  &scalar[CG_BETA], &scalar[STATE_ALPHA]};
}

/* q = A p and alpha = r'z / p'q. Sets the rank's fault if either is not positive. A solver that idles gets 0. */
EsrStatus cg_step_length(Solver *s, double *q, double *alpha);
/* r = b - A x, on the ranks that the scope leads to. Returns in `has` whether this is one. Collective. */
EsrStatus cg_true_residual(Solver *s, Scope scope, bool *has);
/* On a lost rank, p and z from the last two search directions. */
void cg_rebuild_directions(Solver *s, double *const *exchanged);
const double *cg_exchanged(Solver *s, int k, double *spare);
