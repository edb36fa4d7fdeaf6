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

/* Whether r has just been computed anew, and so may not fit p. The iteration then takes the coefficients of flexible
 * CG, alpha = r'p / p'q and beta = -z+'q / p'q. The usual ones would keep the misfit for ever, and can diverge. */
bool cg_is_flexible(const Solver *s);

typedef struct {
  double alpha, pq;
} CgStep;

/* A rank's parts of r+'z+, of r+'r+, and in a flexible iteration of z+'q. */
typedef struct {
  double rz, rr, zq;
} CgSums;

/* q = A p and alpha = r'z / p'q. Sets the rank's fault if either is not positive. A solver that idles gets 0. Only a
 * flexible iteration reads r. */
EsrStatus cg_step_length(Solver *s, const double *r, double *q, CgStep *step);
/* beta = r+'z+ / r'z and p+ = z+ + beta p, which ends the iteration. */
EsrStatus cg_advance(Solver *s, CgStep step, CgSums local);
/* r = b - A x, on the ranks that the scope leads to. Returns in `has` whether this is one. Collective. */
EsrStatus cg_true_residual(Solver *s, Scope scope, bool *has);
/* On a lost rank, p and z from the last two search directions. */
void cg_rebuild_directions(Solver *s, double *const *exchanged);
const double *cg_exchanged(Solver *s, int k, double *spare);
