/* SimGrid aborts on what it cannot use. This handler turns that into one line and an exit status. */
#pragma once

/* Call after SimGrid has installed its own handlers. */
void abort_handler_install(void);
/* From now on, an abort is the fault of this file. */
void abort_handler_blame(const char *file);
