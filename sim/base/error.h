/* Errors are GErrors whose code is the command's exit status. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum { EXIT_OK, EXIT_INTERNAL, EXIT_BAD_INPUT, EXIT_STATE_LOST, EXIT_NOT_CONVERGED } ExitStatus;

void error_set(GError **error, ExitStatus status, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Both are false, so that a function can return them. */
#define BAD_INPUT(error, ...) (error_set((error), EXIT_BAD_INPUT, __VA_ARGS__), false)
#define FAILED(error, ...) (error_set((error), EXIT_INTERNAL, __VA_ARGS__), false)

ExitStatus error_status(const GError *error);
/* Writes a line to standard error, as bytes, whatever the locale. */
void complain(const char *format, ...) G_GNUC_PRINTF(1, 2);
