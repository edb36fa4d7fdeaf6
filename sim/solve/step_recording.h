/* The steps of a solve, for fast mode: from the cache where it has them, and from the arithmetic where it does not.
 *
 * The arithmetic depends on the platform only through the losses. So a segment's key is the key of the one before it,
 * with the step at which that was struck, and by what. Platforms that lose the same ranks at the same steps share
 * every segment, whether the failures were set by iteration, by time or at random. */
#pragma once

#include "solve/steps_between_losses.h"

typedef struct Recording Recording;

/* Completes the undisturbed solve, and stands at its first step. Without a cache and with a problem that is loaded,
 * this cannot fail. */
Recording *recording_open(Problem *problem, const EsrSettings *settings, double cache_bytes, GError **error);
void recording_free(Recording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recording, recording_free)

/* A second position in a recording that was never struck, which must outlive it. Another thread may follow this one to
 * the end, without a loss. */
Recording *recording_again(const Recording *recording);
/* Back to the first step. Only a recording that was never struck can go back. */
void recording_rewind(Recording *recording);
/* The coming step, or NULL at the end. */
const Step *recording_peek(Recording *recording, EsrMark *mark);
/* Passes that step. `loss` may be NULL; otherwise it must outlive the recording. */
void recording_advance(Recording *recording, const Loss *loss);
/* Whether the coming steps are from arithmetic that is under way, and not from the cache. */
bool recording_is_computing(const Recording *recording);
/* Whether the steps after a loss cost less to find than to time, as those of a skeleton or of merged ranks do. */
bool recording_is_quick(const Recording *recording);
/* For a step that has been passed. A quick recording leaves the bar to the timing. */
void recording_show_progress(const Recording *recording, EsrMark mark);
/* At the end. */
const Solution *recording_solution(const Recording *recording);
