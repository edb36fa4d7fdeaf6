/* The failures that [random] can cause in a job that has just begun, in classes of the same effect, with their
 * rates. */
#pragma once

#include "scenario/scenario.h"

/* One failure, or all of those that have the same effect. */
typedef struct {
  Failing kind;
  double rate;       /* in the long run */
  int32_t size;      /* the working nodes that it takes */
  int32_t *nodes;    /* their places in the job; NULL if they are any, or none */
  int32_t spares;    /* the idle ones that go down too */
  bool needs_spares; /* its nodes cannot restart in place */
  bool reroutes;     /* it takes a switch or a cable */
  int32_t part;      /* a vertex, a cable or a declared domain that does this; not for nodes */
} FailureClass;

typedef struct {
  LIST(FailureClass) failures;
  double mean[FAILING_KINDS]; /* of one part's life, or 0 */
  double shape;               /* 1 where the rates do not change with time */
} FailureClasses;

FailureClasses *failure_classes_create(const Scenario *scenario);
void failure_classes_free(FailureClasses *classes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FailureClasses, failure_classes_free)

/* Of the failures of a kind that take working nodes, in the long run. */
double failure_classes_rate(const FailureClasses *classes, Failing kind);
/* How many failures take working nodes from the start until then. */
double failure_classes_expected(const FailureClasses *classes, double time);

/* The chance that `drawn` of `all` things include exactly `hits` of the `marked` ones. */
double hypergeometric(int32_t all, int32_t marked, int32_t drawn, int32_t hits);
