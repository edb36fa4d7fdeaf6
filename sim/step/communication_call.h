/* One communicating call of the runtime interface, as data. The calls that the ranks make together are a step. */
#pragma once

#include "base/error.h"
#include "base/progress_bar.h"
#include "runtime/runtime.h"
#include "runtime/settings.h"

#include <math.h>

typedef enum {
  CALL_EXCHANGE,
  CALL_POST,
  CALL_REDUCE,
  CALL_SUM_START,
  CALL_SUM_FINISH,
  CALL_AGREE,
  CALL_SPLIT_LOST,
  CALL_REJOIN,
  CALL_REPAIR,
  CALL_NOTHING /* what is left of a checkpoint's call in the plain solver */
} CallKind;

typedef struct {
  CallKind kind;
  EsrMark mark;
  EsrWork work, redundant_work; /* since the rank's last step */
  EsrWork meanwhile;            /* between the start of an exchange and its finish */
  double held, redundant_held;  /* the bytes that it iterates on */
  const EsrMessage *sends, *receives;
  int send_count, receive_count;
  int origin; /* the rank from which their peers are counted: 0, unless ranks with one shape share the lists */
  EsrReduction reduction;
  double *values;
  int count;
} Call;

/* A message between two ranks. */
typedef struct {
  int32_t from, to;
  size_t bytes, redundant_bytes;
} Flow;

/* A hash of all that the timing of a rank's call depends on, with its peers counted from the rank itself. Most ranks of
 * a grid have one of a few shapes. */
uint64_t call_shape(const Call *call, int rank);
/* A hash of that and the rank. */
uint64_t call_fingerprint(uint64_t shape, int rank);

/* The set-up and the verification take no simulated time, and no failure strikes them. */
static inline bool call_is_timed(const Call *call)
{
  return call->mark.phase > ESR_PHASE_VERIFY;
}

static inline bool call_ends_reduction(CallKind kind)
{
  return kind == CALL_REDUCE || kind == CALL_SUM_FINISH;
}

/* Moves the progress bar by how far the residual has come, or the iterations if they will run out first. */
void progress_show_residual(EsrMark mark, const EsrSettings *settings);
