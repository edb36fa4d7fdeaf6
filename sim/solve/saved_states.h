/* States of the undisturbed solve, kept so that a solve with failures need not compute its first iterations again. It
 * starts from one of them, early enough before its first loss to make all the copies that it then holds. */
#pragma once

#include "solve/in_process_runtime.h"

typedef struct SavedStates SavedStates;

SavedStates *saved_states_create(void);
void saved_states_free(SavedStates *saved);

/* From now on, the undisturbed job leaves states of at most `bytes` in all. Tell of each step that it has come to. */
void saved_states_watch(SavedStates *saved, LocalJob *job, double bytes);
void saved_states_note_visit(SavedStates *saved, guint visit);

/* Has a new job take the latest state up to this iteration in the place of its first. Returns false if there is none.
 */
bool saved_states_resume(SavedStates *saved, LocalJob *job, int32_t iteration);
/* Whether it has done so. Then it has come to the step of that visit, and all states are dropped. */
bool saved_states_resumed(SavedStates *saved, guint *visit);
