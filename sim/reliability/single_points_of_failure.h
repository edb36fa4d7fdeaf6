/* Each switch, cable and domain whose loss alone would take working nodes or spares from a job that has just begun. */
#pragma once

#include "result/plan_fields.h"
#include "scenario/scenario.h"

typedef struct {
  PartKind kind;
  int32_t part;   /* a vertex, a cable, or a declared domain */
  Indices nodes;  /* the working ones that go, ascending */
  GArray *ranks;  /* and theirs */
  int32_t spares; /* that go too */
  bool replaceable;
} PartLoss;

/* A GArray of PartLoss: switches, then cables, then domains. */
GArray *single_points_of_failure(const Scenario *scenario);
/* What any event does by itself. Its kind and part say nothing. */
PartLoss part_loss_of_event(const Scenario *scenario, const Event *event);
void part_loss_clear(PartLoss *part_loss);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PartLoss, part_loss_clear)
