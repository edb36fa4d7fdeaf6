/* What a candidate's parts were simulated to take. It holds no pointer, since it comes from another process. */
#pragma once

#include "solve/interpolation_cost.h"

enum { TIMED_LOSSES = 4, TIMED_PERIOD = 3 };

/* `interpolate` is tried with one loss at each of these positions in the solve: 10%, 30% and so on. Two more solves
 * have the first of those, and then one loss after a long stretch, or many after short ones. */
enum { POSITIONS = 5, LONG_STRETCH = POSITIONS, SHORT_STRETCH, LOSS_PATTERNS };

LossPattern loss_pattern(int index);

typedef struct {
  double store;      /* for one stored state, or for the copies of one iteration of ESR */
  double slowdown;   /* TIMED_PERIOD iterations with what they store: after a replacement, over before */
  double period;     /* those iterations before */
  double node_bytes; /* the most on a node, in a recovery too */
  /* A recovery beyond its delays: without any state; with that of a coupled group of so many nodes, ascending from 1;
   * and what each further node adds that is not in the group. */
  double reload;
  int losses;
  int32_t nodes[TIMED_LOSSES];
  double recovery[TIMED_LOSSES], further;
  double extra[LOSS_PATTERNS]; /* the iterations that each adds, as a share of the undisturbed ones */
} Costs;

/* Of so many nodes, of which the largest coupled group has `group`. Linear between the timed ones, and past the last.
 */
double costs_recovery(const Costs *costs, int32_t nodes, int32_t group);
/* These are for `interpolate`, and count in shares of the solve. What is kept of the progress since the loss before
 * falls with that stretch's length, as a restarted Krylov method's does. */
double costs_kept(const Costs *costs, double stretch);
/* What the first loss costs at a position. */
double costs_first_setback(const Costs *costs, double position);
/* And a later one. Near the end there is little left to slow down. */
double costs_later_setback(const Costs *costs, double position, double stretch);
