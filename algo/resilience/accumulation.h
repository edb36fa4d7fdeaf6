/* Reconstruction from copies of x and p, which needs no inner solve and nothing of the preconditioner: r_f = b_f -
 * (A x)_f. Mayer and Gansterer (2024) describe a reconstruction for any preconditioner too.
 *
 * Whoever holds an entry of p also knows alpha, so under ESR it keeps that entry of x without a message, by
 * x + alpha p. It takes that step one iteration late, once no recovery can go back to the x before. So it holds x_j
 * and p_j, and has room for p_j+1. Periodic ESR sends too few p for that, and sends x instead.
 *
 * x_j has the tag 2 j, and p_j the tag 2 j + 1. */
#pragma once

#include "resilience/strategy.h"

/* Before an iteration: gives the holders its x, unless they have that or a later vector. Collective. */
EsrStatus accumulation_send_x(Protection *protection);
/* Before the exchange of an iteration under ESR: makes room for its p. */
void accumulation_advance(Protection *protection);
/* In a recovery under ESR: brings a survivor's x to the iteration that all have agreed on. */
void accumulation_catch_up(Protection *protection, int32_t iteration);
