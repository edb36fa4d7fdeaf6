/* States of the undisturbed solve, kept so that a solve with failures need not compute its first iterations again. It
 * starts from one of them, early enough before its first loss to make all the copies that it then holds. */
#pragma once

#include "solve/local_job.h"

typedef struct Bookmarks Bookmarks;

Bookmarks *bookmarks_create(void);
void bookmarks_free(Bookmarks *bookmarks);

/* From now on, the undisturbed job leaves states of at most `bytes` in all. Tell of each step that it has come to. */
void bookmarks_watch(Bookmarks *bookmarks, LocalJob *job, double bytes);
void bookmarks_note_visit(Bookmarks *bookmarks, guint visit);

/* Has a new job take the latest state up to this iteration in the place of its first. Returns false if there is none.
 */
bool bookmarks_resume(Bookmarks *bookmarks, LocalJob *job, int32_t iteration);
/* Whether it has done so. Then it has come to the step of that visit, and all states are dropped. */
bool bookmarks_resumed(Bookmarks *bookmarks, guint *visit);
