#include "step/reduction.h"

#include "runtime/sort.h"

#include <math.h>

int doubling_surplus(int members)
{
  int power = 1;
  while (2 * power <= members)
    power *= 2;
  return members - power;
}

void reduction_combine(EsrReduction reduction, double *into, const double *from, int count)
{
  for (int k = 0; k < count; k++)
    into[k] = reduction == ESR_SUM ? into[k] + from[k] : fmax(into[k], from[k]);
}

Team team_of(const int32_t *members, int size)
{
  Team team = {members, size, doubling_surplus(size), 0};
  while (1 << team.rounds < size - team.surplus)
    team.rounds++;
  return team;
}

int team_place(const Team *team, int rank)
{
  return team->members ? lower_bound(team->members, team->size, rank) : rank;
}

bool team_turn(const Team *team, int member, int number, Turn *turn)
{
  const bool paired = member < 2 * team->surplus, leaves = paired && member % 2 == 0;
  const int round = number - paired;
  if (leaves ? number > 1 : round >= team->rounds + paired)
    return false;
  if (leaves) {
    *turn = (Turn){member + 1, number == 0, number == 1, true};
  } else if (round < 0 || round == team->rounds) {
    *turn = (Turn){member - 1, round >= 0, round < 0, false};
  } else {
    const int opposite = (paired ? member / 2 : member - team->surplus) ^ 1 << round;
    *turn = (Turn){opposite < team->surplus ? 2 * opposite + 1 : opposite + team->surplus, true, true, false};
  }
  if (team->members)
    turn->peer = team->members[turn->peer];
  return true;
}
