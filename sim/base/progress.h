/* A progress bar on standard error, if that is a terminal. */
#pragma once

void progress_disable(void);
void progress_begin(const char *label);
/* `done` runs from 0 to 1. `detail` may be NULL. */
void progress_update(double done, const char *detail);
void progress_end(void);
