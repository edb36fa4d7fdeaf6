/* Accumulation for an s-step method. Every vector of a step's basis passes through an exchange, and the new directions
 * and x are combinations of those and of the directions before, with coefficients that every rank knows. So whoever
 * holds an entry of the basis keeps that entry of all s directions and of x, with the owner's bits.
 *
 * A rank that has the result of a step's reduction knows that all have made its exchanges. So a recovery goes forward:
 * survivors that have missed the result get it, and take the step too. Only the exchanges since then are repeated.
 *
 * The x of iteration j has the tag (2 s + 1) j. Its s directions follow, and then the basis of the step under way. */
#pragma once

#include "resilience/strategy.h"

static inline int block_accumulation_slots(const Method *method)
{
  return STATE_P + 2 * method->steps;
}

/* Takes the copies through the solver's last step, unless they have been. */
void block_accumulation_catch_up(Protection *protection);
/* As a Strategy's multiply() and roll_back(). */
EsrStatus block_accumulation_multiply(Protection *protection, int exchange, const double *x, double *y);
EsrStatus block_accumulation_agree(Recovery *recovery, Resumption *at);
/* For the solver's present state. */
Resumption block_accumulation_resumption(const Solver *s);
