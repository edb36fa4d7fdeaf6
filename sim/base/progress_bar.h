/* A progress bar on standard error, if that is a terminal. It shows the innermost stage that has begun, and the
 * time that is left of all that is expected. Each thread has its own. */
#pragma once

void progress_disable(void);
/* From the next outermost stage on, the work takes `repeats` times as long as that stage, and `seconds` besides. */
void progress_expect(double repeats, double seconds);
void progress_begin(const char *label);
/* `done` runs from 0 to 1. `detail` may be NULL. It does nothing in a thread that has begun no stage. */
void progress_update(double done, const char *detail);
/* Draws it again, for work that has no measure of its own. */
void progress_tick(void);
/* Returns the stage's seconds, which are only for progress_expect(). */
double progress_end(void);
