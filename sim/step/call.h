/* One communicating call of the runtime interface, as data. The calls that the ranks make together are a step. */
#pragma once

#include "base/error.h"
#include "runtime/runtime.h"

typedef enum {
  CALL_EXCHANGE,
  CALL_POST,
  CALL_REDUCE,
  CALL_AGREE,
  CALL_CONVENE,
  CALL_ADJOURN,
  CALL_REPAIR,
  CALL_NOTHING /* what is left of a checkpoint's call in the plain solver */
} CallKind;

typedef struct {
  CallKind kind;
  EsrMark mark;
  EsrWork work, redundant_work; /* since the rank's last step */
  const EsrMessage *sends, *receives;
  int send_count, receive_count;
  EsrReduction reduction;
  double *values;
  int count;
} Call;

/* Where a lost rank resumes, in the numbers of EsrRoster. */
typedef struct {
  int32_t rank, node, domain;
} Move;

/* A loss of ranks during one step. It is all that the arithmetic ever learns of the platform. */
typedef struct {
  bool inside;    /* the step gets half done */
  bool exhausted; /* there is no replacement */
  GArray *moves;  /* sorted by rank */
} Loss;

void loss_free(gpointer loss);
bool loss_kills(const Loss *loss, int rank);
/* Whether a message of the struck step is lost. In a step that gets half done, a victim still sends to lower ranks. */
bool loss_blocks(const Loss *loss, int from, int to);
/* Whether any of the struck call's messages travel. */
bool loss_lets_run(const Loss *loss, CallKind kind);
/* What the struck call returns. A reduction that gets half done reaches the lower half of the ranks. */
EsrStatus loss_status(const Loss *loss, int rank, int ranks, const Call *call);
/* What every later call returns, up to the repair. */
EsrStatus loss_aftermath(const Loss *loss, int rank);

/* Reductions go by recursive doubling among a power of two. Of the first 2 * surplus members, the even ones leave their
 * values to the next. */
int doubling_surplus(int members);
void reduction_combine(EsrReduction reduction, double *into, const double *from, int count);
