#include "runtime/reduction_order.h"

#include "runtime/sort.h"

#include <math.h>

Team team_of(const int32_t *members, int size, int group)
{
  Team team = {members, size, size % group == 0 ? group : 1, 0, 0};
  while (2 << team.rounds <= size / team.group)
    team.rounds++;
  team.surplus = size / team.group - (1 << team.rounds);
  return team;
}

int team_place(const Team *team, int rank)
{
  return team->members ? lower_bound(team->members, team->size, rank) : rank;
}

int team_member(const Team *team, int place)
{
  return team->members ? team->members[place] : place;
}

/* Who stands at a place of the power of two. */
static int doubler_at(const Team *team, int place)
{
  return place < team->surplus ? 2 * place + 1 : place + team->surplus;
}

static int doubling_turns(const Team *team, int doubler)
{
  return doubler >= 2 * team->surplus ? team->rounds : 2 + doubler % 2 * team->rounds;
}

static Turn doubling_turn(const Team *team, int doubler, int number)
{
  const bool paired = doubler < 2 * team->surplus;
  const int round = number - paired;
  if (paired && doubler % 2 == 0)
    return (Turn){doubler + 1, number == 0, number == 1, true};
  if (round < 0 || round == team->rounds)
    return (Turn){doubler - 1, round >= 0, round < 0, false};
  return (Turn){doubler_at(team, (paired ? doubler / 2 : doubler - team->surplus) ^ 1 << round), true, true, false};
}

static int children_of(const Team *team, int place)
{
  int count = 0;
  while (!(place & 1 << count) && place + (1 << count) < team->group)
    count++;
  return count;
}

bool team_turn(const Team *team, int member, int number, Turn *turn)
{
  const int place = team->group > 1 ? member % team->group : 0, children = children_of(team, place);
  const int doubler = team->group > 1 ? member / team->group : member;
  const int middle = place == 0 ? doubling_turns(team, doubler) : 2, turns = 2 * children + middle;
  if (number >= turns)
    return false;
  if (number < children) {
    *turn = (Turn){member + (1 << number), false, true, false};
  } else if (number >= children + middle) {
    *turn = (Turn){member + (1 << (turns - 1 - number)), true, false, false};
  } else if (place > 0) {
    *turn = (Turn){member - (place & -place), number == children, number > children, true};
  } else {
    *turn = doubling_turn(team, doubler, number - children);
    turn->peer *= team->group;
  }
  turn->peer = team_member(team, turn->peer);
  return true;
}

void reduction_combine(EsrReduction reduction, double *into, const double *from, int count)
{
  for (int k = 0; k < count; k++)
    into[k] = reduction == ESR_SUM ? into[k] + from[k] : fmax(into[k], from[k]);
}

void reduction_total(const Team *team, EsrReduction reduction, double *values, size_t stride, int count, double *total)
{
  const Team flat = team_of(team->members, team->size, 1);
  for (int k = 0; k < flat.surplus; k++)
    reduction_combine(reduction, values + stride * (size_t)team_member(team, 2 * k + 1),
                      values + stride * (size_t)team_member(team, 2 * k), count);
  for (int distance = 1; distance < 1 << flat.rounds; distance *= 2)
    for (int k = 0; k < 1 << flat.rounds; k += 2 * distance)
      reduction_combine(reduction, values + stride * (size_t)team_member(team, doubler_at(&flat, k)),
                        values + stride * (size_t)team_member(team, doubler_at(&flat, k + distance)), count);
  for (int k = 0; k < count; k++)
    total[k] = values[stride * (size_t)team_member(team, doubler_at(&flat, 0)) + (size_t)k];
}
