/* The listings in which Slurm tells of nodes that were down: sacctmgr show event, and sinfo -R. */
#pragma once

#include <stdbool.h>

typedef struct {
  const char *time, *node, *end; /* columns; `end` is NULL if it has none */
  bool only_current;             /* it lists the nodes that are down now, and none that came back */
  const char *header;            /* a pattern for its header */
} SlurmListing;

/* NULL for any other text. If its header was turned off, *missing_header is the one that it would have had. */
const SlurmListing *slurm_listing_of(const char *text, const char **missing_header);

typedef enum {
  CAUSE_FAILURE,
  CAUSE_FAILURE_IF_FIRST, /* not responding, which is no news once the node is out of service */
  CAUSE_PLANNED           /* a drain, maintenance, a reboot or power saving: no running job is lost */
} OutageCause;

/* From a node's state, like DOWN* or drng. DOWN, FAIL and any state that is not known are failures. */
OutageCause slurm_cause_of(const char *state);
/* [DAYS-]HH:MM:SS in seconds, or NAN. */
double slurm_duration(const char *text);
