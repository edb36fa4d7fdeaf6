/* Coroutines, each on a stack of its own. Any thread may resume any of them. */
#pragma once

#include <stdbool.h>

typedef struct Fibers Fibers;

/* Fiber `index` runs body(data, index) from its first resumption on. */
Fibers *fibers_create(int count, void (*body)(void *data, int index), void *data);
void fibers_free(Fibers *fibers);

/* Returns when that fiber yields or ends. */
void fibers_resume(Fibers *fibers, int index);
/* Inside that fiber. */
void fibers_yield(Fibers *fibers, int index);
/* Starts to fetch the top of its stack, ahead of its resumption. */
void fibers_prefetch(const Fibers *fibers, int index);
bool fibers_ended(const Fibers *fibers, int index);
