/* The arithmetic of a solve without its network: each rank is a coroutine, and all advance together from one step to
 * the next, on all cores. Data moves by copying, and nothing here knows of time. */
#pragma once

#include "solve/in_process_runtime.h"

typedef struct Lockstep Lockstep;

/* Runs the set-up, and stops before the first step of the solve. */
Lockstep *lockstep_start(LocalJob *job, int threads);
/* The solve must have ended. */
void lockstep_free(Lockstep *lockstep);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Lockstep, lockstep_free)

/* While copies are `only` counted, their bytes do not move. That is for stretches whose copies no recovery will read.
 */
void lockstep_count_copies(Lockstep *lockstep, bool only);
/* The ranks in the coming step, in ascending order. Their calls are in the job's endpoints. Returns 0 at the end. */
int lockstep_members(const Lockstep *lockstep, const int32_t **ranks);
/* Tells that step from all others. */
uint64_t lockstep_fingerprint(const Lockstep *lockstep);
/* That of a member's call; see call_shape(). */
uint64_t lockstep_shape(const Lockstep *lockstep, int32_t rank);
/* Carries out that step, and runs up to the next timed one. `loss` may be NULL; otherwise it must last until the
 * repair. */
void lockstep_advance(Lockstep *lockstep, const Loss *loss);
