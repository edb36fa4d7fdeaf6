/* SimGrid aborts on what it cannot use. The guard turns that into one line and an exit status. */
#pragma once

/* Call after SimGrid has installed its own handlers. */
void guard_install(void);
/* From now on, an abort is the fault of this file. */
void guard_blame(const char *file);
