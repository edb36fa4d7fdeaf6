/* A site's log as a list of failures. */
#pragma once

#include "base/error.h"
#include "base/warnings.h"
#include "rates/join_outages.h"

/* As the options give them. All may be NULL, but only Slurm's listings are read without `time`. */
typedef struct {
  const char *time, *node, *end; /* columns */
  GStrv where;                   /* COLUMN=VALUE; those of one column are alternatives */
  const char *unit, *dates;
  const char *from, *to; /* the period that the log covers */
  gboolean drains;       /* planned outages count as failures */
} LogLayout;

typedef struct {
  Outages outages; /* the failures, the earliest first */
  int64_t rows, filtered, skipped;
  int64_t joined, planned; /* stretches that went into other outages, and outages that were no failures */
  int64_t outside;         /* failures that began before `from` or after `to` */
  double from, to;         /* NAN where the options do not say */
  double extent;           /* from the first outage to the last, the planned ones included */
  bool names_nodes;
  GStringChunk *names; /* holds the outages' texts */
} FailureLog;

void failure_log_clear(FailureLog *log);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FailureLog, failure_log_clear)

/* The file may be compressed. */
bool failure_log_read(const char *path, const LogLayout *layout, FailureLog *log, Warnings *warnings, GError **error);
