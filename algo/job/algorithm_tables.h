/* The tables of methods, preconditioners, strategies and placements, and which of them go together. */
#pragma once

#include "runtime/settings.h"

#include <stddef.h>

typedef enum { ESR_METHODS, ESR_PRECONDITIONERS, ESR_STRATEGIES, ESR_PLACEMENTS } EsrChoice;

/* The defaults of libesr, and of the scenario keys that set the same. */
EsrSettings settings_default(void);
/* The name in a table's row, or NULL past its end. */
const char *settings_choice_name(EsrChoice choice, int index);
/* Returns false for an unknown name. */
bool settings_choose(EsrSettings *settings, EsrChoice choice, const char *name);
/* Once all is set: gives an s-step method its s, and an interval of whole steps. */
void settings_settle(EsrSettings *settings);
/* The name of what is chosen. */
const char *settings_chosen(const EsrSettings *settings, EsrChoice choice);

/* Whether the preconditioner, or a recovery, solves systems of its own. */
bool settings_use_inner_solves(const EsrSettings *settings);
/* Returns false, with a sentence in `why`, for choices that do not go together on such a matrix. */
bool settings_check(const EsrSettings *settings, bool symmetric, char *why, size_t size);
/* The same for a protection that the method cannot have. Returns the key at fault, or NULL if all is well. */
const char *settings_check_protection(const EsrSettings *settings, char *why, size_t size);
/* Why `reconstruction = solve` cannot serve, where settings_accumulate() leaves no choice. */
void settings_explain_accumulation(const EsrSettings *settings, char *why, size_t size);
