/* Threads for many short parallel loops. The caller works too, and never waits for a thread that has not begun, so a
 * crew stays quick on a machine that is busy with other things. */
#pragma once

typedef struct Crew Crew;

/* $ESRSIM_THREADS, or the cores that this process may use. */
int crew_default_size(void);
Crew *crew_create(int threads);
void crew_destroy(Crew *crew);
/* Calls task(index, data) for each index below `count`. */
void crew_run(Crew *crew, int count, void (*task)(int index, void *data), void *data);
