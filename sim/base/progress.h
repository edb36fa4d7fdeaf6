/* A progress bar on standard error, if that is a terminal. It shows the innermost stage that has begun. */
#pragma once

void progress_disable(void);
void progress_begin(const char *label);
/* `done` runs from 0 to 1. `detail` may be NULL. Any thread may call this, but only the one that began draws. */
void progress_update(double done, const char *detail);
/* Draws it again, for work that has no measure of its own. */
void progress_tick(void);
void progress_end(void);
