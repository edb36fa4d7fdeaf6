/* SimGrid aborts on what it cannot use. The guard turns that into one line and an exit status. */
#pragma once

/* Call after SimGrid has installed its own handlers. */
void guard_install(void);
/* From now on, an abort is the fault of this file, which SimGrid knows as `alias`. */
void guard_blame(const char *file, const char *alias);
/* One of SimGrid's complaints, as our message. */
char *guard_describe(const char *complaint);
