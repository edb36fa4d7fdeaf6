#include "advice/job_schedule.h"

#include "reliability/young_daly.h"

#include <math.h>

static const double rounding = 1e-9, most_in_a_group = 1e12;

double schedule_group_time(const JobSchedule *schedule)
{
  return schedule->cycles * (schedule->solve + schedule->other) +
         (isinf(schedule->checkpoints) ? 0 : schedule->checkpoints * schedule->checkpoint);
}

/* Until a group's first checkpoint is complete. Several cut the cycle into equal parts, but never cut the solve. */
static double first_part(const JobSchedule *schedule)
{
  return fmax(schedule->solve, schedule->cycles * (schedule->solve + schedule->other) / schedule->checkpoints) +
         schedule->checkpoint;
}

static double later_part(const JobSchedule *schedule)
{
  return (schedule_group_time(schedule) - first_part(schedule)) / (schedule->checkpoints - 1);
}

/* The latest checkpoint at that offset in a group, after its first solve. */
static double checkpoint_in_group(const JobSchedule *schedule, double offset)
{
  if (isinf(schedule->checkpoints))
    return offset;
  const double first = first_part(schedule);
  if (schedule->checkpoints == 1 || offset < first)
    return 0;
  return offset - fmod(offset - first, later_part(schedule));
}

Position schedule_locate(const JobSchedule *schedule, double progress)
{
  if (!schedule->repeats)
    return (Position){0, 0, true};
  const double group = schedule_group_time(schedule);
  const double stored = progress - fmod(progress, schedule->groups * group + schedule->storage_write);
  const double index = fmin(floor((progress - stored) / group), schedule->groups), start = stored + index * group;
  Position at = {start, stored, index < schedule->groups && progress - start < schedule->solve};
  if (index < schedule->groups && !at.in_first_solve)
    at.checkpoint += checkpoint_in_group(schedule, progress - start);
  if (schedule->groups == 1 && schedule->storage_write == 0)
    at.stored = at.checkpoint;
  return at;
}

double schedule_checkpoint_time(const JobSchedule *schedule, double cycles)
{
  const double groups = cycles / schedule->cycles;
  const double checkpoints = isinf(schedule->checkpoints) ? 0 : ceil(groups * schedule->checkpoints - rounding) - 1;
  return fmax(checkpoints, 0) * schedule->checkpoint +
         floor(fmax(ceil(groups - rounding) - 1, 0) / schedule->groups) * schedule->storage_write;
}

/* Of work that begins again after each loss. */
static double expected_time(double work, double rate)
{
  return rate > 0 ? expm1(rate * work) / rate : work;
}

/* Interpolation is taken to lose a quarter of the solve. */
double schedule_expected_group_time(const JobSchedule *schedule, double rate)
{
  const double part = fmin(schedule->period > 0 ? schedule->period : schedule->solve / 2, schedule->solve);
  const double solve = schedule->solve / part * expected_time(part, rate);
  if (isinf(schedule->checkpoints))
    return solve + schedule->other;
  const double rest = first_part(schedule) - schedule->solve;
  return solve * exp(rate * rest) + expected_time(rest, rate) +
         (schedule->checkpoints > 1 ? (schedule->checkpoints - 1) * expected_time(later_part(schedule), rate) : 0);
}

static void set_group(JobSchedule *schedule, double cycles, double checkpoints)
{
  schedule->cycles = fmin(fmax(cycles, 1), most_in_a_group);
  schedule->checkpoints =
      schedule->cycles == 1 && schedule->other > 0 ? fmin(fmax(checkpoints, 1), most_in_a_group) : 1;
}

void schedule_set_interval(JobSchedule *schedule, double interval)
{
  set_group(schedule, round(interval / (schedule->solve + schedule->other)),
            round(fmin(schedule->solve + schedule->other, schedule->other + interval) / interval));
}

/* The last group has no checkpoint at its end. */
static double expected_job_time(JobSchedule schedule, double rate, double cycles)
{
  const double groups = fmax(ceil(cycles / schedule.cycles - rounding) - 1, 0),
               group = schedule_expected_group_time(&schedule, rate);
  if (schedule.checkpoints > 1)
    return cycles * group;
  schedule.cycles = fmax(cycles - groups * schedule.cycles, 1);
  schedule.checkpoint = 0;
  return (groups > 0 ? groups * group : 0) + schedule_expected_group_time(&schedule, rate);
}

/* A checkpoint before every solve, or on both sides of it, which a protected solver may prefer; the intervals next to
 * Daly's that cut a cycle or the job into equal parts; and no checkpoint at all. */
void schedule_choose_interval(JobSchedule *schedule, double rate, double cycles)
{
  const double interval = rate > 0 ? best_period(schedule->checkpoint, 1 / rate) : INFINITY;
  const double share = interval / (schedule->solve + schedule->other);
  const double parts = fmin(1 / share, 1 + schedule->other / interval), groups = fmax(cycles / share, 1);
  const double choices[][2] = {{1, 1},
                               {1, 2},
                               {1, floor(parts)},
                               {1, ceil(parts)},
                               {floor(fmin(share, cycles)), 1},
                               {ceil(cycles / floor(groups)), 1},
                               {ceil(cycles / ceil(groups)), 1},
                               {ceil(cycles), 1}};
  JobSchedule trial = *schedule;
  double least = INFINITY;
  for (size_t k = 0; k < sizeof choices / sizeof *choices; k++) {
    set_group(&trial, choices[k][0], choices[k][1]);
    const double time = expected_job_time(trial, rate, cycles);
    if (k == 0 || time < least) {
      least = time;
      *schedule = trial;
    }
  }
}

void schedule_choose_storage_interval(JobSchedule *schedule, double rate)
{
  const double interval = rate > 0 ? best_period(schedule->storage_write, 1 / rate) : INFINITY;
  schedule->groups = schedule->storage_write > 0 ? fmax(round(interval / schedule_group_time(schedule)), 1) : 1;
}
