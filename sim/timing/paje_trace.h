/* A Paje trace: one container for each rank, with what it does as its state. Times must never go back. */
#pragma once

#include <stdio.h>

/* All of these do nothing if `file` is NULL. */
void paje_begin(FILE *file, int ranks);
void paje_state(FILE *file, double time, int rank, const char *state);
void paje_event(FILE *file, double time, int rank, const char *event);
void paje_end(FILE *file, double time, int ranks);
