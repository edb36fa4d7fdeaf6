/* The order of a reduction, which the arithmetic and its timing share. */
#pragma once

#include "runtime/runtime.h"

/* Reductions go by recursive doubling among a power of two. Of the first 2 * surplus members, the even ones leave their
 * values to the next. */
int doubling_surplus(int members);
void reduction_combine(EsrReduction reduction, double *into, const double *from, int count);

/* The ranks in a reduction, in ascending order. */
typedef struct {
  const int32_t *members; /* NULL for all from 0 on */
  int size, surplus, rounds;
} Team;

/* What one of them does next. Unless it only takes the total, it adds what it receives to its own values. */
typedef struct {
  int peer;
  bool sends, receives, takes_total;
} Turn;

Team team_of(const int32_t *members, int size);
/* A rank's index in it. */
int team_place(const Team *team, int rank);
/* Returns false after that member's last turn. There are at most rounds + 2. */
bool team_turn(const Team *team, int member, int number, Turn *turn);
