/* Coroutines that take turns on a few stacks. A stack costs at least a page and an entry in the processor's table of
 * pages, while a waiting rank has only about a kilobyte on it. So one that has to make room keeps just that much.
 *
 * Nobody else may therefore use a pointer to a waiting fiber's local variables. */
#pragma once

#include <stdbool.h>

typedef struct Fibers Fibers;

/* More ranks than so many share stacks. */
enum { MOST_STACKS = 1024, FIBER_STACK_BYTES = 256 << 10 };

/* Fiber `index` runs body(data, index) from its first resumption on. Each `sharing` consecutive ones have one stack.
 * Any thread may resume any fiber, but only one at a time those of a stack. */
Fibers *fibers_create(int count, int sharing, void (*body)(void *data, int index), void *data);
void fibers_free(Fibers *fibers);

/* Returns when that fiber yields or ends. */
void fibers_resume(Fibers *fibers, int index);
/* Inside that fiber. */
void fibers_yield(Fibers *fibers, int index);
/* Starts to fetch what it has kept, ahead of its resumption. */
void fibers_prefetch(const Fibers *fibers, int index);
bool fibers_ended(const Fibers *fibers, int index);
/* Whether that is the address of a local variable. */
bool fibers_own_address(const Fibers *fibers, const void *address);
