/* The results of plan and validate. docs/results.md explains each field. */
#pragma once

#include "result/json_codec.h"

/* The paper's chain. The first two claim to lie below the overhead. A round has only the middle three. */
typedef enum { BOUND_PER_NODE, BOUND_LOWER, BOUND_UPPER, BOUND_SEPARATE, BOUND_COARSE, BOUNDS } Bound;
extern const char *const bound_names[];

/* An exchange without and with the extra elements, against its bounds. */
typedef struct {
  double plain, extended, overhead;
  bool holds[BOUNDS];
} Measurement;

typedef struct {
  int64_t max_extra, extra_elements;
  double bounds[BOUNDS];
  Measurement measured;
} RoundResult;

typedef struct {
  int64_t level, count;
  Indices fatal;
  bool tells_spares; /* release 1.0 counted only copies */
  Indices short_of_spares;
} LevelGuarantee;

typedef struct {
  char *name;
  Indices nodes;
  bool replaceable, copies_remain;
} FailureVerdict;

typedef enum { PART_SWITCH, PART_CABLE, PART_DOMAIN } PartKind;

typedef struct {
  PartKind kind;
  FailureVerdict verdict;
} WeakSpot;

typedef struct {
  char *placement;
  int64_t copies;
} EnoughCopies;

/* The parts whose loss alone is fatal. */
typedef struct {
  bool known;              /* not for a platform without switches and domains, nor in release 1.0 */
  int64_t cables, domains; /* that there are */
  LIST(WeakSpot) spots;
  int64_t hopeless;          /* those that no number of copies survives */
  LIST(EnoughCopies) enough; /* for all others */
  int64_t fewest_copies;     /* under the scenario's placement, or 0 if none survive all */
} WeakSpots;

typedef struct {
  int64_t from, to, bytes;
} FlowResult;

typedef struct {
  char *name; /* NULL if no link carries anything */
  int64_t bytes, flow_count;
  double busy_time;
  LIST(FlowResult) flows;
} BusiestLink;

typedef enum { SCHEDULE_ROUNDS, SCHEDULE_OVERLAPPED } Schedule;

typedef struct {
  Schedule schedule;
  int64_t round;
  Bound bound;
  BusiestLink link; /* for the upper bound */
  struct {
    int64_t from, to, elements;
    double time;
  } message; /* for the lower one */
  char *cause;
} Finding;

typedef struct {
  double tolerance;
  Measurement rounds; /* their sum, without exchange times */
  Measurement overlapped;
  LIST(Finding) findings;
  bool solved;
  double solver_overhead, iteration_time;
  char *solver_note; /* NULL if there is none */
} Validation;

/* On the time of one whole exchange. */
typedef struct {
  double lower, upper;
} TimeBounds;

typedef struct {
  bool known; /* not in release 1.0 */
  TimeBounds plain, extended;
  double estimate;
  bool hold; /* in a validation */
} LinkBounds;

typedef struct {
  bool known; /* not in release 1.0 */
  int64_t cut, most_rows, empty_ranks;
  double imbalance;
} PartitionResult;

typedef struct {
  PartitionResult partition;
  LinkBounds link_bounds;
  int64_t extra_elements;
  LIST(RoundResult) rounds;
  double bounds[BOUNDS], mu, lambda_max;
  struct {
    int64_t iterations; /* 0 unless the method is s-step */
    double bounds[BOUNDS];
  } step;
  struct {
    int64_t plain_elements, plain_messages, new_messages, memory_bytes, max_memory_bytes;
  } cost;
  struct {
    bool zero_overhead, no_extra_latency;
    int64_t short_elements, empty_blocks;
  } conditions;
  struct {
    int64_t nodes, spares;
    bool has_switches;
    int64_t leaves;
    LIST(LevelGuarantee) switches;
    WeakSpots weak;
  } guarantees;
  LIST(FailureVerdict) failures;
  bool validated;
  Validation validation;
} PlanResult;

/* `validated` must be set before. */
void plan_fields(const Codec *codec, PlanResult *plan);
