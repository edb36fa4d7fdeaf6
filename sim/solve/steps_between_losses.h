/* A stretch of a solve as the network sees it: the steps from its start, or from a loss, up to its end or the next
 * loss. A step holds each rank's work and message sizes but no data, so an iteration repeats the same few. */
#pragma once

#include "solve/run_ranks_in_lockstep.h"

typedef struct Step Step;

typedef struct {
  int32_t step; /* its index in the segment */
  int32_t iteration;
  double residual;
} Visit;

typedef struct {
  GPtrArray *steps;  /* GBytes, all different */
  GHashTable *index; /* into those, by fingerprint */
  GArray *visits;
  Solution *solution; /* NULL unless the solve ends here */
} Segment;

Segment *segment_new(void);
void segment_free(Segment *segment);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Segment, segment_free)

/* Appends the coming step. Takes the solution instead, and returns false, if the solve has ended. */
bool segment_record(Segment *segment, const Lockstep *lockstep, LocalJob *job);
/* The step of a visit, and its mark. Equal steps of one segment have the same address. */
const Step *segment_visit(const Segment *segment, guint visit, EsrMark *mark);

GBytes *segment_serialize(const Segment *segment);
Segment *segment_deserialize(GBytes *bytes);

uint64_t step_fingerprint(const Step *step);
/* With `plain`, these describe the step without all that serves resilience. */
CallKind step_kind(const Step *step, bool plain);
/* A member's call. Its messages lie in the step, and have no data. */
Call step_call(const Step *step, int rank, bool plain);
/* All the Flows that its members send. */
GArray *step_flows(const Step *step, bool plain);
