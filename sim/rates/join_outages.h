/* From the stretches in which a log has nodes out of service to their failures. */
#pragma once

#include "base/list.h"
#include "rates/slurm_log_formats.h"

typedef struct {
  double start, end; /* `end` is NAN if it is not known */
  char *node;        /* the same pointer for the same node; NULL if the log names none */
  char *state;       /* Slurm's, or "" */
  OutageCause cause;
  bool follows_planned; /* its node was in a planned stop when it failed */
} Outage;

typedef LIST(Outage) Outages;

/* Makes one outage of a node's stretches that overlap, or that lie at most `gap` apart, and sorts all by their start.
 * It begins at its first failure, and is CAUSE_FAILURE; or it has none, and is CAUSE_PLANNED. Returns how many
 * stretches went into others. */
int64_t outages_join(Outages *outages, double gap);
/* Keeps those that begin in this period, either end of which may be NAN. Returns how many failures it dropped. */
int64_t outages_keep_period(Outages *outages, double from, double to);
