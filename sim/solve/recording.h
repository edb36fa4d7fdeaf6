/* The steps of a solve, for fast mode: from the cache where it has them, and from the arithmetic where it does not.
 *
 * The arithmetic depends on the platform only through the losses. So a segment's key is the key of the one before it,
 * with the step at which that was struck, and by what. Platforms that lose the same ranks at the same steps share
 * every segment, whether the failures were set by iteration, by time or at random. */
#pragma once

#include "solve/segment.h"

typedef struct History History;

/* Completes the undisturbed solve, and stands at its first step. */
History *history_open(Problem *problem, const EsrSettings *settings, GError **error);
void history_free(History *history);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(History, history_free)

/* Back to the first step. Only a history that was never struck can go back. */
void history_rewind(History *history);
/* The coming step, or NULL at the end. */
const Step *history_peek(History *history, EsrMark *mark);
/* Passes that step. `strike` may be NULL; otherwise it must outlive the history. */
void history_advance(History *history, const Strike *strike);
/* At the end. */
const Solution *history_solution(const History *history);
