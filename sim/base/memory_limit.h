/* Running out of memory, as one sentence and status 1 instead of an abort. Memory here is address space, which is what
 * login nodes limit. */
#pragma once

#include "base/error.h"

/* Call first. Takes over from GLib where an allocation fails. */
void memory_init(void);

/* Whether the limit is on address space, so that pages count although nothing touches them. */
bool memory_counts_untouched(void);
/* The address space that the process has now. */
double memory_in_use(void);
/* Notes what the job is expected to need, beyond the program itself. It is `incomplete` while the factors are unknown.
 */
void memory_expect(double bytes, bool incomplete);
/* Fails if that clearly does not fit. */
bool memory_check(GError **error);
/* The expectation, and what the limit leaves beyond it. */
double memory_expected(void);
double memory_spare(void);
/* How many more threads the limit leaves room for in one pool. */
int memory_spare_threads(void);

/* These two are safe in a signal handler. */
bool memory_is_short(void);
/* Ends the process. The argument is unused, and suits a pool. */
_Noreturn void memory_exhausted(void *context);
