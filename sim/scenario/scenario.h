/* A scenario, checked and resolved against its platform. */
#pragma once

#include "config/parse_key_values.h"
#include "job/algorithm_tables.h"
#include "platform/platform.h"
#include "result/run_fields.h"
#include "scenario/failure_rates.h"

/* These follow the order of the choices in the table of keys. */
typedef enum { REPLACE_SPARE, REPLACE_IN_PLACE, REPLACE_SHRINK, REPLACE_REQUEUE, REPLACE_REBALANCE } Replacement;
typedef enum {
  PARTITION_ROWS,
  PARTITION_NONZEROS,
  PARTITION_RCM,
  PARTITION_METIS,
  PARTITION_BOXES,
  PARTITION_FILE
} Partitioner;
typedef enum { WHEN_ITERATION, WHEN_PROGRESS, WHEN_TIME, WHEN_DURING } When;

typedef struct {
  char *name;
  EventKind kind;
  When when;
  double at;        /* the iteration, the share or the time; with `during`, the inner iteration */
  int during;       /* the index of the other failure */
  EsrPhase phase;   /* strikes the first call from this phase on */
  bool inside;      /* in the middle of that call, and not before it */
  GArray *vertices; /* nodes and switches */
  GArray *ranks, *cables;
  char *domains; /* the names of any that are among those, or NULL */
  double factor;
} Event;

typedef struct {
  Config *config;
  char *name;
  Platform *platform;
  int32_t nodes, ranks_per_node, ranks;
  bool is_mapped_at_random;
  int32_t *homes;  /* the platform's node for each of the job's */
  bool *connected; /* for each node, whether it is in the job's part of the network at the start */
  bool *usable;    /* and whether it is in the job or may take over */
  Domains domains;
  Partitioner partitioner;
  bool per_rank; /* the generator's grid is one rank's box */
  EsrSettings settings;
  Replacement replacement;
  bool automatic_interval, nearest_spare, reload;
  double detection_delay, reroute_delay;
  double respawn_delay; /* under `requeue`, the wait in the queue */
  GPtrArray *events;
  FailureRates random;
  bool full, skeleton; /* the mode; neither for fast */
  bool rough;          /* the direct engine may share the links of a large job less often */
  enum { ENGINE_AUTO, ENGINE_SMPI, ENGINE_DIRECT } engine; /* in the order of its choices */
  double cache_bytes;                                      /* 0 if the cache is off */
} Scenario;

Scenario *scenario_create(const Config *config, GError **error);
void scenario_free(Scenario *scenario);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scenario, scenario_free)

char *scenario_name(const Config *config);
/* The leaves that have working nodes. */
int32_t scenario_leaves(const Scenario *scenario);
/* The nodes outside the job that it can reach and may use. */
int32_t scenario_spares(const Scenario *scenario);
/* Whether it knows of any leaf or other domain. */
bool scenario_has_domains(const Scenario *scenario);
/* Each copy lies on another node, or with placement = topology in another domain. */
int32_t scenario_most_copies(const Scenario *scenario);
/* Whether `interval` is auto, with no failure rate to choose it by. */
bool scenario_interval_lacks_rate(const Scenario *scenario);
/* The same settings for a solve that ends after so many iterations at the latest. */
EsrSettings scenario_limit_iterations(const Scenario *scenario, EsrSettings settings, int32_t iterations);
/* Whether a node may ever have several ranks. */
bool scenario_shares_nodes(const Scenario *scenario);
/* Whether that key, or for "" its whole section, has no effect on any command but `advise`. */
bool scenario_key_is_only_advice(const Scenario *scenario, const char *section, const char *key);
/* Keeps the solver's settings in step. */
void scenario_set_replacement(Scenario *scenario, Replacement replacement);
/* Whether the job goes on with fewer nodes after each loss. */
bool scenario_goes_on_with_survivors(const Scenario *scenario);
/* Whether a node that fails is up again at once. */
bool scenario_restarts_nodes(const Scenario *scenario);
bool scenario_fails_at_random(const Scenario *scenario);
bool scenario_is_disturbed(const Scenario *scenario);
/* The platform's node on which a rank starts. */
int32_t scenario_home(const Scenario *scenario, int32_t rank);

Event *event_new(const char *name, EventKind kind);
void event_free(gpointer event);
/* The iteration of an event that is set by iteration or by progress. */
double event_iteration(const Event *event, int32_t undisturbed_iterations);
/* Reads [job], and chooses its nodes. */
bool job_read(Scenario *scenario, GError **error);
/* Reads the [failure] and [repair] sections. */
bool events_read(Scenario *scenario, GError **error);
