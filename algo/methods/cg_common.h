/* The state of the two conjugate-gradient methods. In SPCG, r stands for L^-1 r. */
#pragma once

#include "linalg/vector.h"
#include "methods/method_common.h"

enum { CG_R = 1, CG_P, CG_Z, CG_VECTORS };
enum { CG_RZ, CG_BETA }; /* r'z, and the beta that made p */

typedef struct {
  double *x, *r, *p, *z;
  double *rz, *beta;
} CgState;

static inline CgState cg_state(State *state)
{
  double *const *vector = state->vector, *scalar = state->shared.scalar;
  return (CgState){vector[STATE_X], vector[CG_R], vector[CG_P], vector[CG_Z], &scalar[CG_RZ], &scalar[CG_BETA]};
}

/* q = A p and alpha = r'z / p'q. Sets the rank's fault if either is not positive. A solver that idles gets 0. */
EsrStatus cg_step_length(Solver *s, double *q, double *alpha);
/* On a lost rank, p and z from the last two search directions. */
void cg_rebuild_directions(Solver *s, double *const *exchanged);
const double *cg_exchanged(Solver *s, int k, double *spare);
