/* What a loss of ranks does to the step that it strikes. */
#pragma once

#include "step/communication_call.h"

/* Where a lost rank resumes, in the numbers of EsrRoster. */
typedef struct {
  int32_t rank, node, domain;
} Move;

/* A loss of ranks during one step. Its ranks are all that the solver ever learns of the platform. */
typedef struct {
  bool inside;    /* the step gets half done */
  bool exhausted; /* there is no replacement */
  bool last;      /* no other can follow */
  GArray *moves;  /* sorted by rank */
} Loss;

void loss_free(gpointer loss);
bool loss_kills(const Loss *loss, int rank);
/* Whether a message of the struck step is lost. In a step that gets half done, a victim still sends to lower ranks. */
bool loss_blocks(const Loss *loss, int from, int to);
/* The call with only the other messages, which `room` gets. */
Call loss_spare_messages(const Loss *loss, int rank, const Call *call, EsrMessage *room);
/* Whether any of the struck call's messages travel. */
bool loss_lets_run(const Loss *loss, CallKind kind);
/* What the struck call returns. A reduction that gets half done reaches the lower half of the ranks. */
EsrStatus loss_status(const Loss *loss, int rank, int ranks, const Call *call);
/* What every later call returns, up to the repair. */
EsrStatus loss_aftermath(const Loss *loss, int rank);
