/* The application around the solver, and what each way to keep checkpoints of its state costs. */
#pragma once

#include "scenario/scenario.h"

/* In the order of the key's choices. */
typedef enum { KEPT_ON_STORAGE, KEPT_IN_MEMORY, KEPT_LOCALLY, KEPT_ON_TWO_LEVELS, KEPT_NOWHERE } Keeping;

typedef struct {
  bool repeats;
  double other_time, state;
  bool has_disks;
  double disk_bandwidth;
} Application;

Application application_read(const Config *config);

typedef struct {
  double write;                     /* of the first level, or of the only one */
  double restore_lost, restore_all; /* from that */
  bool needs_partner;
  bool reaches_storage;
  double storage_write; /* of the second level, or 0 */
  double storage_read;
  double memory; /* on each node, besides the state */
} CheckpointCosts;

/* `transfer` is the time in which all nodes send their state to their partners at once. */
CheckpointCosts checkpoint_costs(const Scenario *scenario, const Application *application, Keeping keeping,
                                 double transfer);
