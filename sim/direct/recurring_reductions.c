#include "direct/recurring_reductions.h"

#include "platform/message_cost.h"

/* Among many ranks, a reduction is timed by its recurrence, unless its messages can queue for more than this share. */
static const double most_queueing = 0.005;
/* Eager messages also queue with those of the exchange before. */
static const double most_eager_queueing = 0.001;

bool reductions_take_recurrence(Reductions *reductions, const PathTable *paths, ThreadPool *threads, const Team *team,
                                size_t bytes)
{
  const Network *network = paths->network;
  if (reductions->entered++ == 0) {
    if (reductions->rounds.count == 0)
      reductions->rounds = reduction_rounds_plan(network, threads);
    const double before = traffic_time(paths->traffic) - reductions->last_entry;
    reductions->recurs =
        reduction_queueing_share(network, &reductions->rounds, bytes, before) <=
        (message_is_eager(network->scenario->platform, (double)bytes) ? most_eager_queueing : most_queueing);
  }
  if (reductions->entered == team->size) {
    reductions->entered = 0;
    reductions->last_entry = traffic_time(paths->traffic);
  }
  return reductions->recurs;
}

void reductions_enter_recurrence(Reductions *reductions, PathTable *paths, ThreadPool *threads, const Team *team,
                                 int rank, size_t bytes)
{
  reductions->times[rank] = traffic_time(paths->traffic);
  if (reductions->entered > 0)
    return;
  Network *network = paths->network;
  reduction_recur(network, &reductions->rounds, bytes, threads, reductions->times);
  reductions->first = team_member(team, 0);
  reductions->duration = reductions->times[reductions->first] - traffic_time(paths->traffic);
  reductions->exchanges = 0;
  network->effort.messages += (double)team->size * team->rounds;
  for (int member = 0; member < team->size; member++) {
    const int32_t other = team_member(team, member);
    path_table_spend(paths, other, (WorkTime){reductions->times[other] - traffic_time(paths->traffic), 0},
                     RESOURCE_PROCESSOR);
  }
}
