/* The order of a job's solves, other work and checkpoints, and how far a loss sets it back. All is in undisturbed time.
 *
 * A cycle is a solve and the other work after it. A group is the cycles from one of the application's checkpoints to
 * the next, or one cycle with several. The application changes its state in the other work, so only in a group's first
 * solve can the survivors keep theirs. */
#pragma once

#include <stdbool.h>

typedef struct {
  double solve;       /* with what the solver stores */
  double period;      /* between the states that a loss goes back to; INFINITY for the start, and 0 to interpolate */
  double lag;         /* how much later a state can be used */
  double first_state; /* before this, the solver has none to lose */
  bool restarts;      /* the solver keeps only x of the state that it goes on from */
  bool solver_on_storage;
  bool repeats; /* otherwise the job is one solve, and the rest has no effect */
  double other;
  double cycles,
      checkpoints;      /* in a group, of which one is 1. INFINITY checkpoints, where there is no state to lose. */
  double checkpoint;    /* the time of one */
  double groups;        /* from one checkpoint on storage to the next, or INFINITY */
  double storage_write; /* what that takes besides */
} JobSchedule;

typedef struct {
  double checkpoint; /* the application's latest */
  double stored;     /* and its latest on storage */
  bool in_first_solve;
} Position;

Position schedule_locate(const JobSchedule *schedule, double progress);
/* With its checkpoints. */
double schedule_group_time(const JobSchedule *schedule);
/* Of the checkpoints in so many cycles, after the last of which there is none. */
double schedule_checkpoint_time(const JobSchedule *schedule, double cycles);
/* The mean time of a group if losses come at that rate, and recoveries take no time. */
double schedule_expected_group_time(const JobSchedule *schedule, double rate);

/* These set `cycles` and `checkpoints`: for so much work between two checkpoints, or the best for so many cycles at
 * that rate. */
void schedule_set_interval(JobSchedule *schedule, double interval);
void schedule_choose_interval(JobSchedule *schedule, double rate, double cycles);
/* Then sets `groups`, for the rate of the losses that only the storage survives. */
void schedule_choose_storage_interval(JobSchedule *schedule, double rate);
