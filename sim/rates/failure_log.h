/* A site's log as a list of outages. */
#pragma once

#include "base/error.h"
#include "base/warnings.h"

/* As the options give them. All but `time` may be NULL. */
typedef struct {
  const char *time, *node, *end; /* columns */
  GStrv where;                   /* COLUMN=VALUE; those of one column are alternatives */
  const char *unit, *dates;
} LogLayout;

typedef struct {
  double start, end; /* `end` is NAN if it is not known */
  char *node;        /* in `names`, once for each; NULL without that column */
} Outage;

typedef struct {
  LIST(Outage) outages; /* the earliest first */
  int64_t rows, filtered, skipped;
  GStringChunk *names;
} FailureLog;

void failure_log_clear(FailureLog *log);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FailureLog, failure_log_clear)

bool failure_log_read(const char *path, const LogLayout *layout, FailureLog *log, Warnings *warnings, GError **error);
