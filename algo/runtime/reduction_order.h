/* The order of a reduction, which the arithmetic and its timing share. */
#pragma once

#include "runtime/runtime.h"

/* The ranks in a reduction, in ascending order. Each `group` of them sums over a binomial tree to its first, and gets
 * the total back that way. Those firsts go by recursive doubling among a power of two: of the first 2 * surplus, the
 * even ones leave their values to the next. */
typedef struct {
  const int32_t *members; /* NULL for all from 0 on */
  int size, group, surplus, rounds;
} Team;

/* What one of them does next. Unless it only takes the total, it adds what it receives to its own values. */
typedef struct {
  int peer;
  bool sends, receives, takes_total;
} Turn;

/* Groups that would not be whole are of one rank. */
Team team_of(const int32_t *members, int size, int group);
/* A rank's index in it, and the reverse. */
int team_place(const Team *team, int rank);
int team_member(const Team *team, int place);
/* Returns false after that member's last turn. */
bool team_turn(const Team *team, int member, int number, Turn *turn);

void reduction_combine(EsrReduction reduction, double *into, const double *from, int count);
/* The bits that recursive doubling over all members gives. Overwrites `values`, which has `stride` for each rank. */
void reduction_total(const Team *team, EsrReduction reduction, double *values, size_t stride, int count, double *total);
